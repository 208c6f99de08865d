// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>
#include <linux/cgroup.h>
#include <linux/cred.h>
#include <linux/sched/signal.h>
#include <uapi/linux/sched/types.h>

#include "base/compat.h"
#include "core/node.h"
#include "core/priority.h"

static bool may_exceed_limits(void)
{
	return ns_capable_noaudit(&init_user_ns, CAP_SYS_NICE);
}

/* Return: more than MAX_NICE if RLIMIT_NICE allows none. */
static int best_allowed_nice(const struct task_struct *task)
{
	return rlimit_to_nice(min_t(unsigned long, task_rlimit(task, RLIMIT_NICE), NICE_WIDTH));
}

/* Goes as far towards @nice as RLIMIT_NICE allows. With no allowance, nothing changes. */
void bindery_priority_set_nice(int nice)
{
	int now = task_nice(current), best;

	if (likely(nice == now))
		return;
	best = best_allowed_nice(current);
	if (nice < best && !may_exceed_limits()) {
		if (best > MAX_NICE)
			return;
		/* A thread that is past its limit may stay there. */
		nice = max(nice, min(best, now));
	}
	set_user_nice(current, nice);
}

static int set_policy(const struct bindery_priority *priority)
{
	const struct sched_attr attr = {
		.size = sizeof(attr),
		.sched_policy = priority->policy,
		.sched_flags = priority->reset_on_fork ? SCHED_FLAG_RESET_ON_FORK : 0,
		.sched_nice = task_nice(current),
		.sched_priority = priority->realtime,
		.sched_runtime = bindery_custom_slice(current),
	};

	return sched_setattr_nocheck(current, &attr);
}

/* With group scheduling, a group may have no real-time budget: a boosted task would never run. */
static bool may_lack_budget(void)
{
	bool is_in_group = false;

#ifdef CONFIG_RT_GROUP_SCHED
	rcu_read_lock();
	is_in_group = task_css(current, cpu_cgrp_id)->parent;
	rcu_read_unlock();
#endif
	return is_in_group && !current->rt_priority;
}

/* To the scheduler, leaving SCHED_IDLE is a rise to the thread's nice value. */
static bool must_stay_idle(void)
{
	return current->policy == SCHED_IDLE && task_nice(current) < best_allowed_nice(current) &&
	       !may_exceed_limits();
}

/* Only ever raises. The scheduler checks nothing for us. Return: whether it did. */
static bool boost(struct bindery_priority wanted)
{
	if (wanted.realtime > rlimit(RLIMIT_RTPRIO) && !may_exceed_limits())
		wanted.realtime = rlimit(RLIMIT_RTPRIO);
	if (wanted.realtime <= current->rt_priority || current->policy == SCHED_DEADLINE ||
	    must_stay_idle() || may_lack_budget())
		return false;
	/* A child has no call to serve, and nobody to take the boost back. */
	wanted.reset_on_fork = true;
	return !set_policy(&wanted);
}

static bool has_realtime_policy(const struct bindery_node *node)
{
	int policy = bindery_node_policy(node);

	return policy == SCHED_FIFO || policy == SCHED_RR;
}

static noinline void borrow_realtime(struct bindery_loan *loan, const struct bindery_node *node,
				     const struct bindery_priority *caller)
{
	struct bindery_priority wanted = { .policy = bindery_node_policy(node) };

	if (has_realtime_policy(node))
		wanted.realtime = clamp(bindery_node_priority(node), 0, MAX_RT_PRIO - 1);
	if (caller && node->flags & FLAT_BINDER_FLAG_INHERIT_RT &&
	    caller->realtime > wanted.realtime)
		wanted = *caller;
	loan->unboosted = bindery_priority_current();
	loan->timer_slack_ns = current->timer_slack_ns;
	loan->boosted = wanted.realtime && boost(wanted);
}

