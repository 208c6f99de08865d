/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A thread is one task's state in one process. It appears with the task's first
 * ioctl or poll. It goes at BINDER_THREAD_EXIT, with the process, or when its task
 * has ended and its place is needed. Calls that it made keep the structure, marked
 * dead, for as long as they last.
 */
#ifndef BINDERY_THREAD_H
#define BINDERY_THREAD_H

#include <linux/kref.h>
#include <linux/wait.h>

#include "command.h"
#include "failure.h"
#include "priority.h"
#include "process.h"
#include "result.h"
#include "returns.h"

struct bindery_transaction;

enum {
	BINDERY_LOOPER_REGISTERED	= 0x01,
	BINDERY_LOOPER_ENTERED		= 0x02,
	BINDERY_LOOPER_EXITED		= 0x04,
	BINDERY_LOOPER_INVALID		= 0x08,
};

struct bindery_thread {
	/* Fixed. */
	struct pid *task;
	struct bindery_process *proc;
	pid_t tid;			/* in the initial namespace, for diagnostics */
	struct kref ref;

	/* Under the process's lock. */
	struct hlist_node entry;
	struct list_head todo;
	struct list_head idle_entry;
	struct bindery_transaction *stack;	/* see call.h */
	bool todo_is_due;		/* it holds more than work that can wait */
	bool sleeping;
	bool polls;
	bool dead;
	u8 looper;
	bool must_return;		/* the next read does not block; cleared without the lock */

	/* Only a wait queue can make a sync wake-up. The one entry stays on it for good. */
	wait_queue_head_t wait;
	wait_queue_entry_t sleeper;

	/* Touched by the thread alone. */
	struct bindery_result stop;	/* while its code is set, commands are not consumed */
	struct bindery_result *next_result;
	unsigned int unread_results;
	bool is_complete;		/* a BR_TRANSACTION_COMPLETE comes before all of todo */
	struct bindery_outcome outcome;	/* of its latest transaction */
	struct bindery_loan oneway_loan;

	/* Its ioctl's working copies, which on the stack would be cleared each time. */
	struct binder_write_read request;
	union bindery_argument argument;
	struct bindery_returns returns;
	struct file *file;		/* during an ioctl */
	bool file_is_pinned;

	struct rcu_head rcu;
};

struct bindery_thread *bindery_thread_current(struct bindery_process *proc);
void bindery_thread_exit(struct bindery_thread *thread);
void bindery_threads_release(struct bindery_process *proc);
void bindery_threads_interrupt(struct bindery_process *proc);
void bindery_thread_free(struct kref *ref);

void bindery_thread_set_looper(struct bindery_thread *thread, u8 state);

static inline struct bindery_thread *bindery_thread_get(struct bindery_thread *thread)
{
	kref_get(&thread->ref);
	return thread;
}

static inline void bindery_thread_put(struct bindery_thread *thread)
{
	kref_put(&thread->ref, bindery_thread_free);
}

/* Whether it may take work from the process's queue. */
static inline bool bindery_thread_is_available(const struct bindery_thread *thread)
{
	return !thread->is_complete && !thread->stack && list_empty(&thread->todo);
}

static inline bool bindery_has_work(const struct bindery_thread *thread, bool available)
{
	lockdep_assert_held(&thread->proc->lock);

	return thread->is_complete || (thread->todo_is_due && !list_empty(&thread->todo)) ||
	       (available && !list_empty(&thread->proc->todo)) || READ_ONCE(thread->must_return);
}

static inline bool bindery_thread_is_looper(const struct bindery_thread *thread)
{
	return thread->looper & (BINDERY_LOOPER_REGISTERED | BINDERY_LOOPER_ENTERED);
}

#endif /* BINDERY_THREAD_H */
