/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A thread serves a call at its caller's priority, or at its node's minimum if
 * that is higher, and only so far as its own limits would have let it go.
 *
 * A nice value is cheaper to change while its thread sleeps, so the caller that
 * wakes one gives it an advance. Before that thread sleeps again or leaves the
 * driver, it makes the advance part of a call's loan, or else repays it.
 */
#ifndef BINDERY_PRIORITY_H
#define BINDERY_PRIORITY_H

#include <linux/sched.h>

struct bindery_node;

struct bindery_priority {
	s8 nice;
	u8 policy;
	u8 realtime;		/* zero unless the policy is a real-time one */
	bool reset_on_fork;
};

/* What a thread was given for one transaction, and what it had before. */
struct bindery_loan {
	u64 timer_slack_ns;
	struct bindery_priority unboosted;
	s8 nice_before;
	s8 nice;
	bool boosted;
};

static inline struct bindery_priority bindery_priority_current(void)
{
	return (struct bindery_priority) {
		.nice = task_nice(current),
		.policy = current->policy,
		.realtime = current->rt_priority,
		.reset_on_fork = current->sched_reset_on_fork,
	};
}

static inline struct bindery_loan bindery_no_loan(void)
{
	return (struct bindery_loan) { .nice_before = task_nice(current), .nice = task_nice(current) };
}

static inline bool bindery_loan_is_of_nice(const struct bindery_loan *loan)
{
	return loan->nice != loan->nice_before;
}

bool bindery_priority_advance(struct bindery_loan *advance, struct task_struct *sleeper,
			      const struct bindery_node *node, const struct bindery_priority *caller);
void bindery_priority_borrow(struct bindery_loan *loan, struct bindery_loan *advance,
			     const struct bindery_node *node, const struct bindery_priority *caller);
void bindery_priority_repay_nice(const struct bindery_loan *loan);
void bindery_priority_repay_boost(struct bindery_loan *loan);
void bindery_priority_repay(struct bindery_loan *loan);
void bindery_priority_set_nice(int nice);

#endif /* BINDERY_PRIORITY_H */
