// SPDX-License-Identifier: GPL-2.0
/* File descriptors in transactions. */
#include <fcntl.h>

#include "selftests/support/test.h"

/* The tracer's only write end is then in the transaction. */
static struct tracer send_tracer(const struct endpoint *client, uint32_t handle, uint32_t flags)
{
	const struct tracer tracer = tracer_open();
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, tracer.fd);
	send_transaction(client, handle, 0, flags, &parcel);
	close(tracer.fd);
	return tracer;
}

PAIR_TEST(arrives_as_a_new_close_on_exec_descriptor)
{
	const int file = memfd_create("file", 0);
	const struct binder_fd_object sent = {
		.hdr.type = BINDER_TYPE_FD,
		.pad_flags = 0x7f,
		.pad_binder = 0xdead00000000 | (uint32_t)file,
		.cookie = 0xc00c1e,
	};
	struct binder_transaction_data call;
	struct binder_fd_object object;
	struct parcel parcel = { 0 };

	parcel_add_object(&parcel, &sent, sizeof(sent));
	send_call(client, handle, &parcel);
	call = expect_call(server);
	object = received_object(&call, 0, BINDER_TYPE_FD).fd;
	ASSERT_NE(file, object.fd);
	ASSERT_EQ(object.fd, object.pad_binder);
	ASSERT_EQ(sent.pad_flags, object.pad_flags);
	ASSERT_EQ(sent.cookie, object.cookie);
	ASSERT_EQ(FD_CLOEXEC, fcntl((int)object.fd, F_GETFD));
	/* It is the same open file, down to its position. */
	ASSERT_EQ(123, lseek(file, 123, SEEK_SET));
	ASSERT_EQ(123, lseek((int)object.fd, 0, SEEK_CUR));
}

PAIR_TEST(is_installed_when_read_and_outlives_the_buffer)
{
	const struct tracer tracer = send_tracer(client, handle, 0);
	struct binder_transaction_data call;
	int fd;

	ASSERT_FALSE(is_open(tracer.fd));
	ASSERT_TRUE(tracer_is_held(&tracer));
	call = expect_call(server);
	fd = received_fd(&call, 0);
	free_buffer(server, &call);
	ASSERT_TRUE(is_same_file(tracer.watched, fd));
	close(fd);
	ASSERT_FALSE(tracer_is_held(&tracer));
}

PAIR_TEST(needs_an_object_that_accepted_them_from_the_start)
{
	const uint32_t refusing = introduce_with_flags(client, server, SERVICE + 1, 0);
	struct parcel parcel = { 0 };
	struct tracer tracer;

	parcel_add_binder(&parcel, SERVICE + 1);
	post_oneway(server, 0, 0, &parcel);
	tracer = send_tracer(client, refusing, TF_ACCEPT_FDS);
	expect_failure(client, BR_FAILED_REPLY, EPERM, BINDERY_REASON_FDS_NOT_ACCEPTED);
	ASSERT_FALSE(tracer_is_held(&tracer));
	expect_nothing(server);
}

PAIR_TEST(in_a_reply_needs_a_caller_that_accepts_them)
{
	struct binder_transaction_data reply;
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, STDERR_FILENO);
	send_transaction(client, handle, 0, 0, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	expect_no_reply(client, BR_FAILED_REPLY);
	expect_error_record(client, BR_FAILED_REPLY, EPERM, BINDERY_REASON_FDS_NOT_ACCEPTED);

	send_transaction(client, handle, 0, TF_ACCEPT_FDS, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	reply = expect_reply(client);
	ASSERT_TRUE(is_same_file(STDERR_FILENO, received_fd(&reply, 0)));
}

PAIR_TEST(must_be_open_for_more_than_its_path)
{
	const int path = open("/", O_PATH | O_CLOEXEC);
	const int bad[] = { -1, lowest_free_fd(), INT32_MAX, path };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct parcel parcel = { 0 };

		parcel_add_fd(&parcel, bad[i]);
		send_call(client, handle, &parcel);
		expect_failure(client, BR_FAILED_REPLY, EBADF, BINDERY_REASON_BAD_FD);
	}
}

PAIR_TEST(is_closed_if_the_receiver_dies_first)
{
	const struct tracer first = send_tracer(client, handle, TF_ONE_WAY);
	const struct tracer queued = send_tracer(client, handle, TF_ONE_WAY);
	const struct tracer two_way = send_tracer(client, handle, 0);

	endpoint_close(server);
	WAIT_UNTIL(!tracer_is_held(&first) && !tracer_is_held(&queued) &&
		   !tracer_is_held(&two_way));
}

PAIR_TEST(is_closed_if_the_receiver_unmaps_first)
{
	const struct tracer tracer = send_tracer(client, handle, 0);

	endpoint_unmap(server);
	ASSERT_EQ(BY_DRIVER(false, true), tracer_is_held(&tracer));
	if (on_bindery()) {
		expect_nothing(server);
		expect_no_reply(client, BR_DEAD_REPLY);
	}
}

PAIR_TEST(a_call_fails_whole_if_the_receiver_has_no_room)
{
	const int free_fd = lowest_free_fd();
	struct parcel parcel = { 0 };

	for (int i = 0; i < 3; i++)
		parcel_add_fd(&parcel, STDERR_FILENO);
	send_call(client, handle, &parcel);
	leave_room_for_fds(2);
	expect_nothing(server);
	ASSERT_EQ(free_fd, lowest_free_fd());
	expect_no_reply(client, BR_FAILED_REPLY);
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(a_reply_fails_if_the_caller_has_no_room)
{
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, STDERR_FILENO);
	send_call(client, handle, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	leave_room_for_fds(0);
	expect_no_reply(client, BR_FAILED_REPLY);
	round_trip(client, handle, server);
}

PAIR_TEST(a_oneway_call_with_no_room_is_dropped_and_the_next_arrives)
{
	const struct tracer tracer = send_tracer(client, handle, TF_ONE_WAY);

	expect_return(client, BR_TRANSACTION_COMPLETE);
	post_oneway(client, handle, 2, NULL);
	leave_room_for_fds(0);
	ASSERT_EQ(2, serve_call(server));
	ASSERT_FALSE(tracer_is_held(&tracer));
	expect_nothing(client);
}

static void write_to_received_fd(const struct peer *parent, void *unused)
{
	struct endpoint *server = endpoint_open();
	struct binder_transaction_data call;

	publish(server, SERVICE, DEFAULT_NODE_FLAGS);
	call = expect_call(server);
	CHECK_EQ(1, write(received_fd(&call, 0), "!", 1));
}

TEST(crosses_to_another_process)
{
	const struct peer server = peer_start(write_to_received_fd, broker());
	struct endpoint *client = endpoint_open();
	const struct tracer tracer = send_tracer(client, take_published(client), TF_ONE_WAY);
	char byte = 0;

	peer_join(&server);
	ASSERT_EQ(1, read(tracer.watched, &byte, 1));
	ASSERT_EQ('!', byte);
	ASSERT_FALSE(tracer_is_held(&tracer));
}

TEST_HARNESS_MAIN
