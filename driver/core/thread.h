/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A thread is one task's state in one process. It appears with the task's first
 * ioctl or poll. It goes at BINDER_THREAD_EXIT, with the process, or soon after its
 * task has ended. Calls that it made keep the structure, marked
 * dead, for as long as they last.
 */
#ifndef BINDERY_THREAD_H
#define BINDERY_THREAD_H

#include <linux/kref.h>
#include <linux/wait.h>

#include "core/call.h"
#include "core/completion.h"
#include "core/priority.h"
#include "core/process.h"
#include "core/reason.h"

struct bindery_transaction;

enum {
	BINDERY_LOOPER_REGISTERED	= 0x01,
	BINDERY_LOOPER_ENTERED		= 0x02,
	BINDERY_LOOPER_EXITED		= 0x04,
	BINDERY_LOOPER_INVALID		= 0x08,
};

/* The most that one piece of work adds to a read. By the ABI, a read with less room takes none. */
#define BINDERY_RETURN_MAX (sizeof(u32) + sizeof(struct binder_transaction_data_secctx))

/* An ioctl's working copies, which on the stack would be cleared each time. */
struct bindery_scratch {
	struct binder_write_read request;
	union bindery_argument {	/* of the command that is running */
		u32 handle;
		u64 timeout_ns;
		binder_uintptr_t address;
		binder_uintptr_t cookie;
		struct binder_ptr_cookie object;
		struct binder_handle_cookie watch;
		struct binder_transaction_data_sg transaction;
	} argument;
	struct bindery_batch {		/* of BR_ codes, on their way out */
		unsigned int size;
		union {
			u8 bytes[2 * BINDERY_RETURN_MAX];
			u32 words[2 * BINDERY_RETURN_MAX / sizeof(u32)];
		};
	} batch;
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
	struct bindery_poller *poller;	/* from when it first waits in poll() */
	struct bindery_transaction *stack;	/* see call.h */
	bool todo_is_due;		/* it holds more than work that can wait */
	bool sleeping;
	bool has_room;			/* for a call, in the read that is sleeping */
	bool polls;
	bool borrows_pollers;
	bool dead;
	u8 looper;
	bool must_return;		/* the next read does not block; cleared without the lock */
	struct bindery_loan advance;	/* others touch it only while the thread is sleeping */
	wait_queue_entry_t sleeper;	/* on no queue: it only names the task to the scheduler */

	/* Touched by the thread alone. */
	struct bindery_completion stop;	/* while its code is set, commands are not consumed */
	struct bindery_completion *next_completion;
	unsigned int unread_completions;
	unsigned int completes;		/* BR_TRANSACTION_COMPLETEs that come before all of todo */
	bool completes_later;		/* and one more does, but is no reason to wake */
	unsigned int calls_awaited;	/* while there is none, nobody else touches its stack */
	struct bindery_call_terms next_call;
	struct bindery_outcome outcome;	/* of its latest transaction */
	struct bindery_loan oneway_loan;
	struct bindery_scratch scratch;
	struct file *file;		/* during an ioctl */
	bool file_is_pinned;

	struct rcu_head rcu;
};

struct bindery_thread *bindery_thread_create(struct bindery_process *proc);
void bindery_thread_free(struct kref *ref);
bool bindery_any_thread_is_ending(struct bindery_process *proc);
void bindery_thread_set_looper(struct bindery_thread *thread, u8 state);
int bindery_thread_refuse(struct bindery_thread *thread, enum bindery_reason reason);

static inline struct hlist_head *bindery_thread_bucket(struct bindery_process *proc,
						       const struct pid *task)
{
	return &proc->threads[hash_min((unsigned long)task, HASH_BITS(proc->threads))];
}

/* The calling task's, or NULL. It needs no reference: only that task, or its death, ends it. */
static inline struct bindery_thread *bindery_thread_find(struct bindery_process *proc)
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

static inline struct bindery_thread *bindery_thread_get(struct bindery_thread *thread)
{
	kref_get(&thread->ref);
	return thread;
}

static inline void bindery_thread_put(struct bindery_thread *thread)
{
	kref_put(&thread->ref, bindery_thread_free);
}

static inline struct bindery_thread *bindery_next_to_wake(struct bindery_process *proc)
{
	return list_first_entry_or_null(&proc->idle, struct bindery_thread, idle_entry);
}

static inline void bindery_thread_repay_advance(struct bindery_thread *thread)
{
	if (unlikely(bindery_loan_is_of_nice(&thread->advance)))
		bindery_priority_repay(&thread->advance);
}

/* Whether it may take work from the process's queue. */
static inline bool bindery_thread_is_available(const struct bindery_thread *thread)
{
	return !thread->completes && !thread->stack && list_empty(&thread->todo);
}

static inline bool bindery_has_work(const struct bindery_thread *thread, bool available)
{
	lockdep_assert_held(&thread->proc->lock);

	return thread->completes || (thread->todo_is_due && !list_empty(&thread->todo)) ||
	       (available && !list_empty(&thread->proc->todo)) || READ_ONCE(thread->must_return);
}

static inline bool bindery_thread_is_looper(const struct bindery_thread *thread)
{
	return thread->looper & (BINDERY_LOOPER_REGISTERED | BINDERY_LOOPER_ENTERED);
}

#endif /* BINDERY_THREAD_H */
