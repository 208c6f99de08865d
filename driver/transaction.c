// SPDX-License-Identifier: GPL-2.0
#include "memory.h"
#include "thread.h"
#include "transaction.h"

/*
 * Enough for a full thread pool, or for a burst of oneway calls. None under
 * KASAN, which sees a use after free only if the memory is really freed.
 */
#define MAX_SPARES (IS_ENABLED(CONFIG_KASAN) ? 0 : 32)

/* Drops the lock if it has to allocate. */
struct bindery_transaction *bindery_transaction_create(struct bindery_process *to,
						       const struct bindery_envelope *envelope,
						       struct mem_cgroup *payer)
	__must_hold(&to->lock)
{
	struct bindery_transaction *txn = to->spares;

	if (likely(txn)) {
		to->spares = txn->next_spare;
		to->spare_count--;
	} else {
		spin_unlock(&to->lock);
		txn = bindery_alloc(BINDERY_TRANSACTION, payer);
		spin_lock(&to->lock);
		if (!txn)
			return NULL;
	}

	bindery_work_init(&txn->work, BINDERY_WORK_TRANSACTION);
	refcount_set(&txn->refs, 1);
	txn->to = bindery_process_get(to);
	txn->sent_at = jiffies;
	txn->envelope = *envelope;
	bindery_buffer_init(&txn->buffer);
	/* bindery_call_begin() sets the rest. */
	txn->call.caller = NULL;
	txn->call.parent = NULL;
	return txn;
}

/* The caller has the last reference, and is left with the one to the receiver. */
void bindery_transaction_recycle(struct bindery_transaction *txn)
{
	struct bindery_process *to = txn->to;

	lockdep_assert_held(&to->lock);

	if (likely(!to->dead && to->spare_count < MAX_SPARES)) {
		txn->next_spare = to->spares;
		to->spares = txn;
		to->spare_count++;
	} else {
		bindery_free(BINDERY_TRANSACTION, txn);
	}
}

/* A loop, because a call may hold the last reference to a long chain of parents. */
void bindery_transaction_put(struct bindery_transaction *txn)
{
	while (txn && refcount_dec_and_test(&txn->refs)) {
		struct bindery_transaction *parent = txn->call.parent;
		struct bindery_process *to = txn->to;

		if (txn->call.caller)
			bindery_thread_put(txn->call.caller);
		spin_lock(&to->lock);
		bindery_transaction_recycle(txn);
		spin_unlock(&to->lock);
		bindery_process_put(to);
		txn = parent;
	}
}

/* Ends a transaction that has left its queue, and any stack, without being delivered. */
void bindery_transaction_reject(struct bindery_transaction *txn, enum bindery_reason reason)
{
	bool is_call = txn->envelope.kind == BINDERY_CALL;

	bindery_failure_report(txn->to, &txn->envelope, reason);
	bindery_buffer_drop(txn);
	if (is_call)
		bindery_call_fail(txn, reason);
}

void bindery_transactions_free_spares(struct bindery_process *proc)
{
	struct bindery_transaction *txn;

	spin_lock(&proc->lock);
	while ((txn = proc->spares)) {
		proc->spares = txn->next_spare;
		bindery_free(BINDERY_TRANSACTION, txn);
	}
	spin_unlock(&proc->lock);
}
