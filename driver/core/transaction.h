/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A transaction is one call, oneway call or reply. This is the whole of its life.
 *
 * Its buffer is its share of the receiver's space: the data, the offsets, any
 * buffer objects and the sender's label, each padded to 8 bytes. The buffer has
 * exactly one holder at a time:
 *
 *   State       Holder                              Leaves the state by
 *   IN_TRANSIT  the sender, while it fills it;      bindery_transaction_delivered(),
 *               a queue; the thread that reads it   or bindery_buffer_drop()
 *   DELIVERED   the receiving process               BC_FREE_BUFFER, or its death
 *   RELEASING   the task that claimed it            giving back what it recorded
 *   RELEASED    nobody
 *
 * The buffer records every hold and file that its objects stand for, and is
 * released from that record alone; its bytes are never read back.
 *
 * A two-way call is also open, from when it is sent until both sides have done
 * with it (call.h). That may be before or after its buffer is released.
 *
 * A transaction ends in one way: under its receiver's lock, end_if_done() finds
 * the buffer released and no call open, and puts it among the receiver's spares.
 */
#ifndef BINDERY_TRANSACTION_H
#define BINDERY_TRANSACTION_H

#include <linux/jiffies.h>
#include <linux/string.h>

#include "base/page_copy.h"
#include "core/call.h"
#include "core/envelope.h"
#include "core/node.h"
#include "core/process.h"

enum bindery_buffer_state {
	BINDERY_BUFFER_IN_TRANSIT,
	BINDERY_BUFFER_DELIVERED,
	BINDERY_BUFFER_RELEASING,
	BINDERY_BUFFER_RELEASED,
};

/* A hold on one of the receiver's own nodes, or else a use of one of its handles. */
struct bindery_hold {
	struct bindery_node *node;
	u32 handle;
	enum bindery_strength strength;
};

struct bindery_buffer {
	struct bindery_range range;

	/* All that a new transaction has to clear. */
	struct_group(record,
		enum bindery_buffer_state state;
		u32 label_offset;
		struct bindery_node *target;	/* held strongly; NULL in a reply */
		struct bindery_hold *holds;
		u32 hold_count;
		bool has_label;
		bool has_files;			/* stays set if they are dropped */
		bool leads_oneway;		/* its node's other oneway calls wait for it */
		bool is_spam;
		bool is_free_call;		/* see bindery_account.has_free_call */
		struct bindery_files *files;
		struct bindery_account *account;
	);
	struct bindery_hold first_holds[2];
	struct rb_node update_entry;		/* see bindery_account.updates */
};

struct bindery_transaction {
	struct bindery_work work;
	bool call_is_open;
	bool is_receivers;			/* it is charged to @to, and may become a spare */
	kuid_t sender_euid;
	struct bindery_process *to;		/* owns a reference */
	unsigned long sent_at;			/* in jiffies */
	struct bindery_envelope envelope;
	struct bindery_buffer buffer;
	struct bindery_call call;		/* valid only while it is open */
	struct bindery_call_keys keys;
};

enum bindery_reason bindery_transaction_create(const struct bindery_process *from,
					       struct bindery_process *to,
					       const struct bindery_envelope *envelope, u64 size,
					       struct bindery_transaction **created);
void bindery_buffer_drop(struct bindery_transaction *txn);
void bindery_buffer_supersede(struct bindery_transaction *txn);
void bindery_buffer_free(struct bindery_thread *thread, binder_uintptr_t address);
void bindery_transaction_close_call(struct bindery_transaction *txn);
void bindery_transactions_release(struct bindery_process *proc);

static inline struct bindery_transaction *bindery_work_transaction(struct bindery_work *work)
{
	return container_of(work, struct bindery_transaction, work);
}

/* Where the receiver finds the byte at @offset in the buffer. */
static inline binder_uintptr_t bindery_transaction_address(const struct bindery_transaction *txn,
							   u32 offset)
{
	return txn->to->mapping.base + txn->buffer.range.offset + offset;
}

static __always_inline void bindery_transaction_write(const struct bindery_transaction *txn,
						      u32 offset, const void *source, u32 size)
{
	bindery_pages_write(&txn->to->mapping.pages, txn->buffer.range.offset + offset, source,
			    size);
}

static inline bool bindery_transaction_copy(const struct bindery_transaction *txn, u32 offset,
					    const void __user *source, u32 size)
{
	return bindery_pages_copy_from_user(&txn->to->mapping.pages,
					    txn->buffer.range.offset + offset, source, size);
}

/* Hands the buffer to the receiver, any thread of which may free it. */
static inline void bindery_transaction_delivered(struct bindery_transaction *txn)
{
	/* Whoever frees it must see all that delivery did. */
	smp_store_release(&txn->buffer.state, BINDERY_BUFFER_DELIVERED);
}

static inline bool bindery_transaction_is_pending(const struct bindery_transaction *txn)
{
	return READ_ONCE(txn->buffer.state) == BINDERY_BUFFER_IN_TRANSIT;
}

static inline unsigned int bindery_transaction_age_ms(const struct bindery_transaction *txn)
{
	return jiffies_to_msecs(jiffies - txn->sent_at);
}

/* One transaction fewer stands in the way of freezing @proc. */
static inline void bindery_transaction_settled(struct bindery_process *proc)
{
	lockdep_assert_held(&proc->lock);

	if (!--proc->outstanding && proc->freeze.frozen)
		wake_up_interruptible_all(&proc->freeze.drained);
}

#endif /* BINDERY_TRANSACTION_H */
