// SPDX-License-Identifier: GPL-2.0
/* A 64-bit client and a 32-bit server. */
#include "selftests/support/test.h"

static void run_peer32(const struct peer *parent, void *unused)
{
	execlp("peer32", "peer32", NULL);
	FAIL("cannot run peer32: errno %d", errno);
}

TEST(objects_files_and_buffers_go_there_and_back)
{
	const struct peer server = peer_start(run_peer32, broker());
	struct endpoint *client = endpoint_open();
	struct binder_transaction_data reply;
	const uint64_t root = UINT64_MAX;
	struct parcel parcel = { 0 };
	const uint64_t *echoed;

	parcel_add_binder(&parcel, WIDE_SERVICE);
	parcel_add_fd(&parcel, STDERR_FILENO);
	parcel_add_buffer(&parcel, &root, sizeof(root), NO_PARENT, 0);
	parcel_add_buffer(&parcel, "hello", 6, 2, 0);
	send_call(client, take_published(client), &parcel);
	expect_held(client, WIDE_SERVICE);
	reply = expect_reply(client);
	peer_join(&server);

	ASSERT_EQ(4, *(const uint64_t *)received_data(&reply));
	ASSERT_EQ(WIDE_SERVICE, received_object(&reply, 0, BINDER_TYPE_BINDER).flat.binder);
	ASSERT_TRUE(is_same_file(STDERR_FILENO, received_fd(&reply, 1)));
	echoed = pointer_at(received_object(&reply, 2, BINDER_TYPE_PTR).buffer.buffer);
	ASSERT_STREQ("hello", pointer_at(*echoed));
}

TEST_HARNESS_MAIN
