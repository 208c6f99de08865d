// SPDX-License-Identifier: MIT
#include <sys/ioctl.h>
#include <uapi/bindery.h>

#include "base/deadline.h"
#include "base/error.h"
#include "base/strings.h"
#include "kernel/failure.h"

#define REASON_TEXT(number, name, text) #name ": " text "\0"
#define REASON_PLACE(number, name, text) PLACE_OF_##name,
#define REASON_IS_IN_PLACE(number, name, text) &&PLACE_OF_##name == (number)
enum { BINDERY_REASONS(REASON_PLACE) };
_Static_assert(true BINDERY_REASONS(REASON_IS_IN_PLACE), "a reason's number is its place");

/* Another driver gives only an errno, and has shown a failed reply by completing the call first. */
static struct bindery_failure guess_failure(const bnd_context *context, uint32_t code,
					    const struct binder_transaction_data *sent,
					    bool was_completed)
{
	struct bindery_failure failure = { .flags = was_completed ? BINDERY_FAILURE_IN_REPLY : 0 };
	struct binder_extended_error error = { 0 };

	ioctl(bnd_as_device(context)->fd, BINDER_GET_EXTENDED_ERROR, &error);
	failure.param = error.param;
	if (code == BR_DEAD_REPLY)
		failure.reason = sent->target.handle || was_completed ?
					 BINDERY_REASON_PEER_DEAD :
					 BINDERY_REASON_NO_CONTEXT_MANAGER;
	else if (code == BR_FROZEN_REPLY)
		failure.reason = BINDERY_REASON_PEER_FROZEN;
	else if (error.param == -ENOSPC)
		failure.reason = BINDERY_REASON_BUFFER_FULL;
	else if (error.param == -EPERM && sent->offsets_size)
		failure.reason = BINDERY_REASON_FDS_NOT_ACCEPTED;
	return failure;
}

static enum bnd_cause cause_of(const struct bindery_failure *failure)
{
	switch (failure->reason) {
	case BINDERY_REASON_PEER_DEAD:
	case BINDERY_REASON_PEER_THREAD_EXITED:
	case BINDERY_REASON_PEER_NOT_MAPPED:
		return BND_CAUSE_PEER_DEAD;
	case BINDERY_REASON_PEER_FROZEN:
		return BND_CAUSE_PEER_FROZEN;
	case BINDERY_REASON_TOO_LARGE:
	case BINDERY_REASON_BUFFER_FULL:
	case BINDERY_REASON_ONEWAY_FULL:
		return failure->flags & BINDERY_FAILURE_IN_REPLY ? BND_CAUSE_REPLY_TOO_LARGE :
								   BND_CAUSE_REQUEST_TOO_LARGE;
	case BINDERY_REASON_FDS_NOT_ACCEPTED:
		return BND_CAUSE_FDS_NOT_ACCEPTED;
	case BINDERY_REASON_IN_FLIGHT_LIMIT:
	case BINDERY_REASON_DETACHED_FULL:
		return BND_CAUSE_TOO_MANY_CALLS;
	default:
		return BND_CAUSE_OTHER;
	}
}

bnd_status bnd_explain_record(const bnd_context *context, uint32_t code,
			      const struct bindery_failure *failure)
{
	const enum bnd_cause delivery = failure->flags & BINDERY_FAILURE_DELIVERED ?
						BND_CAUSE_DELIVERED :
						BND_CAUSE_NOT_DELIVERED;
	const char *reason = bnd_nth_string(BINDERY_REASONS(REASON_TEXT), failure->reason);

	if (failure->reason == BINDERY_REASON_TIMED_OUT)
		return bnd_fail_abandoned(BND_TIMED_OUT, delivery);
	if (failure->reason == BINDERY_REASON_CANCELLED)
		return bnd_fail_abandoned(BND_CANCELLED, delivery);
	if (failure->reason == BINDERY_REASON_NO_CONTEXT_MANAGER)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_NO_SERVICE_MANAGER,
				BND_NO_MANAGER_FORMAT, context->endpoint.name);
	if (!failure->reason || !*reason)
		reason = failure->param ? bnd_status_name(failure->param) :
					  "the driver gave no reason";
	return bnd_fail(code == BR_DEAD_REPLY ? BND_DEAD_OBJECT : BND_FAILED_TRANSACTION,
			cause_of(failure), "the %s failed on %s: %s",
			failure->flags & BINDERY_FAILURE_IN_REPLY ? "reply" : "request",
			context->endpoint.name, reason);
}

bnd_status bnd_explain_failure(const bnd_context *context, uint32_t code,
			       const struct binder_transaction_data *sent, bool was_completed)
{
	struct bindery_failure failure = { 0 };

	if (ioctl(bnd_as_device(context)->fd, BINDERY_GET_FAILURE, &failure))
		failure = guess_failure(context, code, sent, was_completed);
	return bnd_explain_record(context, code, &failure);
}
