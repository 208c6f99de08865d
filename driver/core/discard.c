// SPDX-License-Identifier: GPL-2.0
#include "core/discard.h"
#include "core/thread.h"
#include "core/transaction.h"

/* Return: a transaction, for the caller to end without the lock, or NULL. */
static struct bindery_transaction *discard(struct bindery_process *proc, struct bindery_work *work)
{
	lockdep_assert_held(&proc->lock);

	list_del_init(&work->entry);
	switch (work->type) {
	case BINDERY_WORK_TRANSACTION:
		if (bindery_work_transaction(work)->envelope.kind == BINDERY_CALL)
			bindery_call_dequeue(bindery_work_transaction(work), NULL);
		bindery_transaction_settled(proc);
		fallthrough;
	case BINDERY_WORK_ANSWER:
		return bindery_work_transaction(work);
	case BINDERY_WORK_COMPLETION:
		bindery_completion_discard(container_of(work, struct bindery_completion, work));
		break;
	case BINDERY_WORK_NODE:
		container_of(work, struct bindery_node, work)->is_orphaned = true;
		/* The news is for the process, whichever thread hears it. */
		if (!proc->dead)
			bindery_queue_to_process(proc, work, BINDERY_WAKE);
		break;
	case BINDERY_WORK_WATCH:
		bindery_watch_discard(proc, container_of(work, struct bindery_watch, work));
		break;
	}
	return NULL;
}

void bindery_discard_queue(struct bindery_process *proc, struct list_head *queue)
{
	struct bindery_transaction *txn;
	struct bindery_work *work;

	do {
		spin_lock(&proc->lock);
		work = list_first_entry_or_null(queue, struct bindery_work, entry);
		txn = work ? discard(proc, work) : NULL;
		spin_unlock(&proc->lock);

		if (txn && txn->work.type == BINDERY_WORK_ANSWER)
			bindery_call_abandon(txn);
		else if (txn)
			bindery_reject(txn, bindery_reason_for_exit(proc));
		cond_resched();
	} while (work);
}
