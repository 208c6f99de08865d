// SPDX-License-Identifier: GPL-2.0
/* Transaction buffers: their layout, their space, and BC_FREE_BUFFER. */
#include "selftests/support/test.h"

static void expect_full(struct endpoint *client, uint32_t handle)
{
	send_call(client, handle, NULL);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_BUFFER_FULL);
}

/* A whole call, whose buffer the server keeps. */
static struct binder_transaction_data occupy(struct endpoint *client, uint32_t handle,
					     struct endpoint *server, size_t size)
{
	struct binder_transaction_data call;

	send_zeroes(client, handle, 0, size);
	call = expect_call(server);
	post_reply(server, NULL);
	finish_call(client);
	return call;
}

PAIR_TEST(data_of_any_size_and_alignment_arrives_whole)
{
	static const size_t sizes[] = { 1, 7, 8, 9, 4095, 4096, 4097, 12289, 65536 };
	static uint8_t bytes[65536 + 16];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = (uint8_t)(i % 251);
	/* The buffers are kept, so each starts at a different place in its page. */
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 0, 0);
		struct binder_transaction_data call;

		sg.transaction_data.data_size = sizes[i];
		sg.transaction_data.data.ptr.buffer = address_of(bytes + i);
		command(client, BC_TRANSACTION, &sg);
		call = expect_call(server);
		ASSERT_EQ(sizes[i], call.data_size);
		ASSERT_EQ(0, call.data.ptr.buffer % 8);
		ASSERT_GE(call.data.ptr.buffer, address_of(server->map));
		ASSERT_LE(call.data.ptr.buffer + sizes[i],
			  address_of(server->map) + server->map_size);
		ASSERT_EQ(0, memcmp(bytes + i, received_data(&call), sizes[i]));
		post_reply(server, NULL);
		finish_call(client);
	}
}

PAIR_TEST(is_a_copy_taken_when_sent)
{
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add(&parcel, "before", 7);
	send_call(client, handle, &parcel);
	memcpy(parcel.data, "after!", 7);
	call = expect_call(server);
	ASSERT_STREQ("before", received_data(&call));
}

PAIR_TEST(survives_the_freeing_of_its_neighbours)
{
	const struct binder_transaction_data before = occupy(client, handle, server, 5000);
	struct binder_transaction_data kept, after;
	struct parcel parcel = { 0 };

	parcel_add(&parcel, "kept", 5);
	post_oneway(client, handle, 0, &parcel);
	kept = expect_call(server);
	after = occupy(client, handle, server, 5000);
	free_buffer(server, &before);
	free_buffer(server, &after);
	occupy(client, handle, server, 5000);
	occupy(client, handle, server, 5000);
	ASSERT_STREQ("kept", received_data(&kept));
}

PAIR_TEST(empty_ones_have_distinct_addresses)
{
	const struct binder_transaction_data first = occupy(client, handle, server, 0);
	const struct binder_transaction_data second = occupy(client, handle, server, 0);

	ASSERT_NE(first.data.ptr.buffer, second.data.ptr.buffer);
	free_buffer(server, &first);
	free_buffer(server, &second);
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(may_fill_the_mapping_but_not_exceed_it)
{
	send_zeroes(client, handle, 0, server->map_size + 1);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_TOO_LARGE);
	occupy(client, handle, server, server->map_size);
	expect_full(client, handle);
}

PAIR_TEST(freed_space_joins_up_in_any_order)
{
	static const int orders[][3] = { { 0, 1, 2 }, { 0, 2, 1 }, { 1, 0, 2 },
					 { 1, 2, 0 }, { 2, 0, 1 }, { 2, 1, 0 } };

	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		struct binder_transaction_data calls[3];

		for (size_t j = 0; j < ARRAY_SIZE(calls); j++)
			calls[j] = occupy(client, handle, server, 5000);
		for (size_t j = 0; j < ARRAY_SIZE(calls); j++)
			free_buffer(server, &calls[orders[i][j]]);
		expect_buffer_empty(client, handle, server);
	}
}

