// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>
#include <linux/wait_bit.h>
#include <linux/workqueue.h>

#include "core/discard.h"
#include "core/events.h"
#include "core/poller.h"
#include "core/thread_lifetime.h"

#define REAPER_INTERVAL (2 * HZ)

/* Return: whether the process is exiting, and that is news. Before Linux 5.17, exit(2) sets no flag. */
static bool notice_exit(struct bindery_process *proc)
{
	const struct signal_struct *group = proc->identity.opener->signal;

	if (proc->was_seen_exiting)
		return false;
	WRITE_ONCE(proc->was_seen_exiting,
		   READ_ONCE(group->flags) & SIGNAL_GROUP_EXIT || !atomic_read(&group->live));
	return proc->was_seen_exiting;
}

static void unlink_thread(struct bindery_thread *thread)
{
	lockdep_assert_held(&thread->proc->lock);

	/* It may have been killed since the reaper looked, and the thread's callers are told why. */
	notice_exit(thread->proc);
	hash_del_rcu(&thread->entry);
	thread->proc->thread_count--;
	atomic_inc(&thread->proc->threads_draining);
	bindery_poller_detach(thread);
	WRITE_ONCE(thread->dead, true);
}

/* Peers check for a dead thread under the lock, so nothing reaches its stack or queue now. */
static void drain(struct bindery_thread *thread)
{
	bindery_call_unwind(thread);
	bindery_discard_queue(thread->proc, &thread->todo);
	atomic_dec(&thread->proc->threads_draining);
	bindery_thread_put(thread);
}

/* Not merely exiting: on its way out, a task may still poll. */
static bool has_ended(const struct bindery_thread *thread)
{
	const struct task_struct *task;
	bool ended;

	rcu_read_lock();
	task = pid_task(thread->task, PIDTYPE_PID);
	ended = !task || READ_ONCE(task->exit_state);
	rcu_read_unlock();
	return ended;
}

static void release_bucket(struct bindery_process *proc, struct hlist_head *bucket,
			   bool spare_the_living)
{
	while (!hlist_empty(bucket)) {
		struct bindery_thread *thread;

		spin_lock(&proc->lock);
		hlist_for_each_entry(thread, bucket, entry) {
			if (!spare_the_living || has_ended(thread)) {
				unlink_thread(thread);
				break;
			}
		}
		spin_unlock(&proc->lock);
		if (!thread)
			return;
		drain(thread);
		cond_resched();
	}
}

static void release_threads(struct bindery_process *proc, bool spare_the_living)
{
	for (unsigned int bucket = 0; bucket < HASH_SIZE(proc->threads); bucket++)
		if (!hlist_empty(&proc->threads[bucket]))
			release_bucket(proc, &proc->threads[bucket], spare_the_living);
}

static void reap(struct work_struct *work)
{
	struct bindery_process *proc;
	bool has_threads = false;

	bindery_for_each_process(proc) {
		bool may_enter;

		spin_lock(&proc->lock);
		has_threads |= proc->thread_count;
		/*
		 * Callers should get their answers together with the death notices, so a process that
		 * is exiting gets one round to close its file. After that, a child may be keeping it.
		 */
		may_enter = !proc->dead && !notice_exit(proc);
		WRITE_ONCE(proc->reaper_is_here, may_enter);
		spin_unlock(&proc->lock);
		if (!may_enter)
			continue;

		release_threads(proc, true);
		/* Pairs with bindery_threads_release(), which may be about to sleep. */
		smp_store_mb(proc->reaper_is_here, false);
		wake_up_var(&proc->reaper_is_here);
	}
	if (has_threads)
		queue_delayed_work(system_power_efficient_wq, to_delayed_work(work),
				   round_jiffies_relative(REAPER_INTERVAL));
}

static DECLARE_DELAYED_WORK(reaper, reap);

void bindery_reaper_exit(void)
{
	cancel_delayed_work_sync(&reaper);
}

/* For a task that has no thread yet. */
struct bindery_thread *bindery_thread_admit(struct bindery_process *proc)
{
	const int full = bindery_reason_errno(BINDERY_REASON_THREAD_LIMIT);
	struct bindery_thread *thread;

	/* However fast tasks come and go, the dead cannot pile up in front of the living. */
	release_bucket(proc, bindery_thread_bucket(proc, task_pid(current)), true);
	thread = bindery_thread_create(proc);
	if (thread == ERR_PTR(full)) {
		release_threads(proc, true);
		thread = bindery_thread_create(proc);
	}
	if (thread == ERR_PTR(full))
		bindery_event_refused(proc, BINDERY_REASON_THREAD_LIMIT);
	queue_delayed_work(system_power_efficient_wq, &reaper, REAPER_INTERVAL);
	return thread;
}

void bindery_thread_exit(struct bindery_thread *thread)
{
	spin_lock(&thread->proc->lock);
	unlink_thread(thread);
	spin_unlock(&thread->proc->lock);
	drain(thread);
}

/* For a dead process, which the reaper will not enter again. */
void bindery_threads_release(struct bindery_process *proc)
{
	wait_var_event(&proc->reaper_is_here, !READ_ONCE(proc->reaper_is_here));
	release_threads(proc, false);
}
