// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "core/poller.h"
#include "core/thread.h"

static void retire_if_unused(struct bindery_process *proc, struct bindery_poller *poller)
{
	/* With no thread, it can gain no waiter. */
	if (poller->thread || waitqueue_active(&poller->wait))
		return;
	list_del(&poller->entry);
	hlist_add_head(&poller->unused_entry, &proc->unused_pollers);
}

static bool attach(struct bindery_thread *thread)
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
	poller->thread = thread;
	poller->is_lasting = false;
	list_add_tail(&poller->entry, &proc->pollers);
	thread->poller = poller;
	spin_unlock(&proc->lock);
	return true;
}

/* poll() and select() take their waiters off again before they return. Others leave them on. */
static noinline bool is_lasting(const poll_table *table)
{
	struct poll_wqueues of_poll;

	poll_initwait(&of_poll);
	return table->_qproc != of_poll.pt._qproc;
}

/* poll_wait(), on the thread's own queue. Return: false if memory ran out. */
bool bindery_poll_wait(struct bindery_thread *thread, struct file *file, poll_table *table)
{
	struct bindery_process *proc = thread->proc;
	bool waits = table && table->_qproc, lasts = waits && is_lasting(table);

	if (waits && !thread->poller && !attach(thread))
		return false;
	if (waits)
		poll_wait(file, &thread->poller->wait, table);

	spin_lock(&proc->lock);
	thread->polls = true;
	if (lasts) {
		thread->poller->is_lasting = true;
		proc->has_lasting_pollers = true;
	}
	/* Asked with no waiter of its own, it may be using an epoll set that another filled. */
	if (proc->has_lasting_pollers && !(thread->poller && waitqueue_active(&thread->poller->wait)))
		thread->borrows_pollers = true;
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
	thread->poller->thread = NULL;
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

/* Whoever is waiting on a lasting one may be available, even if its own thread is not. */
void bindery_wake_available_pollers(struct bindery_process *proc, enum bindery_wake wake)
{
	struct bindery_poller *poller, *next;

	lockdep_assert_held(&proc->lock);

	list_for_each_entry_safe(poller, next, &proc->pollers, entry) {
		if (poller->is_lasting ||
		    (poller->thread && bindery_thread_is_available(poller->thread)))
			wake_waiters(poller, wake);
		retire_if_unused(proc, poller);
	}
}

void bindery_wake_poller(struct bindery_thread *thread, enum bindery_wake wake)
{
	struct bindery_poller *poller;

	if (thread->poller)
		wake_waiters(thread->poller, wake);
	if (!thread->borrows_pollers)
		return;
	list_for_each_entry(poller, &thread->proc->pollers, entry)
		if (poller->is_lasting && poller != thread->poller)
			wake_waiters(poller, wake);
}