PAIR_TEST(takes_the_smallest_gap_that_fits)
{
	struct binder_transaction_data first, smallest;

	first = occupy(client, handle, server, 4000);
	occupy(client, handle, server, 8);
	smallest = occupy(client, handle, server, 1000);
	occupy(client, handle, server, 8);
	free_buffer(server, &first);
	free_buffer(server, &smallest);
	ASSERT_EQ(smallest.data.ptr.buffer, occupy(client, handle, server, 500).data.ptr.buffer);
}

PAIR_TEST(small_parcels_leave_a_large_ones_place_alone)
{
	const size_t size = server->map_size / 2 + PAGE_BYTES;
	const struct binder_transaction_data first = occupy(client, handle, server, size / 2);
	const struct binder_transaction_data second = occupy(client, handle, server, size / 2);

	occupy(client, handle, server, 100);
	free_buffer(server, &first);
	free_buffer(server, &second);
	occupy(client, handle, server, 100);
	send_zeroes(client, handle, 0, size);
	EXPECT_EQ(size, expect_call(server).data_size);
}

PAIR_TEST(a_reply_that_does_not_fit_fails_the_caller)
{
	struct binder_transaction_data_sg reply = parcel_transaction(NULL, 0, 0, 0);

	reply.transaction_data.data_size = client->map_size + 1;
	send_call(client, handle, NULL);
	expect_call(server);
	command(server, BC_REPLY, &reply);
	expect_return(server, BR_TRANSACTION_COMPLETE);
	expect_no_reply(client, BR_FAILED_REPLY);
	expect_error_record(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_TOO_LARGE);
}

PAIR_TEST(freeing_any_other_address_is_ignored)
{
	const struct binder_transaction_data call =
		occupy(client, handle, server, server->map_size);
	const binder_uintptr_t start = call.data.ptr.buffer;
	const binder_uintptr_t wrong[] = {
		0,
		start - 8,
		start + 1,
		start + 8,
		start + PAGE_BYTES,
		start + server->map_size,
		start + (1ULL << 32),
		UINT64_MAX,
	};

	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		command_cookie(server, BC_FREE_BUFFER, wrong[i]);
	command_cookie(client, BC_FREE_BUFFER, start);
	expect_nothing(server);
	expect_full(client, handle);
	free_buffer(server, &call);
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(freeing_twice_releases_once)
{
	struct binder_transaction_data call;
	uint32_t callback;

	post_new_object(client, handle, CALLBACK, DEFAULT_NODE_FLAGS);
	call = expect_call(server);
	callback = keep_handle(server, &call, 0);
	free_buffer(server, &call);
	free_buffer(server, &call);
	expect_nothing(client);
	round_trip(server, callback, client);
}

PAIR_TEST(cannot_be_freed_before_it_is_read)
{
	send_zeroes(client, handle, 0, server->map_size);
	command_cookie(server, BC_FREE_BUFFER, address_of(server->map));
	ASSERT_EQ(address_of(server->map), expect_call(server).data.ptr.buffer);
	post_reply(server, NULL);
	finish_call(client);
	expect_full(client, handle);
}

static void free_for_another(struct endpoint *server, void *call)
{
	free_buffer(server, call);
}

PAIR_TEST(may_be_freed_by_any_thread)
{
	struct binder_transaction_data call = occupy(client, handle, server, 100);

	worker_join(worker_start(server, free_for_another, &call));
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(clear_buf_wipes_it_when_freed)
{
	static const uint8_t zeroes[64];
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	/* A neighbour keeps the page mapped, so that the freed bytes can be seen. */
	occupy(client, handle, server, 8);
	parcel_add(&parcel, "secrets", 8);
	parcel_add_buffer(&parcel, "another secret", 15, NO_PARENT, 0);
	send_transaction(client, handle, 0, TF_CLEAR_BUF, &parcel);
	call = expect_call(server);
	ASSERT_EQ(TF_CLEAR_BUF, call.flags);
	ASSERT_STREQ("secrets", received_data(&call));
	free_buffer(server, &call);
	ASSERT_EQ(0, memcmp(zeroes, received_data(&call), call.data_size));
	ASSERT_EQ(0, memcmp(zeroes, pointer_at(call.data.ptr.offsets), 8 + 15));
}

TEST_HARNESS_MAIN
