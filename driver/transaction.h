/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A transaction is one call, oneway call or reply, with its buffer. The buffer
 * has one reference. A two-way call has more: see call.h. The last one returns
 * the structure to its receiver's spares.
 */
#ifndef BINDERY_TRANSACTION_H
#define BINDERY_TRANSACTION_H

#include <linux/jiffies.h>
#include <linux/refcount.h>

#include "buffer.h"
#include "call.h"
#include "envelope.h"
#include "process.h"

struct bindery_transaction {
	struct bindery_work work;
	struct bindery_transaction *next_spare;
	refcount_t refs;
	kuid_t sender_euid;
	struct bindery_process *to;
	unsigned long sent_at;		/* in jiffies */
	struct bindery_envelope envelope;
	struct bindery_buffer buffer;
	struct bindery_call call;
};

struct bindery_transaction *bindery_transaction_create(struct bindery_process *to,
						       const struct bindery_envelope *envelope,
						       struct mem_cgroup *payer);
void bindery_transaction_recycle(struct bindery_transaction *txn);
void bindery_transaction_put(struct bindery_transaction *txn);
void bindery_transaction_reject(struct bindery_transaction *txn, enum bindery_reason reason);
void bindery_transactions_free_spares(struct bindery_process *proc);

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

static inline void bindery_transaction_write(const struct bindery_transaction *txn, u32 offset,
					     const void *source, u32 size)
{
	bindery_mapping_write(&txn->to->mapping, txn->buffer.range.offset + offset, source, size);
}

static inline bool bindery_transaction_copy(const struct bindery_transaction *txn, u32 offset,
					    const void __user *source, u32 size)
{
	return bindery_mapping_copy_from_user(&txn->to->mapping, txn->buffer.range.offset + offset,
					      source, size);
}

/* Hands the buffer, and its reference, to the receiver, any thread of which may free it. */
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