static int nice_to_serve(const struct bindery_node *node, int nice)
{
	int minimum = bindery_node_priority(node);

	return minimum < nice && minimum >= MIN_NICE && !has_realtime_policy(node) ? minimum : nice;
}

/* Return: whether the call asks for another nice value, be it given now or not. */
bool bindery_priority_advance(struct bindery_loan *advance, struct task_struct *sleeper,
			      const struct bindery_node *node, const struct bindery_priority *caller)
{
	int before = task_nice(sleeper), nice = nice_to_serve(node, caller->nice);

	if (likely(nice == before))
		return false;
	/* A thread that may go only part of the way sees to that itself. */
	if (nice >= best_allowed_nice(sleeper) || has_capability_noaudit(sleeper, CAP_SYS_NICE)) {
		advance->nice_before = before;
		advance->nice = nice;
		set_user_nice(sleeper, nice);
	}
	return true;
}

/* Return: whether @advance was just what is wanted, and has become @loan. */
static noinline bool settle_advance(struct bindery_loan *loan, struct bindery_loan *advance,
				    const struct bindery_node *node,
				    const struct bindery_priority *caller)
{
	if (!caller || advance->nice != nice_to_serve(node, caller->nice) ||
	    advance->nice != task_nice(current)) {
		bindery_priority_repay(advance);
		return false;
	}
	loan->nice_before = advance->nice_before;
	loan->nice = advance->nice;
	advance->nice = advance->nice_before;
	return true;
}

static void borrow_nice(struct bindery_loan *loan, const struct bindery_node *node,
			const struct bindery_priority *caller)
{
	int before = task_nice(current), nice = nice_to_serve(node, caller ? caller->nice : before);

	loan->nice_before = before;
	loan->nice = before;
	if (unlikely(nice != before)) {
		bindery_priority_set_nice(nice);
		loan->nice = task_nice(current);
	}
}

/* @caller is NULL for a oneway call, which has nobody waiting to lend a priority. */
void bindery_priority_borrow(struct bindery_loan *loan, struct bindery_loan *advance,
			     const struct bindery_node *node, const struct bindery_priority *caller)
{
	if (likely(!bindery_loan_is_of_nice(advance)) || !settle_advance(loan, advance, node, caller))
		borrow_nice(loan, node, caller);
	if (unlikely(node->flags &
		     (FLAT_BINDER_FLAG_SCHED_POLICY_MASK | FLAT_BINDER_FLAG_INHERIT_RT)))
		borrow_realtime(loan, node, caller);
}

void bindery_priority_repay_nice(const struct bindery_loan *loan)
{
	if (likely(task_nice(current) == loan->nice_before))
		return;
	/* Undoing our own change needs no right. Undoing somebody else's does. */
	if (task_nice(current) == loan->nice)
		set_user_nice(current, loan->nice_before);
	else
		bindery_priority_set_nice(loan->nice_before);
}

static noinline void unboost(const struct bindery_loan *loan)
{
	/* If somebody has demoted the thread meanwhile, that stands. */
	if (current->rt_priority <= loan->unboosted.realtime)
		return;
	/* The boost cleared it, and the scheduler would put back only the default. */
	if (!current->timer_slack_ns)
		current->timer_slack_ns = loan->timer_slack_ns;
	set_policy(&loan->unboosted);
	/* RLIMIT_RTTIME's count restarts only when a thread wakes as a real-time one. */
	if (!current->rt_priority)
		current->rt.timeout = 0;
}

void bindery_priority_repay_boost(struct bindery_loan *loan)
{
	if (likely(!loan->boosted))
		return;
	loan->boosted = false;
	unboost(loan);
}

/* Undoes whatever of the loan is still in force, and nothing else, however often it is called. */
void bindery_priority_repay(struct bindery_loan *loan)
{
	bindery_priority_repay_boost(loan);
	if (bindery_loan_is_of_nice(loan) && task_nice(current) == loan->nice)
		set_user_nice(current, loan->nice_before);
	loan->nice = loan->nice_before;
}
