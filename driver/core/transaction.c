// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "core/caches.h"
#include "core/events.h"
#include "core/handle.h"
#include "core/oneway.h"
#include "core/passed_files.h"
#include "core/thread.h"
#include "core/transaction.h"

/* Enough for a full thread pool, or for a burst of oneway calls. */
#define MAX_SPARES 32
/* Detached calls and their replies come by the hundred. Other traffic wears these down again. */
#define MAX_DETACHED_SPARES 512

/*
 * A spare outlasts its sender and serves them all, so only what the receiver has paid for is kept.
 * It pays for a few, or for any number if the bill would go to its cgroup anyway.
 */
static noinline struct bindery_transaction *allocate(const struct bindery_process *from,
						     struct bindery_process *to, bool is_reply)
{
	bool is_receivers = is_reply || bindery_payers_are_equal(&from->payer, &to->payer) ||
			    atomic_read(&to->own_transactions) < MAX_SPARES;
	struct bindery_transaction *txn;

	txn = bindery_alloc(BINDERY_TRANSACTION, is_receivers ? &to->payer : NULL);
	if (txn && is_receivers) {
		txn->is_receivers = true;
		atomic_inc(&to->own_transactions);
	}
	return txn;
}

static void deallocate(struct bindery_process *to, struct bindery_transaction *txn)
{
	if (txn->is_receivers)
		atomic_dec(&to->own_transactions);
	bindery_free(BINDERY_TRANSACTION, txn);
}

static bool is_worth_keeping(const struct bindery_process *to, const struct bindery_transaction *txn)
{
	if (likely(to->spares.count < MAX_SPARES))
		return true;
	return to->spares.count < MAX_DETACHED_SPARES &&
	       (txn->envelope.is_detached || (to->extended && to->extended->in_flight));
}

static void recycle(struct bindery_process *to, struct bindery_transaction *txn)
{
	lockdep_assert_held(&to->lock);

	if (likely(txn->is_receivers && !to->dead && is_worth_keeping(to, txn)))
		bindery_spares_push(&to->spares, txn, sizeof(*txn));
	else
		deallocate(to, txn);
}

/* Return: whether it ended. If so, the caller puts its reference to @to, after unlocking. */
static __always_inline bool end_if_done(struct bindery_process *to, struct bindery_transaction *txn)
{
	if (txn->call_is_open || READ_ONCE(txn->buffer.state) != BINDERY_BUFFER_RELEASED)
		return false;
	bindery_event_detail(ended, txn);
	recycle(to, txn);
	return true;
}

static enum bindery_reason check_receiver(const struct bindery_process *to, u64 size)
{
	if (to->dead)
		return BINDERY_REASON_PEER_DEAD;
	if (!to->mapping.is_live)
		return BINDERY_REASON_PEER_NOT_MAPPED;
	return size > to->space.size ? BINDERY_REASON_TOO_LARGE : BINDERY_REASON_NONE;
}

/* Sets @txn->to once it has the space. With neither that nor a failure, it needs an account. */
static enum bindery_reason take_space(const struct bindery_process *from,
				      struct bindery_process *to, struct bindery_transaction *txn,
				      const struct bindery_envelope *envelope, u32 size)
{
	struct bindery_buffer *buffer = &txn->buffer;

	lockdep_assert_held(&to->lock);

	txn->to = NULL;
	memset(&buffer->record, 0, sizeof(buffer->record));
	buffer->range.size = size;
	if (envelope->kind == BINDERY_ONEWAY || envelope->is_detached) {
		enum bindery_reason reason;

		reason = bindery_account_charge(to, buffer, envelope, from->identity.key);
		if (!buffer->account)
			return reason;
	}
	if (!bindery_range_insert(&to->space, &buffer->range)) {
		if (buffer->account)
			bindery_account_refund(to, buffer, envelope);
		return BINDERY_REASON_BUFFER_FULL;
	}
	if (envelope->kind == BINDERY_ONEWAY)
		buffer->is_spam = bindery_account_detect_spam(to, buffer->account);

	bindery_work_init(&txn->work, BINDERY_WORK_TRANSACTION);
	txn->call_is_open = false;
	txn->to = bindery_process_get(to);
	txn->sent_at = jiffies;
	txn->envelope = *envelope;
	return BINDERY_REASON_NONE;
}

/* Makes a transaction for @to, with @size bytes of its space ready to be filled. */
enum bindery_reason bindery_transaction_create(const struct bindery_process *from,
					       struct bindery_process *to,
					       const struct bindery_envelope *envelope, u64 size,
					       struct bindery_transaction **created)
{
	struct bindery_transaction *txn = NULL;
	enum bindery_reason reason;

	bindery_event_detail(addressed, envelope);
	for (;;) {
		spin_lock(&to->lock);
		txn = txn ?: bindery_spares_pop(&to->spares, sizeof(*txn));
		reason = check_receiver(to, size);
		if (likely(txn && !reason))
			reason = take_space(from, to, txn, envelope, size);
		if (unlikely(txn && reason))
			recycle(to, txn);
		spin_unlock(&to->lock);
		if (reason)
			return reason;
		if (likely(txn && txn->to))
			break;

		if (!txn) {
			txn = allocate(from, to, envelope->kind == BINDERY_REPLY);
			if (!txn)
				return BINDERY_REASON_NO_MEMORY;
		} else if (!bindery_accounts_add_spare(to)) {
			deallocate(to, txn);
			return BINDERY_REASON_NO_MEMORY;
		}
	}

