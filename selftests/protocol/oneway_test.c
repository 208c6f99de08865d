// SPDX-License-Identifier: GPL-2.0
/* Oneway calls: their order, and their half of the buffer. */
#include "selftests/support/test.h"

PAIR_TEST(takes_no_reply)
{
	post_oneway(client, handle, 0, NULL);
	ASSERT_EQ(TF_ONE_WAY, expect_call(server).flags);
	send_reply(server, NULL);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
	expect_nothing(client);
}

PAIR_TEST(the_next_waits_until_the_last_is_freed)
{
	for (uint32_t code = 0; code < 50; code++)
		post_oneway(client, handle, code, NULL);
	for (uint32_t code = 0; code < 50; code++) {
		const struct binder_transaction_data call = expect_call(server);

		ASSERT_EQ(code, call.code);
		expect_nothing(server);
		free_buffer(server, &call);
	}
	expect_nothing(server);
}

PAIR_TEST(order_holds_across_senders)
{
	struct endpoint *second = endpoint_open();
	const uint32_t second_handle = share_handle(second, client, handle);

	for (uint32_t code = 0; code < 6; code += 2) {
		post_oneway(client, handle, code, NULL);
		post_oneway(second, second_handle, code + 1, NULL);
	}
	for (uint32_t code = 0; code < 6; code++)
		CHECK_EQ(code, serve_call(server));
}

PAIR_TEST(holds_up_no_other_object_and_no_two_way_call)
{
	const uint32_t other = introduce(client, server, SERVICE + 1);

	post_oneway(client, handle, 1, NULL);
	post_oneway(client, handle, 2, NULL);
	post_oneway(client, other, 3, NULL);
	send_transaction(client, handle, 4, 0, NULL);
	ASSERT_EQ(1, expect_call(server).code);
	ASSERT_EQ(3, serve_call(server));
	ASSERT_EQ(4, serve_call(server));
	expect_nothing(server);
}

PAIR_TEST(a_batch_gets_a_completion_each)
{
	const struct binder_transaction_data_sg sg =
		parcel_transaction(NULL, handle, 0, TF_ONE_WAY);
	struct commands commands = { 0 };
	size_t consumed;

	for (int i = 0; i < 10; i++)
		commands_add(&commands, BC_TRANSACTION, &sg);
	for (int i = 0; i < 10; i++)
		CHECK_EQ(0, commands_write(client, &commands, &consumed));
	for (int i = 0; i < 100; i++)
		expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_nothing(client);
}

PAIR_TEST(outlives_its_sender)
{
	const uint32_t to_client = introduce(server, client, CALLBACK);
	struct binder_transaction_data first;

	command_watch(server, BC_REQUEST_DEATH_NOTIFICATION, to_client, 1);
	post_oneway(client, handle, 1, NULL);
	post_oneway(client, handle, 2, NULL);
	first = expect_call(server);
	endpoint_close(client);
	expect_cookie(server, BR_DEAD_BINDER, 1);
	free_buffer(server, &first);
	ASSERT_EQ(2, serve_call(server));
}

PAIR_TEST(gets_half_the_buffer_at_most)
{
	const size_t half = server->map_size / 2;

	send_zeroes(client, handle, TF_ONE_WAY, half + 1);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_ONEWAY_FULL);
	post_zeroes(client, handle, half - 8);
	post_zeroes(client, handle, 0);
	send_zeroes(client, handle, TF_ONE_WAY, 0);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_ONEWAY_FULL);

	send_zeroes(client, handle, 0, half);
	for (int i = 0; i < 3; i++)
		serve_call(server);
	finish_call(client);
	post_zeroes(client, handle, half);
}

PAIR_TEST(a_modest_sender_gets_past_a_full_half)
{
	struct endpoint *modest = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
	const uint32_t modest_handle = share_handle(modest, client, handle);

	post_zeroes(client, handle, server->map_size / 2);
	send_zeroes(modest, modest_handle, TF_ONE_WAY, 8);
	expect_return(modest, BY_DRIVER(BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY));
}

PAIR_TEST(a_failed_one_returns_its_space_and_its_turn)
{
	struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 0, TF_ONE_WAY);

	sg.transaction_data.data_size = server->map_size / 2;
	sg.transaction_data.data.ptr.buffer = BAD_ADDRESS;
	command(client, BC_TRANSACTION, &sg);
	expect_failure(client, BR_FAILED_REPLY, EFAULT, BINDERY_REASON_BAD_ADDRESS);
	post_zeroes(client, handle, server->map_size / 2);
	serve_call(server);
}

TEST_HARNESS_MAIN
