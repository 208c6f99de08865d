// SPDX-License-Identifier: GPL-2.0
/* Strong and weak counts on handles, and the handshake that tells an object's owner of them. */
#include "selftests/support/test.h"

/* The client's new object arrives at the server, and the client has yet to read about it. */
static struct binder_transaction_data offer(const struct endpoint *client, uint32_t handle,
					    struct endpoint *server, uint32_t type)
{
	struct parcel parcel = { 0 };

	parcel_add_node(&parcel, type, CALLBACK, DEFAULT_NODE_FLAGS);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	return expect_call(server);
}

PAIR_TEST(a_buffer_holds_its_objects)
{
	const struct binder_transaction_data call =
		offer(client, handle, server, BINDER_TYPE_BINDER);

	expect_held(client, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_nothing(client);
	free_buffer(server, &call);
	expect_released(client, CALLBACK);
	send_call(server, 1, NULL);
	expect_failure(server, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
}

PAIR_TEST(a_callers_new_object_is_reported_before_the_reply)
{
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, CALLBACK);
	send_call(client, handle, &parcel);
	call = expect_call(server);
	keep_handle(server, &call, 0);
	free_buffer(server, &call);
	post_reply(server, NULL);
	expect_held(client, CALLBACK);
	finish_call(client);
	expect_nothing(client);
}

PAIR_TEST(an_object_sent_twice_is_reported_before_the_first_completion)
{
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, CALLBACK);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	expect_held(client, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_nothing(client);
}

PAIR_TEST(an_object_sent_on_to_a_second_receiver_is_reported_once)
{
	const uint32_t second = introduce(client, endpoint_open(), SERVICE);
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, CALLBACK);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	send_transaction(client, second, 0, TF_ONE_WAY, &parcel);
	/* The in-tree driver moves the news behind the first completion. */
	if (!on_bindery())
		expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_held(client, CALLBACK);
	if (on_bindery())
		expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_nothing(client);
}

PAIR_TEST(release_waits_for_the_acknowledgements)
{
	const struct binder_transaction_data call =
		offer(client, handle, server, BINDER_TYPE_BINDER);

	expect_node(client, BR_INCREFS, CALLBACK);
	expect_node(client, BR_ACQUIRE, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	free_buffer(server, &call);
	expect_nothing(client);

	command(client, BC_ACQUIRE_DONE, &(struct binder_ptr_cookie){ CALLBACK, 0 });
	command_node(client, BC_ACQUIRE_DONE, CALLBACK + 1);
	expect_nothing(client);
	command_node(client, BC_ACQUIRE_DONE, CALLBACK);
	expect_node(client, BR_RELEASE, CALLBACK);
	expect_nothing(client);
	command_node(client, BC_INCREFS_DONE, CALLBACK);
	expect_node(client, BR_DECREFS, CALLBACK);
}

PAIR_TEST(extra_acknowledgements_are_ignored)
{
	command_node(server, BC_ACQUIRE_DONE, SERVICE);
	command_node(server, BC_INCREFS_DONE, SERVICE);
	expect_nothing(server);
	drop_handle(client, handle);
	expect_released(server, SERVICE);
}

PAIR_TEST(an_object_dropped_before_its_owner_reads_is_never_reported)
{
	const struct binder_transaction_data call =
		offer(client, handle, server, BINDER_TYPE_BINDER);

	free_buffer(server, &call);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_nothing(client);
}

PAIR_TEST(only_the_last_count_is_reported)
{
	command_handle(client, BC_ACQUIRE, handle);
	command_handle(client, BC_INCREFS, handle);
	drop_handle(client, handle);
	expect_nothing(server);
	command_handle(client, BC_RELEASE, handle);
	expect_node(server, BR_RELEASE, SERVICE);
	expect_nothing(server);
	command_handle(client, BC_DECREFS, handle);
	expect_node(server, BR_DECREFS, SERVICE);
}

PAIR_TEST(only_the_last_holder_is_reported)
{
	struct endpoint *second = endpoint_open();
	const uint32_t second_handle = share_handle(second, client, handle);

	drop_handle(client, handle);
	expect_nothing(server);
	round_trip(second, second_handle, server);
	drop_handle(second, second_handle);
	expect_released(server, SERVICE);
}

PAIR_TEST(a_strong_count_is_enough)
{
	command_handle(client, BC_DECREFS, handle);
	command_handle(client, BC_DECREFS, handle);
	expect_nothing(server);
	round_trip(client, handle, server);
	command_handle(client, BC_RELEASE, handle);
	expect_released(server, SERVICE);
}

PAIR_TEST(a_weak_handle_cannot_be_called_or_promoted)
{
	command_handle(client, BC_RELEASE, handle);
	expect_node(server, BR_RELEASE, SERVICE);
	command_handle(client, BC_RELEASE, handle);
	command_handle(client, BC_ACQUIRE, handle);
	expect_nothing(server);
	send_call(client, handle, NULL);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_WEAK_HANDLE);
}

