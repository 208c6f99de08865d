// SPDX-License-Identifier: GPL-2.0
/* How objects and handles are rewritten for their receiver. */
#include "selftests/support/test.h"

PAIR_TEST(an_object_arrives_as_a_handle_amid_untouched_data)
{
	struct binder_transaction_data call;
	struct flat_binder_object object;
	struct parcel parcel = { 0 };
	const char *data;

	parcel_add(&parcel, "pre", 4);
	parcel_add_binder(&parcel, WIDE_SERVICE);
	parcel_add(&parcel, "post", 5);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	expect_held(client, WIDE_SERVICE);
	expect_return(client, BR_TRANSACTION_COMPLETE);

	call = expect_call(server);
	data = received_data(&call);
	ASSERT_EQ(sizeof(binder_size_t), call.offsets_size);
	ASSERT_EQ(call.data.ptr.buffer + 40, call.data.ptr.offsets);
	ASSERT_STREQ("pre", data);
	ASSERT_STREQ("post", data + 4 + sizeof(object));
	object = received_object(&call, 0, BINDER_TYPE_HANDLE).flat;
	ASSERT_EQ(DEFAULT_NODE_FLAGS, object.flags);
	/* Nothing of the sender's pointer or cookie is left. */
	ASSERT_EQ(1, object.binder);
	ASSERT_EQ(0, object.cookie);

	send_call(server, object.handle, NULL);
	ASSERT_EQ(WIDE_SERVICE, expect_call(client).target.ptr);
}

PAIR_TEST(an_object_missing_from_the_offsets_is_plain_data)
{
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, CALLBACK);
	parcel.objects = 0;
	post_oneway(client, handle, 0, &parcel);
	call = expect_call(server);
	ASSERT_EQ(0, memcmp(parcel.data, received_data(&call), parcel.size));
}

PAIR_TEST(one_object_has_one_handle_by_any_route)
{
	struct endpoint *third = endpoint_open();
	const uint32_t direct = introduce(server, client, CALLBACK);
	const uint32_t relayed = share_handle(third, server, direct);
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	ASSERT_EQ(direct, share_handle(server, third, relayed));
	parcel_add_binder(&parcel, CALLBACK);
	parcel_add_node(&parcel, BINDER_TYPE_WEAK_BINDER, CALLBACK, 0);
	post_oneway(client, handle, 0, &parcel);
	call = expect_call(server);
	ASSERT_EQ(direct, received_handle(&call, 0));
	ASSERT_EQ(direct, received_object(&call, 1, BINDER_TYPE_WEAK_HANDLE).flat.handle);
}

PAIR_TEST(the_same_pointer_in_two_processes_is_two_objects)
{
	struct endpoint *other = endpoint_open();
	const uint32_t other_handle = introduce(client, other, SERVICE);

	ASSERT_NE(handle, other_handle);
	round_trip(client, other_handle, other);
	expect_nothing(server);
}

PAIR_TEST(handles_take_the_lowest_free_number)
{
	for (uint32_t number = 2; number <= 70; number++)
		CHECK_EQ(number, introduce(client, server, SERVICE + number));
	drop_handle(client, 66);
	expect_released(server, SERVICE + 66);
	drop_handle(client, 3);
	expect_released(server, SERVICE + 3);
	ASSERT_EQ(3, introduce(client, server, 0xa));
	ASSERT_EQ(66, introduce(client, server, 0xb));
	ASSERT_EQ(71, introduce(client, server, 0xc));
}

PAIR_TEST(a_handle_comes_home_as_the_object)
{
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, handle);
	parcel_add_handle(&parcel, BINDER_TYPE_WEAK_HANDLE, handle);
	post_oneway(client, handle, 0, &parcel);
	call = expect_call(server);
	for (size_t i = 0; i < 2; i++) {
		const uint32_t type = i ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER;

		ASSERT_EQ(SERVICE, received_object(&call, i, type).flat.binder);
		ASSERT_EQ(cookie_of(SERVICE), received_object(&call, i, type).flat.cookie);
	}
}

PAIR_TEST(an_object_that_came_home_is_held_by_its_buffer)
{
	const uint32_t other = introduce(client, server, SERVICE + 1);
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, other);
	post_oneway(client, handle, 0, &parcel);
	drop_handle(client, other);
	call = expect_call(server);
	expect_nothing(server);
	free_buffer(server, &call);
	expect_released(server, SERVICE + 1);
}

PAIR_TEST(a_weak_handle_travels_only_as_a_weak_one)
{
	struct endpoint *owner = endpoint_open();
	const uint32_t weak = introduce(client, owner, CALLBACK);
	struct parcel as_strong = { 0 }, as_weak = { 0 };
	struct binder_transaction_data call;

	command_handle(client, BC_RELEASE, weak);
	expect_node(owner, BR_RELEASE, CALLBACK);
	parcel_add_handle(&as_strong, BINDER_TYPE_HANDLE, weak);
	send_call(client, handle, &as_strong);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_OBJECT_HANDLE);

	parcel_add_handle(&as_weak, BINDER_TYPE_WEAK_HANDLE, weak);
	post_oneway(client, handle, 0, &as_weak);
	command_handle(client, BC_DECREFS, weak);
	call = expect_call(server);
	ASSERT_EQ(1, received_object(&call, 0, BINDER_TYPE_WEAK_HANDLE).flat.handle);
	expect_nothing(owner);
	free_buffer(server, &call);
	expect_node(owner, BR_DECREFS, CALLBACK);
}

PAIR_TEST(a_handle_to_a_dead_object_still_travels)
{
	struct endpoint *owner = endpoint_open();
	const uint32_t dead = introduce(client, owner, CALLBACK);

	command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, dead, 1);
	endpoint_close(owner);
	expect_cookie(client, BR_DEAD_BINDER, 1);
	send_call(server, share_handle(server, client, dead), NULL);
	expect_failure(server, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
}

PAIR_TEST(many_objects_in_a_reply)
{
	struct binder_transaction_data reply;
	struct parcel parcel = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(parcel.offsets); i++)
		parcel_add_binder(&parcel, CALLBACK + i);
	send_call(client, handle, NULL);
	expect_call(server);
	send_reply(server, &parcel);
	for (size_t i = 0; i < parcel.objects; i++)
		expect_held(server, CALLBACK + i);
	expect_return(server, BR_TRANSACTION_COMPLETE);

	reply = expect_reply(client);
	for (size_t i = 0; i < parcel.objects; i++)
		CHECK_EQ(handle + 1 + i, received_handle(&reply, i));
	free_buffer(client, &reply);
	for (size_t i = 0; i < parcel.objects; i++)
		expect_released(server, CALLBACK + i);
}

TEST_HARNESS_MAIN
