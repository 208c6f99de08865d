// SPDX-License-Identifier: GPL-2.0
/* Two-way calls: what arrives, where the reply goes, and calls that break the order. */
#include "selftests/support/test.h"

PAIR_TEST(carries_data_code_and_flags_both_ways)
{
	struct parcel request = { 0 }, answer = { 0 };
	struct binder_transaction_data call, reply;
	struct binder_transaction_data_sg sg;

	parcel_add(&request, "question", 9);
	send_transaction(client, handle, 0xfedcba98, TF_ACCEPT_FDS | TF_ROOT_OBJECT, &request);
	call = expect_call(server);
	ASSERT_EQ(SERVICE, call.target.ptr);
	ASSERT_EQ(cookie_of(SERVICE), call.cookie);
	ASSERT_EQ(0xfedcba98, call.code);
	ASSERT_EQ(TF_ACCEPT_FDS | TF_ROOT_OBJECT, call.flags);
	ASSERT_EQ(9, call.data_size);
	ASSERT_EQ(0, call.offsets_size);
	ASSERT_STREQ("question", received_data(&call));

	parcel_add(&answer, "answer", 7);
	sg = parcel_transaction(&answer, 99, 7, TF_STATUS_CODE);
	command(server, BC_REPLY, &sg);
	expect_return(server, BR_TRANSACTION_COMPLETE);
	reply = expect_reply(client);
	ASSERT_EQ(0, reply.target.ptr);
	ASSERT_EQ(0, reply.cookie);
	ASSERT_EQ(7, reply.code);
	ASSERT_EQ(TF_STATUS_CODE, reply.flags);
	ASSERT_EQ(7, reply.data_size);
	ASSERT_STREQ("answer", received_data(&reply));
	expect_nothing(client);
	expect_nothing(server);
}

PAIR_TEST(completion_waits_for_the_reply)
{
	send_call(client, handle, NULL);
	expect_nothing(client);
	expect_call(server);
	expect_nothing(client);
	post_reply(server, NULL);
	finish_call(client);
}

PAIR_TEST(one_ioctl_frees_calls_and_reads)
{
	const struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 5, 0);
	struct commands commands = { 0 };
	struct binder_transaction_data reply;
	uint32_t returns[64];
	struct binder_write_read io = {
		.write_buffer = address_of(commands.bytes),
		.read_size = sizeof(returns),
		.read_buffer = address_of(returns),
	};

	send_call(client, handle, NULL);
	serve_call(server);
	reply = expect_reply(client);
	commands_add(&commands, BC_FREE_BUFFER, &reply.data.ptr.buffer);
	commands_add(&commands, BC_TRANSACTION, &sg);
	io.write_size = commands.size;
	ASSERT_EQ(EAGAIN, endpoint_ioctl(client, BINDER_WRITE_READ, &io));
	ASSERT_EQ(commands.size, io.write_consumed);
	ASSERT_EQ(0, io.read_consumed);

	/* Issued again as it stands, it does not repeat the call. */
	ASSERT_EQ(5, serve_call(server));
	ASSERT_EQ(0, endpoint_ioctl(client, BINDER_WRITE_READ, &io));
	ASSERT_EQ(3 * sizeof(uint32_t) + sizeof(reply), io.read_consumed);
	ASSERT_EQ(BR_NOOP, returns[0]);
	ASSERT_EQ(BR_TRANSACTION_COMPLETE, returns[1]);
	ASSERT_EQ(BR_REPLY, returns[2]);
	expect_nothing(server);
}

PAIR_TEST(callers_are_served_in_order_one_at_a_time)
{
	struct endpoint *second = endpoint_open();
	const uint32_t second_handle = share_handle(second, client, handle);

	send_transaction(client, handle, 1, 0, NULL);
	send_transaction(second, second_handle, 2, 0, NULL);
	ASSERT_EQ(1, expect_call(server).code);
	expect_nothing(server);
	post_reply(server, NULL);
	expect_nothing(second);
	finish_call(client);
	ASSERT_EQ(2, serve_call(server));
	finish_call(second);
}

PAIR_TEST(a_waiting_caller_takes_no_unrelated_call)
{
	struct endpoint *other = endpoint_open();
	const uint32_t to_client = introduce(other, client, CALLBACK);

	send_call(client, handle, NULL);
	send_call(other, to_client, NULL);
	expect_nothing(client);
	serve_call(server);
	finish_call(client);
	serve_call(client);
	finish_call(other);
}

PAIR_TEST(unknown_handle)
{
	send_call(client, handle + 1, NULL);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
	send_call(client, UINT32_MAX, NULL);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
	round_trip(client, handle, server);
}

PAIR_TEST(reply_without_a_call)
{
	send_reply(server, NULL);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
	round_trip(client, handle, server);
	send_reply(server, NULL);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
	expect_nothing(client);
}

PAIR_TEST(reply_to_ones_own_call)
{
	send_call(client, handle, NULL);
	send_reply(client, NULL);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_failure(client, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
	serve_call(server);
	expect_return(client, BR_REPLY);
}

static void reply_in_vain(struct endpoint *server, void *unused)
{
	send_reply(server, NULL);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
}

PAIR_TEST(reply_from_another_thread)
{
	send_call(client, handle, NULL);
	expect_call(server);
	worker_join(worker_start(server, reply_in_vain, NULL));
	expect_nothing(client);
	post_reply(server, NULL);
	finish_call(client);
}

PAIR_TEST(second_call_while_waiting)
{
	send_call(client, handle, NULL);
	send_call(client, handle, NULL);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_failure(client, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_CALL_IN_PROGRESS);
	serve_call(server);
	expect_return(client, BR_REPLY);
	expect_nothing(server);
}

PAIR_TEST(oneway_call_while_waiting)
{
	send_transaction(client, handle, 1, 0, NULL);
	post_oneway(client, handle, 2, NULL);
	ASSERT_EQ(1, serve_call(server));
	ASSERT_EQ(2, serve_call(server));
	finish_call(client);
}

PAIR_TEST(failed_reply_is_the_callers_error)
{
	struct parcel parcel = { 0 };

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, 77);
	send_call(client, handle, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	expect_error_record(server, BR_OK, 0, BINDERY_REASON_NONE);
	expect_no_reply(client, BR_FAILED_REPLY);
	expect_error_record(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_OBJECT_HANDLE);
	round_trip(client, handle, server);
}

PAIR_TEST(writing_stops_at_a_failure_until_it_is_read)
{
	const struct binder_transaction_data_sg bad = parcel_transaction(NULL, 77, 0, TF_ONE_WAY);
	const struct binder_transaction_data_sg good =
		parcel_transaction(NULL, handle, 0, TF_ONE_WAY);
	struct commands commands = { 0 };
	size_t consumed;

	commands_add(&commands, BC_TRANSACTION, &bad);
	commands_add(&commands, BC_TRANSACTION, &good);
	ASSERT_EQ(0, commands_write(client, &commands, &consumed));
	ASSERT_EQ(commands.size / 2, consumed);
	ASSERT_EQ(0, commands_write(client, &commands, &consumed));
	ASSERT_EQ(0, consumed);
	expect_return(client, BR_FAILED_REPLY);
	expect_nothing(client);
	expect_nothing(server);
	round_trip(client, handle, server);
}

TEST_HARNESS_MAIN
