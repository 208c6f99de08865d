// SPDX-License-Identifier: GPL-2.0
/* Calls with a time-out. */
#include "selftests/support/os/clock.h"
#include "selftests/support/raw/extended.h"
#include "selftests/support/test.h"

#define SHORT_NS 50000000ULL
/* For a few system calls, on a machine that stalls. */
#define LONG_ENOUGH_NS 4000000000ULL

static void expect_timed_out(struct endpoint *client, uint32_t flags)
{
	struct bindery_failure failure;
	struct binder_return result;

	/* If the time runs out during the sending, that fails and there is no completion. */
	result = next_return(client);
	if (result.code == BR_TRANSACTION_COMPLETE)
		result = next_return(client);
	CHECK_EQ(BR_FAILED_REPLY, result.code);
	CHECK_EQ(0, endpoint_ioctl(client, BINDERY_GET_FAILURE, &failure));
	CHECK_EQ(BINDERY_REASON_TIMED_OUT, failure.reason);
	CHECK_EQ(-ETIMEDOUT, failure.param);
	CHECK_EQ(flags, failure.flags);
}

static void have_timed_call_taken(struct endpoint *client, uint32_t handle, struct endpoint *server)
{
	command_cookie(client, BC_BINDERY_TIMEOUT, LONG_ENOUGH_NS);
	send_call(client, handle, NULL);
	expect_call(server);
}

PAIR_TEST(a_queued_call_is_withdrawn_and_never_early)
{
	const uint64_t start = monotonic_ns();

	enable_extended_calls(client);
	endpoint_set_blocking(client, true);
	command_cookie(client, BC_BINDERY_TIMEOUT, SHORT_NS);
	send_call(client, handle, NULL);
	expect_timed_out(client, 0);
	EXPECT_GE(monotonic_ns() - start, SHORT_NS);

	expect_nothing(server);
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(the_next_call_never_gets_the_late_reply)
{
	struct binder_transaction_data reply;
	struct parcel late = { 0 };

	enable_extended_calls(client);
	have_timed_call_taken(client, handle, server);
	expect_timed_out(client, BINDERY_FAILURE_DELIVERED);

	send_call(client, handle, NULL);
	parcel_add_u64(&late, 1);
	post_reply(server, &late);
	expect_nothing(client);
	serve_call(server);
	reply = expect_reply(client);
	EXPECT_EQ(0, reply.data_size);
}

PAIR_TEST(an_answer_in_time_ends_the_deadline)
{
	static const uint64_t timeouts[] = { AN_HOUR_NS, INT64_MAX, UINT64_MAX };

	enable_extended_calls(client);
	for (size_t i = 0; i < ARRAY_SIZE(timeouts); i++) {
		command_cookie(client, BC_BINDERY_TIMEOUT, timeouts[i]);
		round_trip(client, handle, server);
	}
	EXPECT_FALSE(file_has("/sys/kernel/debug/binder/snapshot", "timeout_ms"));
}

PAIR_TEST(no_time_at_all_is_a_time_out)
{
	enable_extended_calls(client);
	command_cookie(client, BC_BINDERY_TIMEOUT, 0);
	send_call(client, handle, NULL);
	expect_timed_out(client, 0);
	expect_nothing(server);
}

PAIR_TEST(an_earlier_deadline_overtakes_a_later_one)
{
	enable_extended_calls(client);
	command_cookie(client, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
	post_detached(client, handle, 1, NULL);
	command_cookie(client, BC_BINDERY_TIMEOUT, SHORT_NS);
	send_call(client, handle, NULL);
	expect_timed_out(client, 0);

	EXPECT_EQ(1, serve_call(server));
	expect_detached_reply(client, 1);
}

/* The wait is in poll(), so the descriptor alone is enough for an event loop. */
PAIR_TEST(a_detached_calls_deadline_makes_the_descriptor_readable)
{
	enable_extended_calls(client);
	command_cookie(client, BC_BINDERY_TIMEOUT, LONG_ENOUGH_NS);
	post_detached(client, handle, 1, NULL);
	expect_detached_failure(client, 1, BINDERY_REASON_TIMED_OUT, 0);
	expect_nothing(server);
}

PAIR_TEST(callbacks_of_a_call_that_was_given_up_go_to_the_pool)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(client);
	have_timed_call_taken(client, handle, server);
	expect_timed_out(client, BINDERY_FAILURE_DELIVERED);

	/* Had it been aimed at the caller's thread, this other one would not find it. */
	send_call(server, callback, NULL);
	worker_join(worker_start(client, serve_one_call, NULL));
	finish_call(server);
	post_reply(server, NULL);
	expect_nothing(client);
}

static bool has_a_call_given_up(void)
{
	return file_has("/sys/kernel/debug/binder/snapshot", " awaited=0");
}

PAIR_TEST(a_caller_that_is_serving_a_callback_finishes_that_first)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(client);
	have_timed_call_taken(client, handle, server);
	send_call(server, callback, NULL);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_call(client);

	WAIT_UNTIL(has_a_call_given_up());
	expect_nothing(client);
	post_reply(client, NULL);
	expect_timed_out(client, BINDERY_FAILURE_DELIVERED);
	finish_call(server);
}

PAIR_TEST(the_next_callback_waits_for_a_thread_that_is_still_in_the_last)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	expect_call(server);
	command_cookie(server, BC_BINDERY_TIMEOUT, LONG_ENOUGH_NS);
	send_call(server, callback, NULL);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_call(client);
	expect_timed_out(server, BINDERY_FAILURE_DELIVERED);

	/* The first of them is given up in its turn. */
	command_cookie(server, BC_BINDERY_TIMEOUT, SHORT_NS);
	send_call(server, callback, NULL);
	expect_timed_out(server, 0);
	send_transaction(server, callback, 7, 0, NULL);
	post_reply(client, NULL);
	EXPECT_EQ(7, serve_call(client));
	finish_call(server);
	post_reply(server, NULL);
	expect_return(client, BR_REPLY);
}

PAIR_TEST(a_call_that_was_given_up_does_not_lead_back_to_the_first_caller)
{
	struct endpoint *third = endpoint_open();
	const uint32_t onward = introduce(server, third, SERVICE);
	const uint32_t callback = introduce(third, client, CALLBACK);

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	expect_call(server);
	have_timed_call_taken(server, onward, third);
	expect_timed_out(server, BINDERY_FAILURE_DELIVERED);

	send_call(third, callback, NULL);
	expect_nothing(client);
	post_reply(server, NULL);
	finish_call(client);
	serve_call(client);
}

PAIR_TEST(an_unread_callback_is_withdrawn_from_its_thread)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	expect_call(server);
	command_cookie(server, BC_BINDERY_TIMEOUT, SHORT_NS);
	send_call(server, callback, NULL);
	expect_timed_out(server, 0);

	post_reply(server, NULL);
	finish_call(client);
	expect_nothing(client);
}

PAIR_TEST(either_death_comes_before_the_deadline)
{
	struct endpoint *other = endpoint_open();
	const uint32_t others_handle = share_handle(other, client, handle);

	enable_extended_calls(client);
	enable_extended_calls(other);
	command_cookie(other, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
	send_call(other, others_handle, NULL);
	endpoint_exit_thread(other);
	command_cookie(other, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
	send_call(other, others_handle, NULL);
	endpoint_close(other);

	command_cookie(client, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
	send_call(client, handle, NULL);
	endpoint_close(server);
	expect_no_reply(client, BR_DEAD_REPLY);
}

TEST_HARNESS_MAIN
