// SPDX-License-Identifier: GPL-2.0
/* Buffer objects, and the pointers to them that the driver fixes in their parents. */
#include "selftests/support/test.h"

/* As hwbinder lays out a string or a vector. */
struct span {
	_Alignas(8) binder_uintptr_t items;
	uint64_t count;
};

static const void *received_buffer(const struct binder_transaction_data *received, size_t index)
{
	return pointer_at(received_object(received, index, BINDER_TYPE_PTR).buffer.buffer);
}

/* A vector of two strings: four buffer objects, three deep. */
static void add_strings(struct parcel *parcel)
{
	static const struct span vector = { 0xbad, 2 }, strings[] = { { 0xbad, 4 }, { 0xbad, 6 } };
	const size_t root = parcel_add_buffer(parcel, &vector, sizeof(vector), NO_PARENT, 0);
	const size_t array = parcel_add_buffer(parcel, strings, sizeof(strings), root, 0);

	parcel_add_buffer(parcel, "one", 4, array, 0);
	parcel_add_buffer(parcel, "three", 6, array, sizeof(strings[0]));
}

static void check_strings(const struct binder_transaction_data *received)
{
	const struct span *vector = received_buffer(received, 0);
	const struct span *strings = received_buffer(received, 1);

	CHECK_EQ(2, vector->count);
	CHECK_EQ(address_of(strings), vector->items);
	CHECK_EQ(4, strings[0].count);
	CHECK_EQ(6, strings[1].count);
	CHECK_EQ(address_of(received_buffer(received, 3)), strings[1].items);
	CHECK_EQ(0, strcmp("one", pointer_at(strings[0].items)));
	CHECK_EQ(0, strcmp("three", pointer_at(strings[1].items)));
}

PAIR_TEST(a_tree_arrives_linked_in_a_call_and_in_a_reply)
{
	struct binder_transaction_data received;
	struct parcel parcel = { 0 };

	parcel_add_u64(&parcel, 0);
	add_strings(&parcel);
	send_call(client, handle, &parcel);
	received = expect_call(server);
	check_strings(&received);
	post_reply(server, &parcel);
	received = expect_reply(client);
	check_strings(&received);
}

PAIR_TEST(buffers_follow_the_offsets_each_aligned)
{
	static char large[3 * MAX_PAGE_BYTES];
	const size_t size = 3 * PAGE_BYTES;
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	memset(large, 'x', size);
	parcel_add_buffer(&parcel, "odd", 3, NO_PARENT, 0);
	parcel_add_buffer(&parcel, large, size, NO_PARENT, 0);
	parcel.buffers_size += 64;
	send_call(client, handle, &parcel);
	call = expect_call(server);
	ASSERT_EQ(parcel.size, call.data_size);
	ASSERT_EQ(call.data.ptr.offsets + 16, address_of(received_buffer(&call, 0)));
	ASSERT_EQ(call.data.ptr.offsets + 24, address_of(received_buffer(&call, 1)));
	ASSERT_EQ(3, received_object(&call, 0, BINDER_TYPE_PTR).buffer.length);
	ASSERT_EQ(0, memcmp(large, received_buffer(&call, 1), size));
}

PAIR_TEST(a_fix_up_may_return_to_an_ancestor_past_other_objects)
{
	const uint64_t root[2] = { 0 }, child = 0;
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };
	const uint64_t *pointers;

	parcel_add_u64(&parcel, 0);
	parcel_add_buffer(&parcel, root, sizeof(root), NO_PARENT, 0);
	parcel_add_buffer(&parcel, &child, sizeof(child), 0, 0);
	parcel_add_buffer(&parcel, "leaf", 5, 1, 0);
	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, handle);
	parcel_add_buffer(&parcel, "late", 5, 0, 8);
	send_call(client, handle, &parcel);
	call = expect_call(server);
	pointers = received_buffer(&call, 0);
	ASSERT_STREQ("leaf", pointer_at(*(const uint64_t *)pointer_at(pointers[0])));
	ASSERT_STREQ("late", pointer_at(pointers[1]));
}

PAIR_TEST(a_parent_at_the_very_start_of_the_data)
{
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	add_strings(&parcel);
	send_call(client, handle, &parcel);
	if (on_bindery()) {
		call = expect_call(server);
		check_strings(&call);
	} else {
		expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_PARENT);
	}
}

PAIR_TEST(buffers_count_against_the_oneway_half)
{
	struct parcel parcel = { .buffers_size = server->map_size / 2 + 8 };

	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_ONEWAY_FULL);
}

PAIR_TEST(the_plain_command_has_no_room_for_buffers)
{
	struct parcel parcel = { 0 };

	add_strings(&parcel);
	parcel.buffers_size = 0;
	send_call(client, handle, &parcel);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BUFFERS_OVERFLOW);
}

/* Spoils the vector of strings: 0 is its root, 1 its array, 2 and 3 its strings, 4 a spare. */
#define SPOILED(name, spoil, reason)                                                   \
	PAIR_TEST(name)                                                                \
	{                                                                              \
		struct parcel parcel = { 0 };                                          \
		struct binder_buffer_object *objects = (void *)(parcel.data + 8);      \
		struct binder_transaction_data_sg sg;                                  \
                                                                                       \
		parcel_add_u64(&parcel, 0);                                            \
		add_strings(&parcel);                                                  \
		parcel_add_buffer(&parcel, "spare", 6, NO_PARENT, 0);                  \
		(spoil);                                                               \
		sg = parcel_transaction(&parcel, handle, 0, 0);                        \
		expect_rejected(client, server, &sg, EINVAL, BINDERY_REASON_##reason); \
	}

SPOILED(larger_than_declared, objects[4].length = 9, BUFFERS_OVERFLOW)
SPOILED(length_overflows, objects[0].length = UINT64_MAX, BUFFERS_OVERFLOW)
SPOILED(length_beyond_32_bits, objects[4].length += 1ULL << 32, BUFFERS_OVERFLOW)
SPOILED(unreadable, objects[4].buffer = BAD_ADDRESS, UNREADABLE_OBJECT)
SPOILED(unreadable_parent, objects[1].buffer = BAD_ADDRESS, UNREADABLE_OBJECT)
SPOILED(its_own_parent, objects[1].parent = 1, BAD_PARENT)
SPOILED(parent_comes_later, objects[1].parent = 2, BAD_PARENT)
SPOILED(parent_beyond_32_bits, objects[2].parent += 1ULL << 32, BAD_PARENT)
SPOILED(parent_is_no_buffer,
	(objects[0] = (struct binder_buffer_object){ .hdr.type = BINDER_TYPE_BINDER }), BAD_PARENT)
SPOILED(parent_is_no_ancestor_of_the_last, objects[2].flags = 0, BAD_PARENT)
SPOILED(parent_too_small, objects[0].length = 4, BAD_PARENT)
SPOILED(fix_up_runs_past_its_parent, objects[3].parent_offset = 28, BAD_PARENT)
SPOILED(fix_up_offset_overflows, objects[3].parent_offset = UINT64_MAX - 3, BAD_PARENT)
SPOILED(fix_up_misaligned, objects[3].parent_offset = 17, BAD_PARENT)
SPOILED(fix_ups_overlap, objects[3].parent_offset = 4, BAD_PARENT)
SPOILED(fix_ups_go_backwards, (objects[2].parent_offset = 16, objects[3].parent_offset = 0),
	BAD_PARENT)

TEST_HARNESS_MAIN
