// SPDX-License-Identifier: GPL-2.0
#include "memory.h"
#include "thread.h"
#include "transaction.h"

/* Enough for a full thread pool, or for a burst of oneway calls. */
#define MAX_SPARES 32

/* Drops the lock if it has to allocate. */
struct bindery_transaction *bindery_transaction_create(struct bindery_process *to,
						       const struct bindery_envelope *envelope,
						       struct mem_cgroup *payer)
	__must_hold(&to->lock)
{
	struct bindery_transaction *txn;

	txn = list_first_entry_or_null(&to->spares, typeof(*txn), work.entry);
	if (likely(txn)) {
		list_del(&txn->work.entry);
		to->spare_count--;
		txn->buffer = (struct bindery_buffer) {};
		txn->call = (struct bindery_call) {};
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
	return txn;
}

static void recycle(struct bindery_transaction *txn)
{
	struct bindery_process *to = txn->to;

	spin_lock(&to->lock);
	if (likely(!to->dead && to->spare_count < MAX_SPARES)) {
		list_add(&txn->work.entry, &to->spares);
		to->spare_count++;
	} else {
		bindery_free(BINDERY_TRANSACTION, txn);
	}
	spin_unlock(&to->lock);
	bindery_process_put(to);
}

/* A loop, because a call may hold the last reference to a long chain of parents. */
void bindery_transaction_put(struct bindery_transaction *txn)
{
	while (txn && refcount_dec_and_test(&txn->refs)) {
		struct bindery_transaction *parent = txn->call.parent;

		if (txn->call.caller)
			bindery_thread_put(txn->call.caller);
		recycle(txn);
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
	struct bindery_transaction *txn, *next;

	spin_lock(&proc->lock);
	list_for_each_entry_safe(txn, next, &proc->spares, work.entry) {
		list_del(&txn->work.entry);
		bindery_free(BINDERY_TRANSACTION, txn);
	}
	spin_unlock(&proc->lock);
}
