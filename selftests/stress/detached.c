// SPDX-License-Identifier: GPL-2.0
/* An actor's detached calls. Each must get one answer, and the right one. */
#include "actor.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/random.h"
#include "selftests/support/raw/commands.h"

#define FLIGHTS 16

/* Only the calling thread starts one, and whoever ends it takes the cookie away. */
static struct flight {
	_Atomic uint64_t cookie; /* never used again; zero if there is no call */
	atomic_bool is_in_use;
	struct attempt attempt;
} flights[FLIGHTS];

static struct attempt land(uint64_t cookie)
{
	struct flight *flight = &flights[cookie % FLIGHTS];
	struct attempt attempt;

	if (!cookie || atomic_exchange(&flight->cookie, 0) != cookie)
		FAIL("actor %u got an answer for %llu, which is not in flight", self.id,
		     (unsigned long long)cookie);
	attempt = flight->attempt;
	flight->is_in_use = false;
	self.calls_in_flight--;
	return attempt;
}

void call_detached(struct endpoint *endpoint, uint32_t handle, const struct message *message)
{
	static uint64_t serial;
	const uint64_t cookie = ++serial;
	struct flight *flight = &flights[cookie % FLIGHTS];
	uint32_t code;

	if (atomic_exchange(&flight->is_in_use, true))
		return;
	flight->attempt = begin_attempt(endpoint, &message->header, one_in(2));
	flight->cookie = cookie;
	self.calls_in_flight++;
	command(endpoint, BC_BINDERY_DETACH, &cookie);
	code = send_message(endpoint, handle, TF_ACCEPT_FDS, message).code;
	if (code != BR_TRANSACTION_COMPLETE) {
		const struct attempt attempt = land(cookie);

		check_refusal(endpoint, code, &attempt);
	}
}

void cancel_any_call(const struct endpoint *endpoint)
{
	struct flight *flight = &ANY_OF(flights);
	const uint64_t cookie = flight->cookie;

	flight->attempt.is_cancelled = true;
	command(endpoint, BC_BINDERY_CANCEL, &cookie);
}

void take_detached_reply(struct endpoint *endpoint, uint64_t cookie)
{
	const struct attempt attempt = land(cookie);
	struct binder_transaction_data reply;

	CHECK(endpoint->returns_taken < endpoint->returns_size);
	reply = expect_return(endpoint, BR_REPLY).transaction;
	check_reply(endpoint, &reply, &attempt);
	board->detached++;
}

void take_detached_failure(const struct bindery_detached_failure *answer)
{
	const struct attempt attempt = land(answer->cookie);

	check_failure(&answer->failure, &attempt);
}
