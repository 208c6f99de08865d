/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Work waits on a thread's queue, or on its process's for any available thread.
 * With poller.h, this is the only code that sleeps for work or wakes for it.
 * Except for bindery_interrupt_threads(), it runs under the process's lock.
 */
#ifndef BINDERY_QUEUE_H
#define BINDERY_QUEUE_H

#include <linux/list.h>

struct bindery_process;
struct bindery_thread;

enum bindery_work_type {
	BINDERY_WORK_TRANSACTION,	/* an incoming call, oneway or not */
	BINDERY_WORK_ANSWER,		/* the thread's own call, with its reply or failure */
	BINDERY_WORK_COMPLETION,	/* the outcome of one of the thread's commands */
	BINDERY_WORK_NODE,		/* a change in who holds a node */
	BINDERY_WORK_WATCH,		/* a death or freeze notice, or the end of a watch */
};

struct bindery_work {
	struct list_head entry;		/* empty while not queued */
	enum bindery_work_type type;
};

enum bindery_wake {
	BINDERY_WAKE_LATER,		/* leave it to be read with whatever comes next */
	BINDERY_WAKE,
	BINDERY_WAKE_SYNC,		/* and the waker is about to sleep */
};

static inline void bindery_work_init(struct bindery_work *work, enum bindery_work_type type)
{
	INIT_LIST_HEAD(&work->entry);
	work->type = type;
}

void bindery_queue_to_thread(struct bindery_thread *thread, struct bindery_work *work,
			     enum bindery_wake wake);
void bindery_queue_to_process(struct bindery_process *proc, struct bindery_work *work,
			      enum bindery_wake wake);
void bindery_queue_is_due(struct bindery_thread *thread, enum bindery_wake wake);
void bindery_wake_thread(struct bindery_thread *thread, enum bindery_wake wake);
void bindery_wake_process(struct bindery_process *proc, enum bindery_wake wake);

int bindery_wait_for_work(struct bindery_thread *thread, bool available);
void bindery_interrupt_threads(struct bindery_process *proc);

#endif /* BINDERY_QUEUE_H */
