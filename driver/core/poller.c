// SPDX-License-Identifier: GPL-2.0
#include <linux/poll.h>
#include <linux/slab.h>

#include "core/poller.h"
#include "core/thread.h"

static void retire_if_unused(struct bindery_process *proc, struct bindery_poller *poller)
{
	/* With no thread, it can gain no waiter. */
	if (poller->has_thread || waitqueue_active(&poller->wait))
		return;
	list_del(&poller->entry);
	hlist_add_head(&poller->unused_entry, &proc->unused_pollers);
}

/* Return: false if memory ran out. */
bool bindery_poller_attach(struct bindery_thread *thread)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_poller *poller;

	spin_lock(&proc->lock);
	poller = hlist_entry_safe(proc->unused_pollers.first, typeof(*poller), unused_entry);
	if (poller)
		hlist_del(&poller->unused_entry);
	spin_unlock(&proc->lock);
	if (!poller) {
		poller = kmalloc(sizeof(*poller), BINDERY_GFP);
		if (!poller)
			return false;
		init_waitqueue_head(&poller->wait);
	}

	spin_lock(&proc->lock);
	poller->has_thread = true;
	list_add_tail(&poller->entry, &proc->pollers);
	thread->poller = poller;
	spin_unlock(&proc->lock);
	return true;
}

void bindery_poller_detach(struct bindery_thread *thread)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_poller *poller, *next;

	lockdep_assert_held(&proc->lock);

	if (!thread->poller)
		return;
	thread->poller->has_thread = false;
	thread->poller = NULL;
	list_for_each_entry_safe(poller, next, &proc->pollers, entry)
		retire_if_unused(proc, poller);
}

/* The file has gone, and with it every waiter; so have the threads. */
void bindery_pollers_free(struct bindery_process *proc)
{
	struct bindery_poller *poller, *next;
	struct hlist_node *next_unused;

	spin_lock(&proc->lock);
	list_for_each_entry_safe(poller, next, &proc->pollers, entry)
		kfree(poller);
	hlist_for_each_entry_safe(poller, next_unused, &proc->unused_pollers, unused_entry)
		kfree(poller);
	INIT_LIST_HEAD(&proc->pollers);
	spin_unlock(&proc->lock);
}

static void wake_waiters(struct bindery_poller *poller, enum bindery_wake wake)
{
	/* A waiter joins the queue before it takes the lock to look for work. */
	if (!waitqueue_active(&poller->wait))
		return;
	if (wake == BINDERY_WAKE_SYNC)
		wake_up_interruptible_sync_poll(&poller->wait, EPOLLIN);
	else
		wake_up_interruptible_poll(&poller->wait, EPOLLIN);
}

/* Readiness differs from thread to thread, and one may use another's epoll set, so all must look. */
void bindery_wake_all_pollers(struct bindery_process *proc, enum bindery_wake wake)
{
	struct bindery_poller *poller, *next;

	lockdep_assert_held(&proc->lock);

	list_for_each_entry_safe(poller, next, &proc->pollers, entry) {
		wake_waiters(poller, wake);
		retire_if_unused(proc, poller);
	}
}

/* A thread that polls and has never waited may be using an epoll set that another one filled. */
void bindery_wake_poller(struct bindery_thread *thread, enum bindery_wake wake)
{
	if (thread->poller)
		wake_waiters(thread->poller, wake);
	else if (thread->polls)
		bindery_wake_all_pollers(thread->proc, wake);
}
