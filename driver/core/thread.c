// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "core/caches.h"
#include "core/events.h"
#include "core/limits.h"
#include "core/thread.h"

static bool try_link(struct bindery_process *proc, struct bindery_thread *thread)
{
	bool has_room;

	spin_lock(&proc->lock);
	has_room = proc->thread_count < READ_ONCE(bindery_limits.threads);
	if (has_room) {
		hlist_add_head_rcu(&thread->entry, bindery_thread_bucket(proc, thread->task));
		proc->thread_count++;
	}
	spin_unlock(&proc->lock);
	return has_room;
}

/* Return: a new thread for the calling task, or an ERR_PTR. */
struct bindery_thread *bindery_thread_create(struct bindery_process *proc)
{
	struct bindery_thread *thread = bindery_alloc(BINDERY_THREAD, NULL);

	if (!thread)
		return ERR_PTR(-ENOMEM);

	thread->task = get_pid(task_pid(current));
	thread->proc = bindery_process_get(proc);
	thread->tid = task_pid_nr(current);
	kref_init(&thread->ref);
	INIT_LIST_HEAD(&thread->todo);
	INIT_LIST_HEAD(&thread->idle_entry);
	bindery_work_init(&thread->stop.work, BINDERY_WORK_COMPLETION);
	thread->stop.stops_commands = true;
	/* By the ABI, a thread's first ioctl never blocks. */
	thread->must_return = true;

	if (try_link(proc, thread))
		return thread;
	bindery_thread_put(thread);
	return ERR_PTR(bindery_reason_errno(BINDERY_REASON_THREAD_LIMIT));
}

/* Whoever joined a thread may go on before the kernel has quite finished with its task. */
bool bindery_any_thread_is_ending(struct bindery_process *proc)
{
	const struct bindery_thread *thread;
	bool is_ending = false;
	unsigned int bucket;

	lockdep_assert_held(&proc->lock);

	if (atomic_read(&proc->threads_draining))
		return true;
	if (proc->thread_count == 1)
		return false;
	rcu_read_lock();
	hash_for_each(proc->threads, bucket, thread, entry) {
		const struct task_struct *task = pid_task(thread->task, PIDTYPE_PID);

		is_ending |= !task || READ_ONCE(task->flags) & PF_EXITING;
	}
	rcu_read_unlock();
	return is_ending;
}

static void free_after_grace(struct rcu_head *rcu)
{
	bindery_free(BINDERY_THREAD, container_of(rcu, struct bindery_thread, rcu));
}

void bindery_thread_free(struct kref *ref)
{
	struct bindery_thread *thread = container_of(ref, struct bindery_thread, ref);

	bindery_free(BINDERY_COMPLETION, thread->next_completion);
	put_pid(thread->task);
	bindery_process_put(thread->proc);
	call_rcu(&thread->rcu, free_after_grace);
}

void bindery_thread_set_looper(struct bindery_thread *thread, u8 state)
{
	struct bindery_process *proc = thread->proc;

	spin_lock(&proc->lock);
	if (state == BINDERY_LOOPER_REGISTERED) {
		if (proc->pool.requested && !(thread->looper & BINDERY_LOOPER_ENTERED)) {
			proc->pool.requested = false;
			proc->pool.started++;
		} else {
			state |= BINDERY_LOOPER_INVALID;
		}
	}
	/* A thread that has left the pool may come back. */
	thread->looper = (thread->looper & ~BINDERY_LOOPER_EXITED) | state;
	spin_unlock(&proc->lock);
}

/* Records why a command other than a transaction was refused. Return: its errno. */
int bindery_thread_refuse(struct bindery_thread *thread, enum bindery_reason reason)
{
	thread->outcome = (struct bindery_outcome) { .reason = reason };
	bindery_event_refused(thread->proc, reason);
	return bindery_reason_errno(reason);
}
