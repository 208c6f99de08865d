// SPDX-License-Identifier: GPL-2.0
/* Passes each of the core's events on to the tracepoints, the logs and netlink. */

#include <linux/printk.h>

#include "core/events.h"
#include "core/transaction.h"
#include "inspect/netlink.h"
#include "inspect/pids.h"
#include "inspect/trace.h"
#include "inspect/transaction_log.h"

void bindery_event_sent(const struct bindery_transaction *txn)
{
	if (txn->envelope.kind == BINDERY_REPLY)
		trace_bindery_reply(txn->to, &txn->envelope, BINDERY_REASON_NONE);
	else
		trace_bindery_send(txn->to, &txn->envelope, BINDERY_REASON_NONE);
	bindery_log_sent(txn->to->context, &txn->envelope);
}

void bindery_event_failed(const struct bindery_process *proc,
			  const struct bindery_envelope *envelope, enum bindery_reason reason)
{
	trace_bindery_failure(proc, envelope, reason);
	bindery_log_failed(proc->context, envelope, reason);
	bindery_netlink_report(proc->context, envelope, bindery_reason_code(reason));

	/* Peers die and freeze, and callers give up, in the ordinary course of things. */
	if (bindery_reason_code(reason) == BR_FAILED_REPLY && reason != BINDERY_REASON_TIMED_OUT &&
	    reason != BINDERY_REASON_CANCELLED)
		pr_info_ratelimited("%d:%d: %s %u to %d failed: %s: %s\n", envelope->from_pid,
				    envelope->from_tid, bindery_kind_name(envelope->kind),
				    envelope->id, envelope->to_pid, bindery_reason_name(reason),
				    bindery_reason_text(reason));
}

void bindery_event_warned(const struct bindery_process *to, const struct bindery_envelope *envelope,
			  u32 code)
{
	bindery_netlink_report(to->context, envelope, code);
}

void bindery_event_refused(const struct bindery_process *proc, enum bindery_reason reason)
{
	pr_info_ratelimited("%d:%d: refused: %s: %s\n", proc->pid, task_pid_nr(current),
			    bindery_reason_name(reason), bindery_reason_text(reason));
}

void bindery_event_died(const struct bindery_process *proc)
{
	trace_bindery_death(proc, proc->freeze.frozen);
	bindery_pids_remember(proc);
}

void bindery_event_frozen(const struct bindery_process *proc, bool frozen)
{
	trace_bindery_freeze(proc, frozen);
}

void bindery_event_wanted_step(const struct bindery_transaction *txn, enum bindery_step step)
{
	switch (step) {
	case BINDERY_STEP_RESERVED:
		trace_bindery_buffer_alloc(txn);
		bindery_event_detail(reserved, txn);
		break;
	case BINDERY_STEP_DELIVERED:
		trace_bindery_deliver(txn->to, &txn->envelope, BINDERY_REASON_NONE);
		bindery_event_detail(delivered, txn);
		break;
	case BINDERY_STEP_DEFERRED:
		trace_bindery_defer(txn->to, &txn->envelope, BINDERY_REASON_NONE);
		break;
	case BINDERY_STEP_RELEASED:
		trace_bindery_buffer_free(txn);
		break;
	}
}
