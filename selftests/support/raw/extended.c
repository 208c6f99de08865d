// SPDX-License-Identifier: GPL-2.0
#include "extended.h"

#include "commands.h"
#include "returns.h"
#include "selftests/support/os/check.h"

static void enable(const struct endpoint *endpoint, uint32_t extension)
{
	uint32_t extensions = extension;

	CHECK_EQ(0, endpoint_ioctl(endpoint, BINDERY_ENABLE, &extensions));
	CHECK(extensions & extension);
}

void enable_extended_calls(const struct endpoint *endpoint)
{
	enable(endpoint, BINDERY_EXTENSION_CALLS);
}

void enable_quiet_replies(const struct endpoint *endpoint)
{
	enable(endpoint, BINDERY_EXTENSION_QUIET_REPLY);
}

void send_detached(const struct endpoint *endpoint, uint32_t handle, uint32_t cookie,
		   const struct parcel *parcel)
{
	command_cookie(endpoint, BC_BINDERY_DETACH, cookie);
	send_transaction(endpoint, handle, cookie, TF_ACCEPT_FDS, parcel);
}

void post_detached(struct endpoint *endpoint, uint32_t handle, uint32_t cookie,
		   const struct parcel *parcel)
{
	send_detached(endpoint, handle, cookie, parcel);
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
}

struct binder_transaction_data expect_detached_reply(struct endpoint *endpoint, uint64_t cookie)
{
	expect_cookie(endpoint, BR_BINDERY_DETACHED_REPLY, cookie);
	CHECK(endpoint->returns_taken < endpoint->returns_size);
	return expect_return(endpoint, BR_REPLY).transaction;
}

void expect_detached_failure(struct endpoint *endpoint, uint64_t cookie, enum bindery_reason reason,
			     uint32_t flags)
{
	const struct bindery_detached_failure answer =
		expect_return(endpoint, BR_BINDERY_DETACHED_FAILURE).detached;

	CHECK_EQ(cookie, answer.cookie);
	CHECK_EQ(reason, answer.failure.reason);
	CHECK_EQ(flags, answer.failure.flags);
}

uint32_t defer_call(struct endpoint *endpoint)
{
	const struct binder_transaction_data call = expect_call(endpoint);

	free_buffer(endpoint, &call);
	command_cookie(endpoint, BC_BINDERY_DEFER, call.code);
	return call.code;
}
