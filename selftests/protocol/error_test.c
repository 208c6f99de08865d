// SPDX-License-Identifier: GPL-2.0
/* BINDER_GET_EXTENDED_ERROR, and the reasons that BINDERY_GET_FAILURE adds to it. */
#include "selftests/support/test.h"

static struct binder_extended_error take_error(const struct endpoint *endpoint)
{
	struct binder_extended_error error;

	CHECK_EQ(0, endpoint_ioctl(endpoint, BINDER_GET_EXTENDED_ERROR, &error));
	return error;
}

static void expect_no_error(struct endpoint *endpoint, void *unused)
{
	const struct binder_extended_error error = take_error(endpoint);

	CHECK_EQ(BR_OK, error.command);
	CHECK_EQ(0, error.param);
}

static void fail_a_call(struct endpoint *client)
{
	send_call(client, 77, NULL);
	expect_return(client, BR_FAILED_REPLY);
}

/* A failure after the call was queued has no extended error, but Bindery knows its cause. */
static void expect_late_failure(struct endpoint *client, uint32_t code, enum bindery_reason reason)
{
	struct bindery_failure failure;

	expect_no_reply(client, code);
	if (on_bindery()) {
		CHECK_EQ(0, endpoint_ioctl(client, BINDERY_GET_FAILURE, &failure));
		CHECK_EQ(code, failure.command);
		CHECK_EQ(reason, failure.reason);
	}
	expect_no_error(client, NULL);
}

TEST(is_cleared_by_reading)
{
	struct endpoint *client = endpoint_open();
	struct binder_extended_error error;

	expect_no_error(client, NULL);
	fail_a_call(client);
	error = take_error(client);
	ASSERT_NE(0, error.id);
	ASSERT_EQ(BR_FAILED_REPLY, error.command);
	ASSERT_EQ(-EINVAL, error.param);
	ASSERT_EQ(0, take_error(client).id);
	expect_no_error(client, NULL);

	fail_a_call(client);
	ASSERT_NE(error.id, take_error(client).id);
}

PAIR_TEST(is_cleared_by_the_next_transaction_and_by_nothing_else)
{
	fail_a_call(client);
	command_handle(client, BC_ACQUIRE, handle);
	expect_nothing(client);
	ASSERT_EQ(BR_FAILED_REPLY, take_error(client).command);
	fail_a_call(client);
	post_oneway(client, handle, 0, NULL);
	expect_no_error(client, NULL);
}

TEST(belongs_to_one_thread)
{
	struct endpoint *client = endpoint_open();

	fail_a_call(client);
	worker_join(worker_start(client, expect_no_error, NULL));
	ASSERT_EQ(BR_FAILED_REPLY, take_error(client).command);
}

PAIR_TEST(of_a_reply_goes_to_the_caller)
{
	struct bindery_failure failure;
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, -1);
	for (int i = 0; i < 2; i++) {
		send_call(client, handle, NULL);
		expect_call(server);
		post_reply(server, &parcel);
		expect_no_error(server, NULL);
		expect_no_reply(client, BR_FAILED_REPLY);
		if (i && on_bindery()) {
			ASSERT_EQ(0, endpoint_ioctl(client, BINDERY_GET_FAILURE, &failure));
			ASSERT_EQ(BINDERY_FAILURE_IN_REPLY, failure.flags);
		} else {
			ASSERT_EQ(-EBADF, take_error(client).param);
		}
	}
}

PAIR_TEST(of_a_reply_outlasts_a_send_made_before_it_is_read)
{
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, -1);
	send_call(client, handle, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	send_transaction(client, handle, 0, TF_ONE_WAY, NULL);
	expect_no_reply(client, BR_FAILED_REPLY);
	/* The in-tree driver recorded it at the reply, and the oneway call has overwritten it. */
	ASSERT_EQ(BY_DRIVER(-EBADF, 0), take_error(client).param);
	expect_return(client, BR_TRANSACTION_COMPLETE);
}

PAIR_TEST(a_death_during_the_call_is_no_extended_error)
{
	send_call(client, handle, NULL);
	endpoint_close(server);
	expect_no_reply(client, BR_DEAD_REPLY);
	expect_no_error(client, NULL);
}

PAIR_TEST(a_death_during_the_call_is_named)
{
	send_call(client, handle, NULL);
	expect_call(server);
	endpoint_close(server);
	expect_late_failure(client, BR_DEAD_REPLY, BINDERY_REASON_PEER_DEAD);
}

PAIR_TEST(a_thread_exit_during_the_call_is_named)
{
	send_call(client, handle, NULL);
	expect_call(server);
	endpoint_exit_thread(server);
	expect_late_failure(client, BR_DEAD_REPLY, BINDERY_REASON_PEER_THREAD_EXITED);
}

PAIR_TEST(a_receiver_out_of_descriptors_is_named)
{
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, STDERR_FILENO);
	send_call(client, handle, &parcel);
	leave_room_for_fds(0);
	expect_nothing(server);
	expect_late_failure(client, BR_FAILED_REPLY, BINDERY_REASON_FD_INSTALL_FAILED);
}

TEST_HARNESS_MAIN