	bindery_event_step(txn, BINDERY_STEP_RESERVED);
	if (!bindery_pages_populate(&to->mapping.pages, txn->buffer.range.offset, size,
				    &to->payer)) {
		bindery_buffer_drop(txn);
		return BINDERY_REASON_NO_MEMORY;
	}
	*created = txn;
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
		bindery_free_bytes(buffer->holds);
}

static bool has_contents(const struct bindery_transaction *txn)
{
	return txn->buffer.holds || txn->buffer.files || txn->envelope.flags & TF_CLEAR_BUF;
}

static void release_contents(struct bindery_transaction *txn)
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
		bindery_pages_clear(&txn->to->mapping.pages, buffer->range.offset,
				    buffer->range.size);
}

/* What vacate() leaves to be done without the lock. */
struct remains {
	struct bindery_node *target;
	bool pages_are_due;
	bool has_ended;
};

/* Gives the space back. The transaction is then no longer the caller's to touch. */
static __always_inline struct remains vacate(struct bindery_process *proc,
					     struct bindery_transaction *txn)
{
	struct bindery_buffer *buffer = &txn->buffer;
	struct remains remains = { .target = buffer->target };

	lockdep_assert_held(&proc->lock);

	bindery_event_step(txn, BINDERY_STEP_RELEASED);
	if (buffer->account)
		bindery_account_refund(proc, buffer, &txn->envelope);
	bindery_range_remove(&proc->space, &buffer->range);
	buffer->state = BINDERY_BUFFER_RELEASED;
	remains.pages_are_due = proc->dead && bindery_space_is_unused(&proc->space);
	remains.has_ended = end_if_done(proc, txn);
	return remains;
}

static __always_inline void dispose_of(struct bindery_process *proc, struct remains remains)
{
	if (remains.target)
		bindery_node_put(remains.target, BINDERY_STRONG);
	if (remains.pages_are_due)
		bindery_mapping_destroy(proc);
	if (remains.has_ended)
		bindery_process_put(proc);
}

static noinline void release_claimed(struct bindery_process *proc, struct bindery_transaction *txn)
{
	struct remains remains;

	if (has_contents(txn))
		release_contents(txn);
	spin_lock(&proc->lock);
	remains = vacate(proc, txn);
	spin_unlock(&proc->lock);
	dispose_of(proc, remains);
}

static void release_undelivered(struct bindery_transaction *txn)
{
	struct bindery_process *proc = txn->to;

	spin_lock(&proc->lock);
	claim(txn);
	spin_unlock(&proc->lock);
	release_claimed(proc, txn);
}

/* Releases a buffer that will not be delivered. If it is a call's, the caller keeps that open. */
void bindery_buffer_drop(struct bindery_transaction *txn)
{
	bindery_event_detail(dropped, txn);
	release_undelivered(txn);
}

/* The same for a oneway call that an update has replaced. */
void bindery_buffer_supersede(struct bindery_transaction *txn)
{
	bindery_event_detail(superseded, txn);
	release_undelivered(txn);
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
	if (txn)
		bindery_event_detail(freed, txn);
	/* Plain data goes in the same hold of the lock. */
	if (likely(txn && !has_contents(txn))) {
		struct remains remains = vacate(proc, txn);

		spin_unlock(&proc->lock);
		dispose_of(proc, remains);
		return;
	}
	spin_unlock(&proc->lock);
	if (!txn)
		return;

	if (txn->buffer.files)
		bindery_files_close_arrays(thread, txn->buffer.files);
	release_claimed(proc, txn);
}

void bindery_transaction_close_call(struct bindery_transaction *txn)
{
	struct bindery_process *to = txn->to;
	bool has_ended;

	spin_lock(&to->lock);
	txn->call_is_open = false;
	has_ended = end_if_done(to, txn);
	spin_unlock(&to->lock);
	if (has_ended)
		bindery_process_put(to);
}

/* Frees what a dead process was given. The pages go with the last buffer, whoever has it. */
void bindery_transactions_release(struct bindery_process *proc)
{
	struct bindery_transaction *txn;
	struct bindery_range *range;
	bool is_unused;
	u32 offset = 0;

	spin_lock(&proc->lock);
	while ((txn = bindery_spares_pop(&proc->spares, sizeof(*txn))))
		deallocate(proc, txn);
	is_unused = bindery_space_is_unused(&proc->space);
	while ((range = bindery_range_from(&proc->space, offset))) {
		offset = range->offset + range->size;
		txn = claim_if_delivered(range);
		spin_unlock(&proc->lock);

		if (txn)
			release_claimed(proc, txn);
		cond_resched();
		spin_lock(&proc->lock);
	}
	spin_unlock(&proc->lock);

	if (is_unused)
		bindery_mapping_destroy(proc);
}
