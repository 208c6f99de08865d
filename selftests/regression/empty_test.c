// SPDX-License-Identifier: GPL-2.0
/* Zero is a size, an offset and an address like any other. */
#include "selftests/support/test.h"

PAIR_TEST(an_object_at_offset_zero_with_a_null_pointer)
{
	struct binder_transaction_data call;

	post_new_object(client, handle, 0, DEFAULT_NODE_FLAGS);
	call = expect_call(server);
	round_trip(server, received_handle(&call, 0), client);
	free_buffer(server, &call);
	expect_released(client, 0);
}

/* A failure before the first object once made a driver release objects that it never took. */
PAIR_TEST(a_failure_at_offset_zero_releases_nothing)
{
	const uint32_t callback = introduce(server, client, CALLBACK);
	struct binder_transaction_data_sg sg;
	struct parcel parcel = { 0 };

	/* This leaves the server's handle in the space that the next call gets. */
	parcel_add_binder(&parcel, CALLBACK);
	post_oneway(client, handle, 0, &parcel);
	serve_call(server);
	sg = parcel_transaction(&parcel, handle, 0, 0);
	sg.transaction_data.offsets_size = 9;
	expect_rejected(client, server, &sg, EINVAL, BINDERY_REASON_BAD_SIZE);
	sg.transaction_data.data_size = 0;
	expect_rejected(client, server, &sg, EINVAL, BINDERY_REASON_BAD_SIZE);
	round_trip(server, callback, client);
}

TEST(empty_objects_at_the_very_end_of_the_mapping)
{
	static const uint8_t filler[MAX_PAGE_BYTES];
	struct endpoint *client = endpoint_open(),
			*server = endpoint_open_at(DEFAULT_DEVICE, PAGE_BYTES);
	const uint32_t handle = introduce(client, server, SERVICE);
	const size_t size = PAGE_BYTES - 8 - 2 * sizeof(struct binder_buffer_object) -
			    2 * sizeof(struct binder_fd_array_object) - 4 * sizeof(binder_size_t);
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_u64(&parcel, 0);
	parcel_add_fd_array(&parcel, 0, parcel_add_buffer(&parcel, filler, size, NO_PARENT, 0),
			    size);
	parcel_add_fd_array(&parcel, 0, parcel_add_buffer(&parcel, NULL, 0, NO_PARENT, 0), 0);
	send_call(client, handle, &parcel);
	call = expect_call(server);
	ASSERT_EQ(address_of(server->map) + PAGE_BYTES,
		  received_object(&call, 2, BINDER_TYPE_PTR).buffer.buffer);
	free_buffer(server, &call);
	post_reply(server, NULL);
	finish_call(client);
	ASSERT_TRUE(is_open(STDIN_FILENO));
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(an_empty_child_still_gets_its_fix_up)
{
	const uint64_t root = 0;
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_u64(&parcel, 0);
	parcel_add_buffer(&parcel, &root, sizeof(root), NO_PARENT, 0);
	parcel_add_buffer(&parcel, NULL, 0, 0, 0);
	send_call(client, handle, &parcel);
	call = expect_call(server);
	ASSERT_EQ(received_object(&call, 1, BINDER_TYPE_PTR).buffer.buffer,
		  *(const uint64_t *)pointer_at(
			  received_object(&call, 0, BINDER_TYPE_PTR).buffer.buffer));
}

TEST_HARNESS_MAIN
