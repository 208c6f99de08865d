// SPDX-License-Identifier: GPL-2.0
#include "core/call.h"
#include "core/events.h"
#include "core/limits.h"
#include "core/thread.h"
#include "core/transaction.h"

/* The call under @call on @thread's stack. */
struct bindery_transaction *bindery_call_next(const struct bindery_thread *thread,
					      const struct bindery_transaction *call)
{
	return call->call.caller == thread ? call->call.parent : call->call.below;
}

static bool is_serving(const struct bindery_thread *thread, const struct bindery_transaction *call)
{
	return call->call.caller != thread && call->call.accepted;
}

static bool has_unread_reply(struct bindery_thread *thread)
{
	struct bindery_work *next = list_first_entry_or_null(&thread->todo, typeof(*next), entry);

	return !thread->is_complete && next && next->type == BINDERY_WORK_ANSWER &&
	       bindery_work_transaction(next)->call.reply;
}

/* Whether @thread may make a call. If so, only the thread itself can now change its stack. */
enum bindery_reason bindery_call_check(struct bindery_thread *thread)
{
	enum bindery_reason reason = BINDERY_REASON_NONE;
	const struct bindery_transaction *top;

	spin_lock(&thread->proc->lock);
	top = thread->stack;
	if (has_unread_reply(thread) || (top && top->call.caller == thread))
		reason = BINDERY_REASON_CALL_IN_PROGRESS;
	else if (top && !top->call.accepted)
		reason = BINDERY_REASON_UNREAD_CALL;
	else if (top && top->call.depth + 1 >= READ_ONCE(bindery_limits.nesting))
		reason = BINDERY_REASON_NESTING_LIMIT;
	spin_unlock(&thread->proc->lock);
	return reason;
}

/* Puts @call on its caller's stack, and takes a reference for each side. */
void bindery_call_begin(struct bindery_thread *thread, struct bindery_transaction *call)
{
	struct bindery_transaction *parent = thread->stack;

	lockdep_assert_held(&thread->proc->lock);

	if (parent)
		refcount_inc(&parent->call.refs);
	call->call_is_open = true;
	call->call = (struct bindery_call) {
		.refs = REFCOUNT_INIT(2),
		.caller = bindery_thread_get(thread),
		.parent = parent,
		.depth = parent ? parent->call.depth + 1 : 0,
		.priority = bindery_priority_current(),
	};
	thread->stack = call;
}

/* Takes back a call that was never queued. The caller's reference is left. */
void bindery_call_withdraw(struct bindery_transaction *call)
{
	lockdep_assert_held(&call->call.caller->proc->lock);

	call->call.caller->stack = call->call.parent;
	refcount_set(&call->call.refs, 1);
}

/* A loop, because a call may hold the last reference to a long chain of parents. */
void bindery_call_put(struct bindery_transaction *call)
{
	while (call && refcount_dec_and_test(&call->call.refs)) {
		struct bindery_transaction *parent = call->call.parent;

		bindery_thread_put(call->call.caller);
		bindery_transaction_close_call(call);
		call = parent;
	}
}

static void push(struct bindery_thread *callee, struct bindery_transaction *call)
{
	call->call.below = callee->stack;
	callee->stack = call;
	WRITE_ONCE(call->envelope.to_tid, callee->tid);
}

/* The thread of the receiver, if any, that is waiting for the chain that led to @call. */
static struct bindery_thread *find_waiter(const struct bindery_transaction *call)
{
	const struct bindery_transaction *link;

	for (link = call->call.parent; link; link = link->call.parent) {
		struct bindery_thread *caller = link->call.caller;

		if (caller->proc == call->to && !caller->dead && caller->stack == link)
			return caller;
	}
	return NULL;
}

void bindery_call_queue(struct bindery_transaction *call)
{
	struct bindery_thread *waiter;

	lockdep_assert_held(&call->to->lock);

	waiter = find_waiter(call);
	if (waiter) {
		/* On the stack at once, so that no answer can get in ahead of it. */
		push(waiter, call);
		bindery_queue_to_thread(waiter, &call->work, BINDERY_WAKE_SYNC);
	} else {
		bindery_queue_to_process(call->to, &call->work, BINDERY_WAKE_SYNC);
	}
}

