/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A two-way call lies on two stacks: its caller's, from when it is sent, and its
 * callee's, from when a thread is chosen. Each stack is under its own process's
 * lock, and each side has one reference, wherever it keeps the call. So has each
 * call nested in it. The call is open until the last one goes.
 *
 * The callee's side answers exactly once, with a reply or a failure, and that
 * spends its reference. The answer reaches the caller's queue when the call is
 * on top of the caller's stack, so it can never be taken for the answer to a
 * nested call, even if a process in the middle of the chain dies.
 */
#ifndef BINDERY_CALL_H
#define BINDERY_CALL_H

#include <linux/refcount.h>

#include "core/priority.h"
#include "core/reason.h"

struct bindery_transaction;

struct bindery_call {
	refcount_t refs;

	/* Fixed once sent. Both pointers own a reference. */
	struct bindery_thread *caller;
	struct bindery_transaction *parent;	/* what the caller was serving; next on its stack */
	unsigned int depth;
	struct bindery_priority priority;

	/* The caller's side. */
	struct bindery_transaction *reply;
	struct bindery_outcome failure;
	bool answered;

	/* The callee's side. */
	bool accepted;				/* it has left the queue */
	struct bindery_loan loan;
	struct bindery_transaction *below;	/* next on the callee's stack */
};

enum bindery_reason bindery_call_check(struct bindery_thread *thread);
void bindery_call_begin(struct bindery_thread *thread, struct bindery_transaction *call);
void bindery_call_withdraw(struct bindery_transaction *call);
void bindery_call_queue(struct bindery_transaction *call);

void bindery_call_accept(struct bindery_thread *thread, struct bindery_transaction *call);
struct bindery_transaction *bindery_call_being_served(struct bindery_thread *thread);
void bindery_call_leave(struct bindery_thread *thread);
void bindery_call_answer(struct bindery_transaction *call, struct bindery_transaction *reply,
			 struct bindery_outcome failure);
void bindery_reject(struct bindery_transaction *txn, enum bindery_reason reason);

void bindery_call_put(struct bindery_transaction *call);
void bindery_call_abandon(struct bindery_transaction *call);
void bindery_call_unwind(struct bindery_thread *thread);
struct bindery_transaction *bindery_call_next(const struct bindery_thread *thread,
					      const struct bindery_transaction *call);

#endif /* BINDERY_CALL_H */
