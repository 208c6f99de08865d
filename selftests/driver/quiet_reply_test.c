// SPDX-License-Identifier: GPL-2.0
/* Replies with no BR_TRANSACTION_COMPLETE. The client asks for no extension. */
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "selftests/support/raw/extended.h"
#include "selftests/support/test.h"

static void reply_quietly(const struct endpoint *server, const struct parcel *parcel)
{
	const struct binder_transaction_data_sg reply = parcel_transaction(parcel, 0, 0, 0);

	command(server, BC_BINDERY_QUIET_REPLY, &reply);
}

static void take_call(struct endpoint *client, uint32_t handle, struct endpoint *server)
{
	struct binder_transaction_data call;

	enable_quiet_replies(server);
	send_call(client, handle, NULL);
	call = expect_call(server);
	free_buffer(server, &call);
}

PAIR_TEST(nothing_changes_until_it_is_asked_for)
{
	const struct binder_transaction_data_sg reply = parcel_transaction(NULL, 0, 0, 0);

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	expect_call(server);
	EXPECT_EQ(EINVAL, try_command(server, BC_BINDERY_QUIET_REPLY, &reply));
	post_reply(server, NULL);
	finish_call(client);
}

static void reply_and_wait(struct endpoint *server, void *unused)
{
	const struct binder_transaction_data_sg reply = parcel_transaction(NULL, 0, 0, 0);
	struct commands commands = { 0 };
	uint32_t returns[64];
	struct binder_write_read request = {
		.write_buffer = address_of(commands.bytes),
		.read_buffer = address_of(returns),
		.read_size = sizeof(returns),
	};

	command(server, BC_ENTER_LOOPER, NULL);
	expect_call(server);
	commands_add(&commands, BC_BINDERY_QUIET_REPLY, &reply);
	request.write_size = commands.size;
	CHECK_EQ(0, ioctl(server->fd, BINDER_WRITE_READ, &request));
	CHECK_EQ(BR_TRANSACTION, returns[1]);
	post_reply(server, NULL);
}

PAIR_TEST(one_ioctl_replies_and_waits_for_the_next_call)
{
	struct worker *looper;

	enable_quiet_replies(server);
	looper = worker_start_blocked(server, reply_and_wait, NULL);
	send_call(client, handle, NULL);
	finish_call(client);
	wait_until_asleep(looper->tid, SYS_ioctl);
	send_call(client, handle, NULL);
	finish_call(client);
	worker_join(looper);
}

PAIR_TEST(the_counts_of_its_objects_do_not_wait)
{
	struct binder_transaction_data reply;
	struct parcel parcel = { 0 };

	take_call(client, handle, server);
	parcel_add_binder(&parcel, CALLBACK);
	reply_quietly(server, &parcel);
	EXPECT_TRUE(is_readable(server));
	expect_held(server, CALLBACK);
	expect_nothing(server);
	reply = expect_reply(client);
	EXPECT_NE(0, received_handle(&reply, 0));
}

PAIR_TEST(a_failure_is_reported_at_both_ends)
{
	struct parcel parcel = { 0 };

	take_call(client, handle, server);
	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, 99);
	reply_quietly(server, &parcel);
	EXPECT_EQ(BINDERY_REASON_BAD_OBJECT_HANDLE,
		  expect_return(server, BR_BINDERY_REPLY_FAILED).error);
	expect_no_reply(client, BR_FAILED_REPLY);
	round_trip(client, handle, server);
}

PAIR_TEST(so_is_a_caller_that_has_died)
{
	take_call(client, handle, server);
	close_and_wait(client);
	reply_quietly(server, NULL);
	EXPECT_EQ(BINDERY_REASON_PEER_DEAD, expect_return(server, BR_BINDERY_REPLY_FAILED).error);
	expect_released(server, SERVICE);
}

PAIR_TEST(one_with_no_call_fails_as_any_reply_does)
{
	enable_quiet_replies(server);
	reply_quietly(server, NULL);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
}

PAIR_TEST(a_callback_can_have_one)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	take_call(client, handle, server);
	expect_nothing(client);
	enable_quiet_replies(client);
	send_call(server, callback, NULL);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_call(client);
	reply_quietly(client, NULL);
	finish_call(server);
	reply_quietly(server, NULL);
	expect_return(client, BR_REPLY);
	expect_nothing(client);
	expect_nothing(server);
}

TEST_HARNESS_MAIN
