// SPDX-License-Identifier: GPL-2.0
#include <linux/printk.h>

#include "envelope.h"
#include "failure.h"
#include "log.h"
#include "netlink.h"
#include "process.h"
#include "thread.h"
#include "trace.h"

#define DESCRIBE(number, name, text) [number] = { #name, text },
static const struct {
	const char *name;
	const char *text;
} descriptions[] = { BINDERY_REASONS(DESCRIBE) };

u32 bindery_reason_code(enum bindery_reason reason)
{
	switch (reason) {
	case BINDERY_REASON_NONE:
		return BR_OK;
	case BINDERY_REASON_NO_CONTEXT_MANAGER:
	case BINDERY_REASON_PEER_DEAD:
	case BINDERY_REASON_PEER_THREAD_EXITED:
	case BINDERY_REASON_PEER_NOT_MAPPED:
		return BR_DEAD_REPLY;
	case BINDERY_REASON_PEER_FROZEN:
		return BR_FROZEN_REPLY;
	default:
		return BR_FAILED_REPLY;
	}
}

/* Where the in-tree driver has the same failure, this is its errno, however odd. */
int bindery_reason_errno(enum bindery_reason reason)
{
	switch (reason) {
	case BINDERY_REASON_NONE:
	case BINDERY_REASON_PEER_FROZEN:
		return 0;
	case BINDERY_REASON_PEER_NOT_MAPPED:
		return -ESRCH;
	case BINDERY_REASON_NO_MEMORY:
	case BINDERY_REASON_FD_INSTALL_FAILED:
		return -ENOMEM;
	case BINDERY_REASON_DENIED:
	case BINDERY_REASON_FDS_NOT_ACCEPTED:
		return -EPERM;
	case BINDERY_REASON_NO_CALL_TO_ANSWER:
	case BINDERY_REASON_CALL_IN_PROGRESS:
	case BINDERY_REASON_UNREAD_CALL:
		return -EPROTO;
	case BINDERY_REASON_BAD_ADDRESS:
	case BINDERY_REASON_OFFSET_ORDER:
	case BINDERY_REASON_DELIVERY_FAULT:
		return -EFAULT;
	case BINDERY_REASON_BAD_FD:
		return -EBADF;
	case BINDERY_REASON_TOO_LARGE:
	case BINDERY_REASON_BUFFER_FULL:
	case BINDERY_REASON_ONEWAY_FULL:
	case BINDERY_REASON_NODE_LIMIT ... BINDERY_REASON_THREAD_LIMIT:
		return -ENOSPC;
	default:
		return -EINVAL;
	}
}

const char *bindery_reason_name(enum bindery_reason reason)
{
	return descriptions[reason].name;
}

/* Why a thread of @proc is gone. */
enum bindery_reason bindery_reason_for_exit(const struct bindery_process *proc)
{
	return READ_ONCE(proc->dead) ? BINDERY_REASON_PEER_DEAD :
				       BINDERY_REASON_PEER_THREAD_EXITED;
}

/* Every failed transaction comes through here once. @proc is either party. */
void bindery_failure_report(const struct bindery_process *proc,
			    const struct bindery_envelope *envelope, enum bindery_reason reason)
{
	trace_bindery_failure(proc, envelope, reason);
	bindery_log(proc->context, envelope, reason);
	bindery_netlink_report(proc->context, envelope, bindery_reason_code(reason));

	/* Peers die and freeze in the ordinary course of things. */
	if (bindery_reason_code(reason) == BR_FAILED_REPLY)
		pr_info_ratelimited("%d:%d: %s %u to %d failed: %s: %s\n", envelope->from_pid,
				    envelope->from_tid,
				    bindery_kind_name(envelope->kind),
				    envelope->id, envelope->to_pid, descriptions[reason].name,
				    descriptions[reason].text);
}

/* Records why a command other than a transaction was refused. Return: its errno. */
int bindery_refuse(struct bindery_thread *thread, enum bindery_reason reason)
{
	thread->outcome = (struct bindery_outcome) { .reason = reason };
	pr_info_ratelimited("%d:%d: refused: %s: %s\n", thread->proc->pid, thread->tid,
			    descriptions[reason].name, descriptions[reason].text);
	return bindery_reason_errno(reason);
}

struct bindery_failure bindery_failure_of(enum bindery_reason reason)
{
	return (struct bindery_failure) {
		.command = bindery_reason_code(reason),
		.param = bindery_reason_errno(reason),
		.reason = reason,
	};
}

void bindery_outcome_take(struct bindery_thread *thread, struct bindery_failure *failure)
{
	const struct bindery_outcome *outcome = &thread->outcome;

	*failure = bindery_failure_of(outcome->reason);
	failure->id = outcome->id;
	failure->flags = outcome->in_reply ? BINDERY_FAILURE_IN_REPLY : 0;
	thread->outcome = (struct bindery_outcome) {};
}

void bindery_outcome_take_extended(struct bindery_thread *thread,
				   struct binder_extended_error *error)
{
	const struct bindery_outcome *outcome = &thread->outcome;
	enum bindery_reason reason = outcome->in_sending ? outcome->reason : BINDERY_REASON_NONE;

	error->id = outcome->id;
	error->command = bindery_reason_code(reason);
	error->param = bindery_reason_errno(reason);
	thread->outcome = (struct bindery_outcome) {};
}
