// SPDX-License-Identifier: GPL-2.0
#include <linux/errno.h>

#include "core/reason.h"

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
	case BINDERY_REASON_IN_FLIGHT_LIMIT:
	case BINDERY_REASON_DETACHED_FULL:
		return -ENOSPC;
	case BINDERY_REASON_TIMED_OUT:
		return -ETIMEDOUT;
	case BINDERY_REASON_CANCELLED:
		return -ECANCELED;
	default:
		return -EINVAL;
	}
}

const char *bindery_reason_name(enum bindery_reason reason)
{
	return descriptions[reason].name;
}

const char *bindery_reason_text(enum bindery_reason reason)
{
	return descriptions[reason].text;
}

struct bindery_failure bindery_failure_of(struct bindery_outcome outcome)
{
	return (struct bindery_failure) {
		.id = outcome.id,
		.command = bindery_reason_code(outcome.reason),
		.param = bindery_reason_errno(outcome.reason),
		.reason = outcome.reason,
		.flags = (outcome.in_reply ? BINDERY_FAILURE_IN_REPLY : 0) |
			 (outcome.was_delivered ? BINDERY_FAILURE_DELIVERED : 0),
	};
}
