// SPDX-License-Identifier: GPL-2.0
/* Calls made while serving a call, which go to the thread that waits for it. */
#include "selftests/support/test.h"

/* The server takes a call and calls back, and the client has yet to read that. */
static void start_callback(const struct endpoint *client, uint32_t handle, struct endpoint *server,
			   uint32_t callback)
{
	send_call(client, handle, NULL);
	expect_call(server);
	send_call(server, callback, NULL);
}

PAIR_TEST(unwind_in_order)
{
	struct endpoint *sides[] = { client, server };
	const uint32_t handles[] = { handle, introduce(server, client, CALLBACK) };
	const uint32_t depth = 20;

	for (uint32_t i = 0; i < depth; i++) {
		send_transaction(sides[i % 2], handles[i % 2], i, 0, NULL);
		if (i)
			expect_return(sides[(i + 1) % 2], BR_TRANSACTION_COMPLETE);
		ASSERT_EQ(i, expect_call(sides[(i + 1) % 2]).code);
	}
	for (uint32_t i = depth; i-- > 0;) {
		const struct binder_transaction_data_sg sg = parcel_transaction(NULL, 0, i, 0);

		command(sides[(i + 1) % 2], BC_REPLY, &sg);
		expect_return(sides[(i + 1) % 2], BR_TRANSACTION_COMPLETE);
		if (i == depth - 1)
			expect_return(sides[i % 2], BR_TRANSACTION_COMPLETE);
		ASSERT_EQ(i, expect_return(sides[i % 2], BR_REPLY).transaction.code);
	}
	round_trip(client, handle, server);
}

PAIR_TEST(reach_the_waiting_thread_through_a_third_process)
{
	struct endpoint *third = endpoint_open();
	const uint32_t to_third = introduce(server, third, SERVICE);
	const uint32_t to_client = introduce(third, client, CALLBACK);

	send_call(client, handle, NULL);
	expect_call(server);
	send_call(server, to_third, NULL);
	expect_call(third);
	send_call(third, to_client, NULL);
	worker_join(worker_start(client, find_nothing, NULL));
	expect_return(client, BR_TRANSACTION_COMPLETE);
	serve_call(client);
	finish_call(third);
	post_reply(third, NULL);
	finish_call(server);
	post_reply(server, NULL);
	expect_return(client, BR_REPLY);
}

PAIR_TEST(pass_over_an_idle_looper)
{
	const uint32_t callback = introduce(server, client, CALLBACK);
	struct worker *looper = worker_start_blocked(client, serve_one_call, NULL);

	start_callback(client, handle, server, callback);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	serve_call(client);
	finish_call(server);

	/* A oneway call is not part of the chain, so that does go to the looper. */
	post_oneway(server, callback, 0, NULL);
	worker_join(looper);
	post_reply(server, NULL);
	expect_return(client, BR_REPLY);
}

static void call_back(struct endpoint *server, void *callback)
{
	send_call(server, *(const uint32_t *)callback, NULL);
}

PAIR_TEST(are_only_those_of_the_serving_thread)
{
	uint32_t callback = introduce(server, client, CALLBACK);

	send_call(client, handle, NULL);
	expect_call(server);
	worker_join(worker_start(server, call_back, &callback));
	expect_nothing(client);
	post_reply(server, NULL);
	finish_call(client);
	expect_call(client);
}

PAIR_TEST(must_be_read_before_the_next_call)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	start_callback(client, handle, server, callback);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	serve_call(client);
	finish_call(server);

	send_call(server, callback, NULL);
	send_call(client, handle, NULL);
	expect_error_record(client, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_UNREAD_CALL);
	expect_call(client);
	expect_return(client, BR_FAILED_REPLY);
	post_reply(client, NULL);
	finish_call(server);
}

PAIR_TEST(one_that_fails_leaves_the_outer_call_open)
{
	send_call(client, handle, NULL);
	expect_call(server);
	send_call(server, 77, NULL);
	expect_failure(server, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
	expect_nothing(client);
	post_reply(server, NULL);
	finish_call(client);
}

PAIR_TEST(the_outer_call_cannot_be_answered_first)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	start_callback(client, handle, server, callback);
	send_reply(server, NULL);
	expect_return(server, BR_TRANSACTION_COMPLETE);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	serve_call(client);
	expect_return(server, BR_REPLY);
	post_reply(server, NULL);
	expect_return(client, BR_REPLY);
}

TEST_HARNESS_MAIN
