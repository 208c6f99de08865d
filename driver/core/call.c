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

bool bindery_call_is_served_by(const struct bindery_transaction *call,
			       const struct bindery_thread *thread)
{
	return call->call.caller != thread && call->call.stage == BINDERY_CALL_ACCEPTED;
}

static bool has_unread_reply(struct bindery_thread *thread)
{
	struct bindery_work *next = list_first_entry_or_null(&thread->todo, typeof(*next), entry);

	return !thread->completes && !thread->completes_later && next &&
	       next->type == BINDERY_WORK_ANSWER && bindery_work_transaction(next)->call.reply;
}

static bool is_too_deep(const struct bindery_transaction *top)
{
	return top && top->call.depth + 1 >= READ_ONCE(bindery_limits.nesting);
}

/* Whether @thread may make a call. If so, only the thread itself can now change its stack. */
enum bindery_reason bindery_call_check(struct bindery_thread *thread)
{
	enum bindery_reason reason = BINDERY_REASON_NONE;
	const struct bindery_transaction *top;

	if (likely(!thread->calls_awaited && !is_too_deep(thread->stack)))
		return reason;

	spin_lock(&thread->proc->lock);
	top = thread->stack;
	if (has_unread_reply(thread) || (top && top->call.caller == thread))
		reason = BINDERY_REASON_CALL_IN_PROGRESS;
	else if (top && top->call.stage != BINDERY_CALL_ACCEPTED)
		reason = BINDERY_REASON_UNREAD_CALL;
	else if (is_too_deep(top))
		reason = BINDERY_REASON_NESTING_LIMIT;
	spin_unlock(&thread->proc->lock);
	return reason;
}

/* Opens @call, with a reference for each side. Unless it is detached, it goes on the stack. */
void bindery_call_begin(struct bindery_thread *thread, struct bindery_transaction *call)
{
	lockdep_assert_held(&thread->proc->lock);

	call->call_is_open = true;
	call->call = (struct bindery_call) {
		.refs = REFCOUNT_INIT(2),
		.from = thread->proc,
		.priority = bindery_priority_current(),
	};
	if (call->envelope.is_detached) {
		bindery_process_get(thread->proc);
		return;
	}

	call->call.caller = bindery_thread_get(thread);
	thread->calls_awaited++;
	if (thread->stack) {
		call->call.parent = thread->stack;
		call->call.depth = thread->stack->call.depth + 1;
		refcount_inc(&thread->stack->call.refs);
	}
	thread->stack = call;
}

/* A loop, because a call may hold the last reference to a long chain of parents. */
void bindery_call_put(struct bindery_transaction *call)
{
	while (call && refcount_dec_and_test(&call->call.refs)) {
		struct bindery_transaction *parent = call->call.parent;

		if (call->call.caller)
			bindery_thread_put(call->call.caller);
		else
			bindery_process_put(call->call.from);
		bindery_transaction_close_call(call);
		call = parent;
	}
}

/* From here no answer is taken, and the call can neither time out nor be cancelled. */
void bindery_call_stop_waiting(struct bindery_transaction *call)
{
	struct bindery_process *from = call->call.from;

	lockdep_assert_held(&from->lock);

	if (call->call.answered)
		return;
	WRITE_ONCE(call->call.answered, true);
	if (unlikely(call->call.is_timed)) {
		bindery_key_remove(&from->extended->deadline, &call->keys.deadline);
		call->call.is_timed = false;
	}
	if (!call->call.caller)
		bindery_key_remove(&from->extended->detached, &call->keys.detached);
}

/* Undoes the caller's side of a call that was never queued. The callee's reference is left. */
void bindery_call_take_back(struct bindery_transaction *call)
{
	bindery_call_stop_waiting(call);
	if (call->call.caller) {
		call->call.caller->stack = call->call.parent;
		call->call.caller->calls_awaited--;
	} else {
		call->call.from->extended->in_flight--;
	}
	refcount_dec(&call->call.refs);
}

