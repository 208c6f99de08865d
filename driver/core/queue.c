// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/signal.h>

#include "base/wake.h"
#include "core/poller.h"
#include "core/queue.h"
#include "core/thread.h"

void bindery_wake_thread(struct bindery_thread *thread, enum bindery_wake wake)
{
	lockdep_assert_held(&thread->proc->lock);

	if (!thread->sleeping) {
		if (thread->polls)
			bindery_wake_poller(thread, wake);
		return;
	}

	thread->sleeping = false;
	list_del_init(&thread->idle_entry);
	if (wake == BINDERY_WAKE_SYNC)
		bindery_wake_and_make_way(&thread->sleeper);
	else
		wake_up_process(thread->sleeper.private);
}

void bindery_wake_process(struct bindery_process *proc, enum bindery_wake wake)
{
	struct bindery_thread *idle = bindery_next_to_wake(proc);

	if (idle)
		bindery_wake_thread(idle, wake);
	else if (!list_empty(&proc->pollers))
		bindery_wake_available_pollers(proc, wake);
}

/* Whatever was left for later in @thread's queue is now to be read. */
void bindery_queue_is_due(struct bindery_thread *thread, enum bindery_wake wake)
{
	thread->todo_is_due = true;
	bindery_wake_thread(thread, wake);
}

void bindery_queue_to_thread(struct bindery_thread *thread, struct bindery_work *work,
			     enum bindery_wake wake)
{
	lockdep_assert_held(&thread->proc->lock);

	if (list_empty(&thread->todo))
		thread->todo_is_due = false;
	list_add_tail(&work->entry, &thread->todo);
	if (wake != BINDERY_WAKE_LATER)
		bindery_queue_is_due(thread, wake);
}

void bindery_queue_to_process(struct bindery_process *proc, struct bindery_work *work,
			      enum bindery_wake wake)
{
	lockdep_assert_held(&proc->lock);

	list_add_tail(&work->entry, &proc->todo);
	bindery_wake_process(proc, wake);
}

/* Drops the lock while it sleeps. Work wins over a signal, so that no wake-up is wasted. */
int bindery_wait_for_work(struct bindery_thread *thread, bool available)
	__must_hold(&thread->proc->lock)
{
	struct bindery_process *proc = thread->proc;

	while (!bindery_has_work(thread, available)) {
		if (signal_pending(current))
			return -EINTR;

		bindery_thread_repay_advance(thread);
		/* The thread that slept last has the warmest cache. */
		if (available)
			list_add(&thread->idle_entry, &proc->idle);
		thread->sleeper.private = current;
		thread->sleeping = true;
		set_current_state(TASK_INTERRUPTIBLE | TASK_FREEZABLE);
		spin_unlock(&proc->lock);

		bindery_freezable_schedule();

		spin_lock(&proc->lock);
		if (thread->sleeping) {
			thread->sleeping = false;
			list_del_init(&thread->idle_entry);
		}
	}
	return 0;
}

/* Sends every thread back to userspace, which is how a program stops its pool. */
void bindery_interrupt_threads(struct bindery_process *proc)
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
