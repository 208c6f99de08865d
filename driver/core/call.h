/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A two-way call lies on two stacks: its caller's, from when it is sent, and its
 * callee's, from when a thread is chosen. Each stack is under its own process's
 * lock, and each side has one reference, wherever it keeps the call. So has each
 * call nested in it. The call is open until the last one goes. Others change a
 * thread's stack only while it awaits a call, so at other times it reads it freely.
 *
 * The callee's side answers exactly once, with a reply or a failure, and that
 * spends its reference. The answer reaches the caller's queue when the call is
 * on top of the caller's stack, so it can never be taken for the answer to a
 * nested call, even if a process in the middle of the chain dies.
 *
 * With extended_calls.h, either side may keep a call off its stack, and the caller
 * may give up. It then answers itself, and the callee's answer finds nobody waiting.
 */
#ifndef BINDERY_CALL_H
#define BINDERY_CALL_H

#include <linux/refcount.h>
#include <linux/workqueue.h>

#include "base/key_tree.h"
#include "core/priority.h"
#include "core/reason.h"

struct bindery_process;
struct bindery_thread;
struct bindery_transaction;

/* How far a call has got on the callee's side. */
enum bindery_call_stage {
	BINDERY_CALL_SENDING,
	BINDERY_CALL_QUEUED,
	BINDERY_CALL_ACCEPTED,		/* a thread has taken it */
	BINDERY_CALL_REJECTED,		/* none will, and its failure is on the way */
};

struct bindery_call {
	refcount_t refs;

	/* Fixed once sent. */
	unsigned int depth;
	struct bindery_process *from;		/* held through @caller, if there is one */
	struct bindery_thread *caller;		/* held; NULL if the call is detached */
	struct bindery_transaction *parent;	/* held; what the caller was serving */
	struct bindery_priority priority;

	/* The caller's side. */
	struct bindery_outcome failure;
	struct bindery_transaction *reply;
	struct bindery_transaction *follower;	/* a callback, for when the caller is free */
	bool answered;
	bool is_timed;				/* it is among the deadlines */

	/* The callee's side. */
	u8 stage;
	bool is_ahead;				/* of its sender's other detached calls */
	u8 given_up;				/* why, if that happened while it was being sent */
	struct bindery_thread *callee;		/* while it is queued for that thread alone */
	struct bindery_transaction *follows;	/* the call whose follower this is */
	struct bindery_transaction *below;	/* next on the callee's stack */
	struct bindery_loan loan;
};

/* What a thread has asked of its next call. */
struct bindery_call_terms {
	bool is_detached;
	bool is_timed;
	u64 cookie;
	u64 timeout_ns;
};

/* Each is valid only while the call is in the tree of the same name. */
struct bindery_call_keys {
	struct bindery_key detached;
	struct bindery_key deadline;
	struct bindery_key deferred;
};

/* Under the process's lock. A call leaves the first two trees when it is answered. */
struct bindery_extended_calls {
	struct bindery_process *proc;
	struct rb_root detached;		/* by the caller's cookie */
	struct rb_root deadline;		/* by the time */
	struct rb_root deferred;		/* by the callee's cookie */
	unsigned int in_flight;			/* detached, until the answer has been read */
	ktime_t timer_is_for;			/* zero while it is not set */
	struct delayed_work timer;
};

/* The caller's side. */
enum bindery_reason bindery_call_check(struct bindery_thread *thread);
void bindery_call_begin(struct bindery_thread *thread, struct bindery_transaction *call);
void bindery_call_take_back(struct bindery_transaction *call);
void bindery_call_queue(struct bindery_transaction *call);
void bindery_call_stop_waiting(struct bindery_transaction *call);
void bindery_call_give_up(struct bindery_transaction *call, enum bindery_reason reason);
void bindery_call_abandon(struct bindery_transaction *call);

/* The callee's side. */
void bindery_call_dequeue(struct bindery_transaction *call, struct bindery_thread *accepter);
void bindery_call_push(struct bindery_thread *thread, struct bindery_transaction *call);
void bindery_call_pop(struct bindery_thread *thread);
bool bindery_call_is_served_by(const struct bindery_transaction *call,
			       const struct bindery_thread *thread);
struct bindery_transaction *bindery_call_being_served(struct bindery_thread *thread);
void bindery_call_leave(struct bindery_thread *thread);
bool bindery_call_is_awaited(const struct bindery_transaction *call);
enum bindery_reason bindery_call_answer(struct bindery_transaction *call,
					struct bindery_transaction *reply,
					struct bindery_outcome failure);
void bindery_call_fail(struct bindery_transaction *call, enum bindery_reason reason);
void bindery_reject(struct bindery_transaction *txn, enum bindery_reason reason);

void bindery_call_put(struct bindery_transaction *call);
void bindery_call_unwind(struct bindery_thread *thread);
struct bindery_transaction *bindery_call_next(const struct bindery_thread *thread,
					      const struct bindery_transaction *call);

#endif /* BINDERY_CALL_H */