void bindery_call_push(struct bindery_thread *thread, struct bindery_transaction *call)
{
	call->call.below = thread->stack;
	thread->stack = call;
	WRITE_ONCE(call->envelope.to_tid, thread->tid);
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

static void queue_to_waiter(struct bindery_thread *waiter, struct bindery_transaction *call)
{
	/* On the stack at once, so that no answer can get in ahead of it. */
	call->call.callee = waiter;
	bindery_call_push(waiter, call);
	bindery_queue_to_thread(waiter, &call->work, BINDERY_WAKE_SYNC);
}

static void stop_following(struct bindery_transaction *call)
{
	call->call.follows->call.follower = NULL;
	call->call.follows = NULL;
}

/* Takes an incoming call off the top of @thread's stack. */
void bindery_call_pop(struct bindery_thread *thread)
{
	struct bindery_transaction *top = thread->stack->call.below;

	thread->stack = top;
	if (likely(!top || top->call.caller != thread))
		return;
	if (top->call.follower && !top->call.answered) {
		struct bindery_transaction *callback = top->call.follower;

		stop_following(callback);
		list_del(&callback->work.entry);
		queue_to_waiter(thread, callback);
	}
	queue_answer_if_due(thread);
}

/*
 * The receiver's own call, if any, in the chain that led to @call. A call that has been given
 * up ends the chain. One whose thread is waiting for it is better than one whose thread is busy.
 */
static struct bindery_transaction *find_origin(const struct bindery_transaction *call)
{
	struct bindery_transaction *link, *busy = NULL;

	for (link = call->call.parent; link && !READ_ONCE(link->call.answered);
	     link = link->call.parent) {
		const struct bindery_thread *caller = link->call.caller;

		if (!caller || caller->proc != call->to || caller->dead)
			continue;
		if (caller->stack == link)
			return link;
		busy = busy ?: link;
	}
	return busy;
}

/*
 * The process's queue has one detached call of each sender at a time, so a client with thousands
 * in flight gets the same turn as one with a single call.
 */
static void send_next_detached(struct bindery_process *to, struct bindery_account *account)
{
	struct bindery_work *next = list_first_entry_or_null(&account->detached, typeof(*next), entry);

	account->has_detached_ahead = next;
	if (!next)
		return;
	list_del(&next->entry);
	bindery_work_transaction(next)->call.is_ahead = true;
	bindery_queue_to_process(to, next, BINDERY_WAKE);
}

void bindery_call_queue(struct bindery_transaction *call)
{
	struct bindery_account *account = call->buffer.account;
	struct bindery_transaction *origin = find_origin(call);
	struct bindery_thread *idle;

	lockdep_assert_held(&call->to->lock);

	call->call.stage = BINDERY_CALL_QUEUED;
	if (account) {
		list_add_tail(&call->work.entry, &account->detached);
		if (!account->has_detached_ahead)
			send_next_detached(call->to, account);
		return;
	}
	if (origin && origin->call.caller->stack == origin) {
		queue_to_waiter(origin->call.caller, call);
		return;
	}

	/* That thread is still in a callback that was given up, and there may be no other. */
	if (unlikely(origin)) {
		if (origin->call.follower)
			stop_following(origin->call.follower);
		origin->call.follower = call;
		call->call.follows = origin;
	}

	/* A call with another nice value stays with the thread that it wakes, to hold up no other. */
	idle = origin ? NULL : bindery_next_to_wake(call->to);
	if (idle && idle->has_room &&
	    bindery_priority_advance(&idle->advance, idle->sleeper.private, call->buffer.target,
				     &call->call.priority))
		bindery_queue_to_thread(idle, &call->work, BINDERY_WAKE_SYNC);
	else
		bindery_queue_to_process(call->to, &call->work, BINDERY_WAKE_SYNC);
}

/* For a call that has just left its queue. With no @accepter, the caller must reject it. */
void bindery_call_dequeue(struct bindery_transaction *call, struct bindery_thread *accepter)
{
	lockdep_assert_held(&call->to->lock);

	if (unlikely(call->call.follows))
		stop_following(call);
	if (call->call.is_ahead)
		send_next_detached(call->to, call->buffer.account);
	call->call.stage = accepter ? BINDERY_CALL_ACCEPTED : BINDERY_CALL_REJECTED;
	if (accepter && accepter->stack != call)
		bindery_call_push(accepter, call);
}

/* Return: the call that a reply from @thread would answer, or NULL. */
struct bindery_transaction *bindery_call_being_served(struct bindery_thread *thread)
{
	struct bindery_transaction *call;

	if (likely(!thread->calls_awaited))
		return thread->stack;

	spin_lock(&thread->proc->lock);
	call = thread->stack;
	if (call && !bindery_call_is_served_by(call, thread))
		call = NULL;
	spin_unlock(&thread->proc->lock);
	return call;
}

/* Takes the call being served off @thread's stack. The thread has yet to answer it. */
void bindery_call_leave(struct bindery_thread *thread)
{
	bindery_transaction_settled(thread->proc);
	bindery_call_pop(thread);
}

/* Only a hint, without the lock of the caller's process. */
bool bindery_call_is_awaited(const struct bindery_transaction *call)
{
	const struct bindery_thread *caller = call->call.caller;

	return !READ_ONCE(call->call.answered) &&
	       !(caller ? READ_ONCE(caller->dead) : READ_ONCE(call->call.from->dead));
}

/* Return: whether the caller was still waiting. If so, it now has @reply. */
static __always_inline bool pass_on(struct bindery_transaction *call,
				    struct bindery_transaction *reply,
				    struct bindery_outcome failure)
{
	struct bindery_process *from = call->call.from;
	bool is_awaited;

	spin_lock(&from->lock);
	is_awaited = bindery_call_is_awaited(call);
	if (is_awaited) {
		bindery_call_stop_waiting(call);
		call->call.reply = reply;
		call->call.failure = failure;
		if (reply)
			from->outstanding++;
		if (call->call.caller) {
			queue_answer_if_due(call->call.caller);
		} else {
			call->work.type = BINDERY_WORK_ANSWER;
			bindery_queue_to_process(from, &call->work, BINDERY_WAKE);
		}
	}
	spin_unlock(&from->lock);
	return is_awaited;
}

static void drop_undelivered(struct bindery_transaction *txn, enum bindery_reason reason)
{
	bindery_event_failed(txn->to, &txn->envelope, reason);
	bindery_buffer_drop(txn);
}

/*
 * Passes on @reply, or if it is NULL, @failure. Spends the callee's reference and the reply.
 * Return: why the reply was dropped, if it was.
 */
enum bindery_reason bindery_call_answer(struct bindery_transaction *call,
					struct bindery_transaction *reply,
					struct bindery_outcome failure)
{
	enum bindery_reason reason = BINDERY_REASON_NONE;

	if (!pass_on(call, reply, failure) && reply) {
		reason = bindery_reason_for_exit(reply->to);
		drop_undelivered(reply, reason);
	}
	bindery_call_put(call);
	return reason;
}

static void answer_with(struct bindery_transaction *call, enum bindery_reason reason)
{
	bindery_call_answer(call, NULL,
			    (struct bindery_outcome) { .id = call->envelope.id, .reason = reason });
}

/* For an accepted call that the callee will never answer. */
void bindery_call_fail(struct bindery_transaction *call, enum bindery_reason reason)
{
	bindery_event_failed(call->to, &call->envelope, reason);
	answer_with(call, reason);
}

/* Fails any transaction that has left its queue, and any stack, without being delivered. */
void bindery_reject(struct bindery_transaction *txn, enum bindery_reason reason)
{
	bool is_call = txn->envelope.kind == BINDERY_CALL;

	drop_undelivered(txn, reason);
	if (is_call)
		answer_with(txn, reason);
}

static void withdraw(struct bindery_transaction *call)
{
	struct bindery_thread *callee = call->call.callee;

	list_del_init(&call->work.entry);
	bindery_call_dequeue(call, NULL);
	bindery_transaction_settled(call->to);
	/* A dead thread's stack is being unwound, and its calls get no more answers. */
	if (callee && !callee->dead)
		bindery_call_pop(callee);
	else if (callee && callee->stack == call)
		callee->stack = call->call.below;
}

/* Ends the caller's wait, unless an answer is on its way. The task has a reference of its own. */
void bindery_call_give_up(struct bindery_transaction *call, enum bindery_reason reason)
{
	const struct bindery_outcome failure = { call->envelope.id, reason, .was_delivered = true };
	struct bindery_envelope envelope;
	enum bindery_call_stage stage;

	spin_lock(&call->to->lock);
	stage = call->call.stage;
	if (stage == BINDERY_CALL_SENDING)
		call->call.given_up = reason;
	else if (stage == BINDERY_CALL_QUEUED)
		withdraw(call);
	/* The callee's threads may yet pass it between them. */
	envelope = call->envelope;
	spin_unlock(&call->to->lock);

	if (stage == BINDERY_CALL_QUEUED)
		bindery_reject(call, reason);
	else if (stage == BINDERY_CALL_ACCEPTED && pass_on(call, NULL, failure))
		bindery_event_failed(call->to, &envelope, reason);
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

/* Empties the stack of a dead thread. A nested call that is still unread is left to its queue. */
void bindery_call_unwind(struct bindery_thread *thread)
{
	enum bindery_reason reason = bindery_reason_for_exit(thread->proc);
	bool task_lives_on = thread->task == task_pid(current);
	struct bindery_transaction *call;

	do {
		bool was_calling, was_serving;

		spin_lock(&thread->proc->lock);
		call = thread->stack;
		was_calling = call && call->call.caller == thread;
		was_serving = call && bindery_call_is_served_by(call, thread);
		if (call)
			thread->stack = bindery_call_next(thread, call);
		if (was_calling)
			bindery_call_stop_waiting(call);
		if (was_serving)
			bindery_transaction_settled(thread->proc);
		spin_unlock(&thread->proc->lock);

		if (was_calling)
			bindery_call_abandon(call);
		if (was_serving && task_lives_on)
			bindery_priority_repay_boost(&call->call.loan);
		if (was_serving)
			bindery_call_fail(call, reason);
	} while (call);
	if (task_lives_on)
		bindery_priority_repay_boost(&thread->oneway_loan);
}
