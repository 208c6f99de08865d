// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "buffer.h"
#include "descriptors.h"
#include "handle.h"
#include "process.h"
#include "thread.h"
#include "trace.h"
#include "transaction.h"

/* May drop the lock, but not between the last check for death and taking the range. */
static enum bindery_reason take_space(struct bindery_process *proc,
				      struct bindery_transaction *txn, u64 size)
	__must_hold(&proc->lock)
{
	bool is_oneway = txn->envelope.kind == BINDERY_ONEWAY;
	enum bindery_reason reason;

	if (!proc->mapping.is_live)
		return proc->dead ? BINDERY_REASON_PEER_DEAD : BINDERY_REASON_PEER_NOT_MAPPED;
	if (size > proc->space.size)
		return BINDERY_REASON_TOO_LARGE;
	txn->buffer.range.size = size;

	reason = is_oneway ? bindery_oneway_charge(proc, &txn->buffer, txn->envelope.from_pid) : 0;
	if (reason)
		return reason;
	if (proc->dead)
		reason = BINDERY_REASON_PEER_DEAD;
	else if (!bindery_range_insert(&proc->space, &txn->buffer.range))
		reason = BINDERY_REASON_BUFFER_FULL;

	if (is_oneway && reason)
		bindery_oneway_refund(proc, &txn->buffer);
	else if (is_oneway)
		txn->buffer.is_spam = bindery_oneway_detect_spam(proc, txn->buffer.account);
	return reason;
}

/* Makes a transaction for @proc, with @size bytes of its space ready to be filled. */
enum bindery_reason bindery_buffer_reserve(struct bindery_process *proc,
					   const struct bindery_envelope *envelope, u64 size,
					   struct mem_cgroup *payer,
					   struct bindery_transaction **reserved)
{
	struct bindery_transaction *txn;
	enum bindery_reason reason;

	spin_lock(&proc->lock);
	txn = bindery_transaction_create(proc, envelope, payer);
	reason = txn ? take_space(proc, txn, size) : BINDERY_REASON_NO_MEMORY;
	spin_unlock(&proc->lock);
	if (reason) {
		bindery_transaction_put(txn);
		return reason;
	}

	trace_bindery_buffer_alloc(txn);
	if (!bindery_mapping_populate(proc, txn->buffer.range.offset, size)) {
		bindery_buffer_drop(txn);
		return BINDERY_REASON_NO_MEMORY;
	}
	*reserved = txn;
	return BINDERY_REASON_NONE;
}

/* Makes the caller the only one who will release the buffer. */
static void claim(struct bindery_transaction *txn)
{
	lockdep_assert_held(&txn->to->lock);

	txn->buffer.state = BINDERY_BUFFER_RELEASING;
	if (txn->buffer.files)
		bindery_files_claim(txn->buffer.files);
	if (txn->buffer.leads_oneway)
		bindery_oneway_advance(txn->buffer.target);
}

static struct bindery_transaction *claim_if_delivered(struct bindery_range *range)
{
	struct bindery_transaction *txn = container_of(range, typeof(*txn), buffer.range);

	/* Pairs with the release in bindery_transaction_delivered(). */
	if (smp_load_acquire(&txn->buffer.state) != BINDERY_BUFFER_DELIVERED)
		return NULL;
	claim(txn);
	return txn;
}

static void release_holds(struct bindery_process *proc, struct bindery_buffer *buffer)
{
	for (u32 i = 0; i < buffer->hold_count; i++) {
		const struct bindery_hold *hold = &buffer->holds[i];

		if (hold->node)
			bindery_node_put(hold->node, hold->strength);
		else
			bindery_handle_release(proc, hold->handle, hold->strength);
		cond_resched();
	}
	if (buffer->holds != buffer->first_holds)
		kvfree(buffer->holds);
}

static noinline void release_contents(struct bindery_transaction *txn)
{
	struct bindery_buffer *buffer = &txn->buffer;

	/* Owners hear of the target before the objects. */
	if (buffer->target)
		bindery_node_put(buffer->target, BINDERY_STRONG);
	buffer->target = NULL;
	if (buffer->holds)
		release_holds(txn->to, buffer);
	if (buffer->files)
		bindery_files_free(buffer->files);
	if (txn->envelope.flags & TF_CLEAR_BUF)
		bindery_mapping_clear(&txn->to->mapping, buffer->range.offset, buffer->range.size);
}

/* Releases a claimed buffer, and the lock. Plain data goes without dropping the lock first. */
static void release_and_unlock(struct bindery_process *proc, struct bindery_transaction *txn)
	__releases(&proc->lock)
{
	struct bindery_buffer *buffer = &txn->buffer;
	bool is_shared = txn->call.caller, was_last;
	struct bindery_node *target;

	if (buffer->holds || buffer->files || txn->envelope.flags & TF_CLEAR_BUF) {
		spin_unlock(&proc->lock);
		release_contents(txn);
		spin_lock(&proc->lock);
	}
	trace_bindery_buffer_free(txn);
	target = buffer->target;
	if (buffer->account)
		bindery_oneway_refund(proc, buffer);
	bindery_range_remove(&proc->space, &buffer->range);
	was_last = proc->dead && bindery_space_is_unused(&proc->space);
	if (!is_shared)
		bindery_transaction_recycle(txn);
	spin_unlock(&proc->lock);

	if (target)
		bindery_node_put(target, BINDERY_STRONG);
	if (was_last)
		bindery_mapping_destroy(proc);
	if (is_shared)
		bindery_transaction_put(txn);
	else
		bindery_process_put(proc);
}

/* Releases a buffer that will not be delivered, and its reference to the transaction. */
void bindery_buffer_drop(struct bindery_transaction *txn)
{
	struct bindery_process *proc = txn->to;

	spin_lock(&proc->lock);
	claim(txn);
	release_and_unlock(proc, txn);
}

/* BC_FREE_BUFFER. By the ABI, an address that is not the receiver's to free is ignored. */
void bindery_buffer_free(struct bindery_thread *thread, binder_uintptr_t address)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_transaction *txn = NULL;
	struct bindery_range *range;
	u64 offset;

	spin_lock(&proc->lock);
	offset = address - proc->mapping.base;
	range = bindery_range_from(&proc->space, offset);
	if (range && range->offset == offset)
		txn = claim_if_delivered(range);
	if (!txn) {
		spin_unlock(&proc->lock);
		return;
	}

	if (txn->buffer.files) {
		spin_unlock(&proc->lock);
		bindery_files_close_arrays(thread, txn->buffer.files);
		spin_lock(&proc->lock);
	}
	release_and_unlock(proc, txn);
}

/* Frees what a dead process was given. The pages go with the last buffer, whoever has it. */
void bindery_buffers_release(struct bindery_process *proc)
{
	struct bindery_range *range;
	bool is_unused;
	u32 offset = 0;

	spin_lock(&proc->lock);
	is_unused = bindery_space_is_unused(&proc->space);
	while ((range = bindery_range_from(&proc->space, offset))) {
		struct bindery_transaction *txn = claim_if_delivered(range);

		offset = range->offset + range->size;
		if (txn)
			release_and_unlock(proc, txn);
		else
			spin_unlock(&proc->lock);
		cond_resched();
		spin_lock(&proc->lock);
	}
	spin_unlock(&proc->lock);

	if (is_unused)
		bindery_mapping_destroy(proc);
}
