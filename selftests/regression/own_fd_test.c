// SPDX-License-Identifier: GPL-2.0
/* A binder descriptor sent through binder. */
#include "selftests/support/test.h"

/* In a process of one thread, the ioctl only borrows the file that it runs on. */
PAIR_TEST(an_fd_array_closes_the_descriptor_that_frees_it)
{
	struct binder_transaction_data call;
	struct commands commands = { 0 };
	struct parcel parcel = { 0 };
	size_t consumed;

	parcel_add_u64(&parcel, 0);
	parcel_add_buffer(&parcel, &server->fd, sizeof(server->fd), NO_PARENT, 0);
	parcel_add_fd_array(&parcel, 1, 0, 0);
	send_call(client, handle, &parcel);
	call = expect_call(server);

	/* The copy in the array becomes the last reference to the file. */
	ASSERT_EQ(0, close(server->fd));
	server->fd =
		*(const int *)pointer_at(received_object(&call, 0, BINDER_TYPE_PTR).buffer.buffer);
	endpoint_unmap(server);
	commands_add(&commands, BC_FREE_BUFFER, &call.data.ptr.buffer);
	commands_add(&commands, BC_ENTER_LOOPER, NULL);
	ASSERT_EQ(0, commands_write(server, &commands, &consumed));
	ASSERT_EQ(commands.size, consumed);
	ASSERT_FALSE(is_open(server->fd));
	expect_no_reply(client, BR_DEAD_REPLY);
}

/* The in-tree driver would keep such processes for ever, so it is not asked. */
PAIR_TEST(descriptors_sent_in_a_cycle_keep_nobody_alive)
{
	struct endpoint *watcher = endpoint_open();
	const uint32_t callback = introduce(server, client, CALLBACK);
	struct parcel parcel = { 0 };

	if (!on_bindery())
		SKIP(return, "the in-tree driver leaks both processes");
	command_watch(watcher, BC_REQUEST_DEATH_NOTIFICATION, share_handle(watcher, client, handle),
		      1);
	command_watch(watcher, BC_REQUEST_DEATH_NOTIFICATION,
		      share_handle(watcher, server, callback), 1);
	parcel_add_fd(&parcel, client->fd);
	parcel_add_fd(&parcel, server->fd);
	for (int i = 0; i < 2; i++) {
		send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
		send_transaction(server, callback, 0, TF_ONE_WAY, &parcel);
	}
	endpoint_close(client);
	endpoint_close(server);
	expect_cookie(watcher, BR_DEAD_BINDER, 1);
	expect_cookie(watcher, BR_DEAD_BINDER, 1);
}

TEST_HARNESS_MAIN
