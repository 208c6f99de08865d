/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the core and the protocol say what happened. They know nothing of who listens: inspect/
 * defines what is declared here, and nothing else of a higher folder is ever named below it.
 * An event is a direct call at most, and one that only a tracer wants is a no-op until then.
 */
#ifndef BINDERY_EVENTS_H
#define BINDERY_EVENTS_H

#include <linux/jump_label.h>
#include <linux/percpu.h>
#include <uapi/binder.h>
#include <uapi/bindery.h>

struct bindery_envelope;
struct bindery_process;
struct bindery_referent;
struct bindery_transaction;

/* @txn is complete, and about to be queued. */
void bindery_event_sent(const struct bindery_transaction *txn);
/* Once for every transaction that fails. @proc is either party. May sleep. */
void bindery_event_failed(const struct bindery_process *proc,
			  const struct bindery_envelope *envelope, enum bindery_reason reason);
/* A oneway call was accepted, but its sender gets the warning @code. May sleep. */
void bindery_event_warned(const struct bindery_process *to, const struct bindery_envelope *envelope,
			  u32 code);
/* Something other than a transaction, to the calling task. */
void bindery_event_refused(const struct bindery_process *proc, enum bindery_reason reason);
void bindery_event_died(const struct bindery_process *proc);
void bindery_event_frozen(const struct bindery_process *proc, bool frozen);

enum bindery_step {
	BINDERY_STEP_RESERVED,
	BINDERY_STEP_DELIVERED,
	BINDERY_STEP_DEFERRED,
	BINDERY_STEP_RELEASED,
};

DECLARE_STATIC_KEY_FALSE(bindery_steps_are_wanted);
void bindery_event_wanted_step(const struct bindery_transaction *txn, enum bindery_step step);

static __always_inline void bindery_event_step(const struct bindery_transaction *txn,
					       enum bindery_step step)
{
	if (static_branch_unlikely(&bindery_steps_are_wanted))
		bindery_event_wanted_step(txn, step);
}

/* What only the in-tree driver's tracepoints want. In a build without those, these are no code. */
void bindery_detail_addressed(const struct bindery_envelope *envelope);
void bindery_detail_reserved(const struct bindery_transaction *txn);
/* @type is the sender's. Each handle is meaningful only on a side that does not own the object. */
void bindery_detail_object(const struct bindery_transaction *txn,
			   const struct bindery_referent *referent, u32 type, u32 from, u32 to);
void bindery_detail_file(const struct bindery_transaction *txn, u32 fd, u32 offset);
void bindery_detail_delivered(const struct bindery_transaction *txn);
void bindery_detail_freed(const struct bindery_transaction *txn);
void bindery_detail_dropped(const struct bindery_transaction *txn);
void bindery_detail_superseded(const struct bindery_transaction *txn);
void bindery_detail_ended(const struct bindery_transaction *txn);
void bindery_detail_code(u32 code);

#define bindery_event_detail(name, ...)							\
	do {										\
		if (BINDERY_HAS_UPSTREAM_TRACE &&					\
		    static_branch_unlikely(&bindery_steps_are_wanted))			\
			bindery_detail_##name(__VA_ARGS__);				\
	} while (0)

/* These two come too often for a call, so they are only tallied. */
struct bindery_tally {
	unsigned long commands[_IOC_NR(BC_BINDERY_QUIET_REPLY) + 1];
	unsigned long returns[_IOC_NR(BR_BINDERY_REPLY_FAILED) + 1];
};

DECLARE_PER_CPU(struct bindery_tally, bindery_tally);

static inline void bindery_event_command(u32 code)
{
	this_cpu_inc(bindery_tally.commands[_IOC_NR(code)]);
	bindery_event_detail(code, code);
}

static inline void bindery_event_return(u32 code)
{
	this_cpu_inc(bindery_tally.returns[_IOC_NR(code)]);
	bindery_event_detail(code, code);
}

#endif /* BINDERY_EVENTS_H */