void bindery_call_accept(struct bindery_thread *thread, struct bindery_transaction *call)
{
	lockdep_assert_held(&thread->proc->lock);

	if (thread->stack != call)
		push(thread, call);
	call->call.accepted = true;
}

/* Return: the call that a reply from @thread would answer, or NULL. */
struct bindery_transaction *bindery_call_being_served(struct bindery_thread *thread)
{
	struct bindery_transaction *call;

	spin_lock(&thread->proc->lock);
	call = thread->stack;
	if (call && !is_serving(thread, call))
		call = NULL;
	spin_unlock(&thread->proc->lock);
	return call;
}

static void queue_answer_if_due(struct bindery_thread *thread)
{
	struct bindery_transaction *top = thread->stack;

	lockdep_assert_held(&thread->proc->lock);

	if (!top || top->call.caller != thread || !top->call.answered)
		return;
	thread->stack = top->call.parent;
	top->work.type = BINDERY_WORK_ANSWER;
	bindery_queue_to_thread(thread, &top->work, BINDERY_WAKE_SYNC);
}

/* Takes the call being served off @thread's stack. The thread has yet to answer it. */
void bindery_call_leave(struct bindery_thread *thread)
{
	thread->stack = thread->stack->call.below;
	bindery_transaction_settled(thread->proc);
	queue_answer_if_due(thread);
}

static void drop_undelivered(struct bindery_transaction *txn, enum bindery_reason reason)
{
	bindery_event_failed(txn->to, &txn->envelope, reason);
	bindery_buffer_drop(txn);
}

/* Passes on @reply, or if it is NULL, @failure. Spends the callee's reference and the reply. */
void bindery_call_answer(struct bindery_transaction *call, struct bindery_transaction *reply,
			 struct bindery_outcome failure)
{
	struct bindery_thread *caller = call->call.caller;
	struct bindery_process *proc = caller->proc;
	bool is_awaited;

	spin_lock(&proc->lock);
	is_awaited = !caller->dead;
	if (is_awaited) {
		call->call.reply = reply;
		call->call.failure = failure;
		call->call.answered = true;
		if (reply)
			proc->outstanding++;
		queue_answer_if_due(caller);
	}
	spin_unlock(&proc->lock);

	if (!is_awaited && reply)
		drop_undelivered(reply, bindery_reason_for_exit(proc));
	bindery_call_put(call);
}

static void fail(struct bindery_transaction *call, enum bindery_reason reason)
{
	bindery_call_answer(call, NULL,
			    (struct bindery_outcome) { .id = call->envelope.id, .reason = reason });
}

/* Fails any transaction that has left its queue, and any stack, without being delivered. */
void bindery_reject(struct bindery_transaction *txn, enum bindery_reason reason)
{
	bool is_call = txn->envelope.kind == BINDERY_CALL;

	drop_undelivered(txn, reason);
	if (is_call)
		fail(txn, reason);
}

/* Spends the reference of a caller that is dead, and drops any reply that it left unread. */
void bindery_call_abandon(struct bindery_transaction *call)
{
	struct bindery_transaction *reply = call->call.reply;

	if (reply) {
		spin_lock(&reply->to->lock);
		bindery_transaction_settled(reply->to);
		spin_unlock(&reply->to->lock);
		drop_undelivered(reply, bindery_reason_for_exit(reply->to));
	}
	bindery_call_put(call);
}

/* Empties the stack of a dead thread. */
void bindery_call_unwind(struct bindery_thread *thread)
{
	enum bindery_reason reason = bindery_reason_for_exit(thread->proc);
	bool task_lives_on = thread->task == task_pid(current);
	struct bindery_transaction *call;

	while ((call = thread->stack)) {
		bool was_serving = is_serving(thread, call);

		spin_lock(&thread->proc->lock);
		thread->stack = bindery_call_next(thread, call);
		if (was_serving)
			bindery_transaction_settled(thread->proc);
		spin_unlock(&thread->proc->lock);

		/* A nested call that is still unread is answered from the queue. */
		if (call->call.caller == thread) {
			bindery_call_abandon(call);
		} else if (was_serving) {
			if (task_lives_on)
				bindery_priority_repay_boost(&call->call.loan);
			bindery_event_failed(thread->proc, &call->envelope, reason);
			fail(call, reason);
		}
	}
	if (task_lives_on)
		bindery_priority_repay_boost(&thread->oneway_loan);
}
