// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "call.h"
#include "limits.h"
#include "memory.h"
#include "process.h"
#include "thread.h"

/* No reference is needed: only its own task, or that task's death, ends a thread. */
static struct bindery_thread *find_current(struct bindery_process *proc)
{
	const struct pid *task = task_pid(current);
	struct bindery_thread *thread;

	rcu_read_lock_sched();
	hash_for_each_possible_rcu(proc->threads, thread, entry, (unsigned long)task)
		if (thread->task == task)
			break;
	rcu_read_unlock_sched();
	return thread;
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
	bindery_queue_discard(thread->proc, &thread->todo);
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

static bool try_link(struct bindery_process *proc, struct bindery_thread *thread)
{
	bool has_room;

	spin_lock(&proc->lock);
	has_room = proc->thread_count < READ_ONCE(bindery_limits.threads);
	if (has_room) {
		hash_add_rcu(proc->threads, &thread->entry, (unsigned long)thread->task);
		proc->thread_count++;
	}
	spin_unlock(&proc->lock);
	return has_room;
}

static noinline struct bindery_thread *create_current(struct bindery_process *proc)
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
	init_waitqueue_head(&thread->wait);
	init_waitqueue_entry(&thread->sleeper, current);
	__add_wait_queue(&thread->wait, &thread->sleeper);
	bindery_work_init(&thread->stop.work, BINDERY_WORK_RESULT);
	thread->stop.stops_commands = true;
	/* By the ABI, a thread's first ioctl never blocks. */
	thread->must_return = true;

	if (try_link(proc, thread))
		return thread;
	/* Tasks that ended without BINDER_THREAD_EXIT must not count against the limit. */
	release_threads(proc, true);
	if (try_link(proc, thread))
		return thread;

	bindery_refuse(thread, BINDERY_REASON_THREAD_LIMIT);
	bindery_thread_put(thread);
	return ERR_PTR(bindery_reason_errno(BINDERY_REASON_THREAD_LIMIT));
}

/* Return: the calling task's thread, created if need be, or an ERR_PTR. */
struct bindery_thread *bindery_thread_current(struct bindery_process *proc)
{
	return find_current(proc) ?: create_current(proc);
}

void bindery_thread_exit(struct bindery_thread *thread)
{
	spin_lock(&thread->proc->lock);
	unlink(thread);
	spin_unlock(&thread->proc->lock);
	drain(thread);
}

void bindery_threads_release(struct bindery_process *proc)
{
	release_threads(proc, false);
}

/* Sends every thread back to userspace, which is how a program stops its pool. */
void bindery_threads_interrupt(struct bindery_process *proc)
{
	struct bindery_thread *thread;
	unsigned int bucket;

	spin_lock(&proc->lock);
	hash_for_each(proc->threads, bucket, thread, entry) {
		WRITE_ONCE(thread->must_return, true);
		if (thread->sleeping)
			bindery_wake_thread(thread, BINDERY_WAKE);
	}
	spin_unlock(&proc->lock);
}

static void free_after_grace(struct rcu_head *rcu)
{
	bindery_free(BINDERY_THREAD, container_of(rcu, struct bindery_thread, rcu));
}

void bindery_thread_free(struct kref *ref)
{
	struct bindery_thread *thread = container_of(ref, struct bindery_thread, ref);

	bindery_free(BINDERY_RESULT, thread->next_result);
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
	thread->looper |= state;
	spin_unlock(&proc->lock);
}