PAIR_TEST(counts_on_unknown_handles_are_ignored)
{
	command_handle(client, BC_INCREFS, handle + 1);
	command_handle(client, BC_ACQUIRE, handle + 1);
	drop_handle(client, UINT32_MAX);
	drop_handle(client, 0);
	expect_nothing(client);
	send_call(client, handle + 1, NULL);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
}

PAIR_TEST(a_call_holds_its_target_until_freed)
{
	struct binder_transaction_data call;

	post_oneway(client, handle, 0, NULL);
	drop_handle(client, handle);
	call = expect_call(server);
	expect_nothing(server);
	free_buffer(server, &call);
	expect_released(server, SERVICE);
}

PAIR_TEST(closing_drops_every_count)
{
	command_handle(client, BC_ACQUIRE, handle);
	endpoint_close(client);
	expect_released(server, SERVICE);
}

PAIR_TEST(a_released_pointer_may_return_with_a_new_cookie)
{
	const struct flat_binder_object object = {
		.hdr.type = BINDER_TYPE_BINDER,
		.binder = SERVICE,
		.cookie = 5,
	};
	struct parcel parcel = { 0 };

	parcel_add_object(&parcel, &object, sizeof(object));
	send_transaction(server, 0, 0, TF_ONE_WAY, &parcel);
	expect_failure(server, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_COOKIE_MISMATCH);
	drop_handle(client, handle);
	expect_released(server, SERVICE);
	send_transaction(server, 0, 0, TF_ONE_WAY, &parcel);
	ASSERT_EQ(5, expect_return(server, BR_INCREFS).node.cookie);
}

PAIR_TEST(a_weak_object_is_held_weakly)
{
	const struct binder_transaction_data call =
		offer(client, handle, server, BINDER_TYPE_WEAK_BINDER);

	send_call(server, received_object(&call, 0, BINDER_TYPE_WEAK_HANDLE).flat.handle, NULL);
	expect_failure(server, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_WEAK_HANDLE);
	expect_node(client, BR_INCREFS, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	command_node(client, BC_INCREFS_DONE, CALLBACK);
	free_buffer(server, &call);
	expect_node(client, BR_DECREFS, CALLBACK);
	expect_nothing(client);
}

PAIR_TEST(the_owner_can_make_a_weak_handle_strong_again)
{
	struct binder_transaction_data reply;
	struct parcel parcel = { 0 };
	const uint32_t second = introduce(client, server, CALLBACK);

	command_handle(client, BC_RELEASE, second);
	expect_node(server, BR_RELEASE, CALLBACK);
	parcel_add_binder(&parcel, CALLBACK);
	send_call(client, handle, NULL);
	expect_call(server);
	send_reply(server, &parcel);
	expect_node(server, BR_ACQUIRE, CALLBACK);
	expect_return(server, BR_TRANSACTION_COMPLETE);
	reply = expect_reply(client);
	ASSERT_EQ(second, received_handle(&reply, 0));
	round_trip(client, second, server);
}

TEST_HARNESS_MAIN
