/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A transaction's share of its receiver's space: the data, the offsets, any
 * buffer objects and the sender's label, each padded to 8 bytes.
 *
 * The buffer records every hold and file that its objects stand for, and is
 * released from that record alone; its bytes are never read back. Until it is
 * delivered, whoever has the transaction releases it. After that, the receiver does.
 */
#ifndef BINDERY_BUFFER_H
#define BINDERY_BUFFER_H

#include <linux/string.h>
#include <uapi/binder.h>

#include "node.h"
#include "range.h"

struct bindery_envelope;
struct bindery_transaction;
struct mem_cgroup;

enum bindery_buffer_state {
	BINDERY_BUFFER_IN_TRANSIT,
	BINDERY_BUFFER_DELIVERED,
	BINDERY_BUFFER_RELEASING,
};

/* A hold on one of the receiver's own nodes, or else a use of one of its handles. */
struct bindery_hold {
	struct bindery_node *node;
	u32 handle;
	enum bindery_strength strength;
};

struct bindery_buffer {
	struct bindery_range range;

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
		struct bindery_files *files;
		struct bindery_oneway_account *account;
	);
	struct bindery_hold first_holds[2];
	struct rb_node update_entry;		/* see bindery_oneway_account.updates */
};

/* Inserting the range sets it, and the holds are counted. */
static inline void bindery_buffer_init(struct bindery_buffer *buffer)
{
	memset(&buffer->record, 0, sizeof(buffer->record));
}

enum bindery_reason bindery_buffer_reserve(struct bindery_process *proc,
					   const struct bindery_envelope *envelope, u64 size,
					   struct mem_cgroup *payer,
					   struct bindery_transaction **reserved);
void bindery_buffer_drop(struct bindery_transaction *txn);
void bindery_buffer_free(struct bindery_thread *thread, binder_uintptr_t address);
void bindery_buffers_release(struct bindery_process *proc);

#endif /* BINDERY_BUFFER_H */
