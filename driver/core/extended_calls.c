// SPDX-License-Identifier: GPL-2.0
#include <linux/ktime.h>
#include <linux/slab.h>

#include "base/alloc.h"
#include "core/events.h"
#include "core/extended_calls.h"
#include "core/limits.h"
#include "core/transaction.h"

#define LONGEST_TIMER_NS (3600ULL * NSEC_PER_SEC)

#define call_of(key, tree) bindery_key_owner(key, struct bindery_transaction, keys.tree)

/* A timer that is set for earlier is left alone, so most calls never touch it. */
static void set_timer(struct bindery_extended_calls *calls, ktime_t deadline, ktime_t now)
{
	unsigned long delay;

	lockdep_assert_held(&calls->proc->lock);

	if (calls->timer_is_for && calls->timer_is_for <= deadline)
		return;
	calls->timer_is_for = deadline;
	delay = nsecs_to_jiffies(min_t(u64, deadline - now, LONGEST_TIMER_NS));
	/* The timer wheel may be late by an eighth, so aim short and then aim again. */
	mod_delayed_work(system_power_efficient_wq, &calls->timer, delay - delay / 8 + 1);
}

/* Return: a call whose time is up, with a reference, or NULL when the timer is set for the next. */
static struct bindery_transaction *take_expired(struct bindery_extended_calls *calls)
{
	struct bindery_transaction *call = call_of(bindery_key_first(&calls->deadline), deadline);
	ktime_t now = ktime_get();

	calls->timer_is_for = 0;
	if (!call || calls->proc->dead)
		return NULL;
	if (call->keys.deadline.value > now) {
		set_timer(calls, call->keys.deadline.value, now);
		return NULL;
	}
	bindery_key_remove(&calls->deadline, &call->keys.deadline);
	call->call.is_timed = false;
	refcount_inc(&call->call.refs);
	return call;
}

static void expire(struct work_struct *work)
{
	struct bindery_extended_calls *calls = container_of(work, typeof(*calls), timer.work);

	for (;;) {
		struct bindery_transaction *call;

		spin_lock(&calls->proc->lock);
		call = take_expired(calls);
		spin_unlock(&calls->proc->lock);
		if (!call)
			return;
		bindery_call_give_up(call, BINDERY_REASON_TIMED_OUT);
		bindery_call_put(call);
		cond_resched();
	}
}

/* Return: false if memory ran out. */
bool bindery_extended_calls_enable(struct bindery_process *proc)
{
	struct bindery_extended_calls *calls;

	if (bindery_has_extended_calls(proc))
		return true;
	calls = kzalloc(sizeof(*calls), BINDERY_GFP);
	if (!calls)
		return false;
	calls->proc = proc;
	INIT_DELAYED_WORK(&calls->timer, expire);

	spin_lock(&proc->lock);
	if (!proc->extended) {
		WRITE_ONCE(proc->extended, calls);
		calls = NULL;
	}
	spin_unlock(&proc->lock);
	kfree(calls);
	return true;
}

/* bindery_call_begin(), for a call with terms. */
enum bindery_reason bindery_call_begin_on(struct bindery_thread *thread,
					  struct bindery_transaction *call,
					  const struct bindery_call_terms *terms)
{
	struct bindery_extended_calls *calls = thread->proc->extended;

	if (terms->is_detached && calls->in_flight >= READ_ONCE(bindery_limits.in_flight))
		return BINDERY_REASON_IN_FLIGHT_LIMIT;
	bindery_call_begin(thread, call);

	if (terms->is_detached) {
		calls->in_flight++;
		call->keys.detached.value = terms->cookie;
		bindery_key_add(&calls->detached, &call->keys.detached);
	}
	if (terms->is_timed) {
		ktime_t now = ktime_get();

		call->call.is_timed = true;
		call->keys.deadline.value = now + min_t(u64, terms->timeout_ns, KTIME_MAX - now);
		bindery_key_add(&calls->deadline, &call->keys.deadline);
		set_timer(calls, call->keys.deadline.value, now);
	}
	return BINDERY_REASON_NONE;
}

void bindery_call_cancel(struct bindery_process *proc, u64 cookie)
{
	struct bindery_transaction *call;

	spin_lock(&proc->lock);
	call = call_of(bindery_key_find(&proc->extended->detached, cookie), detached);
	if (call)
		refcount_inc(&call->call.refs);
	spin_unlock(&proc->lock);
	if (!call)
		return;
	bindery_call_give_up(call, BINDERY_REASON_CANCELLED);
	bindery_call_put(call);
}

int bindery_call_defer(struct bindery_thread *thread, u64 cookie)
{
	struct bindery_transaction *call = bindery_call_being_served(thread);
	struct bindery_process *proc = thread->proc;

	if (!call)
		return -EINVAL;
	bindery_event_step(call, BINDERY_STEP_DEFERRED);
	bindery_priority_repay_nice(&call->call.loan);
	bindery_priority_repay_boost(&call->call.loan);

	spin_lock(&proc->lock);
	bindery_call_pop(thread);
	WRITE_ONCE(call->envelope.to_tid, 0);
	call->keys.deferred.value = cookie;
	bindery_key_add(&proc->extended->deferred, &call->keys.deferred);
	spin_unlock(&proc->lock);
	return 0;
}

int bindery_call_resume(struct bindery_thread *thread, u64 cookie)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_transaction *call = NULL;

	spin_lock(&proc->lock);
	if (!thread->stack || bindery_call_is_served_by(thread->stack, thread))
		call = call_of(bindery_key_find(&proc->extended->deferred, cookie), deferred);
	if (call) {
		bindery_key_remove(&proc->extended->deferred, &call->keys.deferred);
		bindery_call_push(thread, call);
		call->call.loan = bindery_no_loan();
	}
	spin_unlock(&proc->lock);
	return call ? 0 : -EINVAL;
}

static bool release_one_detached(struct bindery_process *proc)
{
	struct bindery_transaction *call;

	spin_lock(&proc->lock);
	call = call_of(bindery_key_first(&proc->extended->detached), detached);
	if (call)
		bindery_call_stop_waiting(call);
	spin_unlock(&proc->lock);
	if (!call)
		return false;
	bindery_call_give_up(call, BINDERY_REASON_PEER_DEAD);
	bindery_call_put(call);
	return true;
}

static bool release_one_deferred(struct bindery_process *proc)
{
	struct bindery_transaction *call;

	spin_lock(&proc->lock);
	call = call_of(bindery_key_first(&proc->extended->deferred), deferred);
	if (call) {
		bindery_key_remove(&proc->extended->deferred, &call->keys.deferred);
		bindery_transaction_settled(proc);
	}
	spin_unlock(&proc->lock);
	if (call)
		bindery_call_fail(call, BINDERY_REASON_PEER_DEAD);
	return call;
}

/* For a dead process, whose timer is not set again. */
void bindery_extended_calls_release(struct bindery_process *proc)
{
	if (!proc->extended)
		return;
	cancel_delayed_work_sync(&proc->extended->timer);
	while (release_one_detached(proc) || release_one_deferred(proc))
		cond_resched();
}
