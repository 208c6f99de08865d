// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <linux/memcontrol.h>
#include <linux/sched/signal.h>

#include "core/caches.h"
#include "core/context.h"
#include "core/events.h"
#include "core/extended_calls.h"
#include "core/handle.h"
#include "core/lifetime.h"
#include "core/manager.h"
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

/* Empties the queue of a dead thread or process. Every caller in it gets an answer. */
static void discard_queue(struct bindery_process *proc, struct list_head *queue)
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

static void unlink(struct bindery_thread *thread)
{
	lockdep_assert_held(&thread->proc->lock);

	hash_del_rcu(&thread->entry);
	thread->proc->thread_count--;
	WRITE_ONCE(thread->dead, true);
}

/* Peers check for a dead thread under the lock, so nothing reaches its stack or queue now. */
static void drain(struct bindery_thread *thread)
{
	bindery_call_unwind(thread);
	discard_queue(thread->proc, &thread->todo);
	bindery_thread_put(thread);
}

static struct bindery_thread *unlink_one(struct bindery_process *proc, struct hlist_head *bucket,
					 bool spare_the_living)
{
	struct bindery_thread *thread;

	spin_lock(&proc->lock);
	hlist_for_each_entry(thread, bucket, entry) {
		if (!spare_the_living || !pid_has_task(thread->task, PIDTYPE_PID)) {
			unlink(thread);
			break;
		}
	}
	spin_unlock(&proc->lock);
	return thread;
}

static void release_threads(struct bindery_process *proc, bool spare_the_living)
{
	struct bindery_thread *thread;

	for (unsigned int bucket = 0; bucket < HASH_SIZE(proc->threads); bucket++) {
		while ((thread = unlink_one(proc, &proc->threads[bucket], spare_the_living))) {
			drain(thread);
			cond_resched();
		}
	}
}

static noinline struct bindery_thread *admit_current(struct bindery_process *proc)
{
	const int full = bindery_reason_errno(BINDERY_REASON_THREAD_LIMIT);
	struct bindery_thread *thread = bindery_thread_create(proc);

	if (thread != ERR_PTR(full))
		return thread;
	/* Tasks that ended without BINDER_THREAD_EXIT must not count against the limit. */
	release_threads(proc, true);
	thread = bindery_thread_create(proc);
	if (thread == ERR_PTR(full))
		bindery_event_refused(proc, BINDERY_REASON_THREAD_LIMIT);
	return thread;
}

/* Return: the calling task's thread, created if need be, or an ERR_PTR. */
struct bindery_thread *bindery_thread_enter(struct bindery_process *proc)
{
	return bindery_thread_find(proc) ?: admit_current(proc);
}

void bindery_thread_exit(struct bindery_thread *thread)
{
	spin_lock(&thread->proc->lock);
	unlink(thread);
	spin_unlock(&thread->proc->lock);
	drain(thread);
}

struct bindery_process *bindery_process_open(struct bindery_context *context, struct file *file)
{
	struct bindery_process *proc = bindery_alloc(BINDERY_PROCESS, NULL);

	if (!proc)
		return NULL;
	if (!bindery_process_reserve_index(proc))
		goto free_process;
	if (bindery_identity_init(&proc->identity))
		goto release_index;

	kref_get(&context->ref);
	proc->context = context;
	proc->tgid = get_pid(task_tgid(current));
	proc->pid = task_tgid_nr(current);
	proc->default_nice = task_nice(current);
	proc->cred = get_cred(file->f_cred);
	proc->memcg = get_mem_cgroup_from_mm(current->mm);

	kref_init(&proc->ref);
	init_waitqueue_head(&proc->pollers);
	init_waitqueue_head(&proc->freeze.drained);
	mutex_init(&proc->holders_lock);
	spin_lock_init(&proc->lock);
	INIT_LIST_HEAD(&proc->todo);
	INIT_LIST_HEAD(&proc->idle);
	INIT_LIST_HEAD(&proc->incoming_files);
	bindery_mapping_init(&proc->mapping, file);

	bindery_process_list(proc);
	return proc;

release_index:
	bindery_process_unlist(proc);
free_process:
	bindery_free(BINDERY_PROCESS, proc);
	return NULL;
}

/* Announces the death. Each node then lasts until its last handle goes. */
static void release_nodes(struct bindery_process *proc)
{
	struct bindery_node *node;

	bindery_for_each_node(node, proc) {
		const struct binder_ptr_cookie object = { node->ptr, node->cookie };

		bindery_watches_notify(node, BINDERY_WATCH_DEATH);
		bindery_node_confirm(proc, &object, BINDERY_STRONG);
		bindery_node_confirm(proc, &object, BINDERY_WEAK);
	}
}

/*
 * Mark dead, then drain. The file is gone, so none of our own threads is in the
 * driver. Peers may be, but they add a buffer, a handle or work only under the
 * lock and only after checking that the process, or the thread, is alive. A
 * buffer that a peer is still filling stays the peer's to release.
 */
void bindery_process_close(struct bindery_process *proc)
{
	bindery_process_unlist(proc);
	/* First, so that whoever hears of the death can take over at once. */
	bindery_manager_resign(proc);

	spin_lock(&proc->lock);
	WRITE_ONCE(proc->dead, true);
	bindery_event_died(proc);
	spin_unlock(&proc->lock);

	bindery_extended_calls_release(proc);
	release_threads(proc, false);
	/* Before the queue: freeing a oneway call moves the next one onto it. */
	bindery_transactions_release(proc);
	discard_queue(proc, &proc->todo);
	bindery_handles_release(proc);
	bindery_watches_release(proc);
	release_nodes(proc);

	bindery_identity_destroy(&proc->identity);
	bindery_process_put(proc);
}
