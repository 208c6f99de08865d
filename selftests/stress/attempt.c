// SPDX-License-Identifier: GPL-2.0
#include "attempt.h"

#include "actor.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/clock.h"
#include "selftests/support/os/random.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/commands.h"

/* From a microsecond to a second, so that some race the reply on any machine. */
static uint64_t any_timeout_ns(void)
{
	return below(1U << (10 + below(21)));
}

struct attempt begin_attempt(const struct endpoint *endpoint, const struct header *header,
			     bool is_timed)
{
	struct attempt attempt = { *header, slot_of(header->to)->freeze_epoch, UINT64_MAX, false };

	if (is_timed) {
		const uint64_t timeout = any_timeout_ns();

		attempt.deadline_ns = monotonic_ns() + timeout;
		command(endpoint, BC_BINDERY_TIMEOUT, &timeout);
	}
	return attempt;
}

bool was_callee_frozen(const struct attempt *attempt)
{
	return attempt->freeze_epoch % 2 ||
	       slot_of(attempt->header.to)->freeze_epoch != attempt->freeze_epoch;
}

void check_reply(const struct endpoint *endpoint, const struct binder_transaction_data *received,
		 const struct attempt *attempt)
{
	const struct header reply = message_unpack(received).header;

	CHECK_EQ(attempt->header.to, reply.from);
	CHECK_EQ(self.id, reply.to);
	CHECK_EQ(attempt->header.serial, reply.serial);
	free_buffer(endpoint, received);
	board->replies++;
}

static bool has_cause(const struct bindery_failure *failure, const struct attempt *attempt)
{
	const struct header *header = &attempt->header;

	switch (failure->reason) {
	case BINDERY_REASON_PEER_THREAD_EXITED:
		return header->wants_no_reply;
	case BINDERY_REASON_PEER_DEAD:
	case BINDERY_REASON_PEER_NOT_MAPPED:
		return is_doomed(header->to);
	/* SIGKILL aborts a page fault, and with it the copy that the peer was making. */
	case BINDERY_REASON_BAD_ADDRESS:
	case BINDERY_REASON_UNREADABLE_OBJECT:
		return failure->flags & BINDERY_FAILURE_IN_REPLY && is_doomed(header->to);
	case BINDERY_REASON_DELIVERY_FAULT:
		return !(failure->flags & BINDERY_FAILURE_IN_REPLY) && is_doomed(header->to);
	case BINDERY_REASON_PEER_FROZEN:
		return was_callee_frozen(attempt);
	case BINDERY_REASON_TIMED_OUT:
		return monotonic_ns() >= attempt->deadline_ns;
	case BINDERY_REASON_CANCELLED:
		return attempt->is_cancelled;
	case BINDERY_REASON_BUFFER_FULL:
	case BINDERY_REASON_DETACHED_FULL:
	case BINDERY_REASON_ONEWAY_FULL:
		return true;
	default:
		return false;
	}
}

void check_failure(const struct bindery_failure *failure, const struct attempt *attempt)
{
	stop_if_unmapped();
	if (!has_cause(failure, attempt))
		FAIL("a call from %u to %u, which is %s, got %s for no cause: reason %u",
		     attempt->header.from, attempt->header.to,
		     is_doomed(attempt->header.to) ? "doomed" : "well",
		     return_name(failure->command), failure->reason);
	if (failure->reason == BINDERY_REASON_TIMED_OUT)
		board->timeouts++;
	else if (failure->reason == BINDERY_REASON_CANCELLED)
		board->cancels++;
	else
		board->refusals++;
	board->abandoned += !!(failure->flags & BINDERY_FAILURE_DELIVERED);
}

void check_refusal(const struct endpoint *endpoint, uint32_t code, const struct attempt *attempt)
{
	struct bindery_failure failure;

	stop_if_unmapped();
	CHECK_EQ(0, endpoint_ioctl(endpoint, BINDERY_GET_FAILURE, &failure));
	CHECK_EQ(code, failure.command);
	check_failure(&failure, attempt);
}
