// SPDX-License-Identifier: GPL-2.0
/* BINDER_GET_NODE_DEBUG_INFO and BINDER_GET_NODE_INFO_FOR_REF. */
#include "selftests/support/test.h"

static void expect_next_node(const struct endpoint *owner, binder_uintptr_t after,
			     binder_uintptr_t ptr, bool strong, bool weak)
{
	struct binder_node_debug_info info = { after, 1, 2, 3 };

	CHECK_EQ(0, endpoint_ioctl(owner, BINDER_GET_NODE_DEBUG_INFO, &info));
	CHECK_EQ(ptr, info.ptr);
	CHECK_EQ(cookie_of(ptr), info.cookie);
	CHECK_EQ(strong, info.has_strong_ref);
	CHECK_EQ(weak, info.has_weak_ref);
}

PAIR_TEST(a_process_walks_its_nodes_in_order)
{
	const binder_uintptr_t high = 0xffff000000000000, low = 8;
	const uint32_t weak = introduce(client, server, high);

	introduce(client, server, low);
	command_handle(client, BC_RELEASE, weak);
	expect_next_node(server, SERVICE, high, true, true);
	expect_node(server, BR_RELEASE, high);

	expect_next_node(server, 0, low, true, true);
	expect_next_node(server, low, SERVICE, true, true);
	expect_next_node(server, SERVICE + 1, high, false, true);
	expect_next_node(server, high, 0, false, false);
	expect_next_node(client, 0, 0, false, false);

	drop_handle(client, handle);
	expect_released(server, SERVICE);
	expect_next_node(server, low, high, false, true);
}

/* Gives the broker a handle of its own to the holder's object. */
static uint32_t register_with_broker(struct endpoint *holder, uint32_t handle)
{
	struct binder_transaction_data offer;
	struct parcel parcel = { 0 };

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, handle);
	post_oneway(holder, 0, 0, &parcel);
	offer = expect_call(broker());
	handle = keep_handle(broker(), &offer, 0);
	free_buffer(broker(), &offer);
	return handle;
}

static void expect_counts(uint32_t handle, uint32_t strong, uint32_t weak)
{
	struct binder_node_info_for_ref info = { .handle = handle };

	CHECK_EQ(0, endpoint_ioctl(broker(), BINDER_GET_NODE_INFO_FOR_REF, &info));
	CHECK_EQ(handle, info.handle);
	CHECK_EQ(strong, info.strong_count);
	CHECK_EQ(weak, info.weak_count);
}

/* This is how servicemanager learns that a lazy service has no clients. */
PAIR_TEST(the_manager_counts_holding_processes_and_calls)
{
	const uint32_t registered = register_with_broker(client, handle);

	expect_counts(registered, 2, 0);
	command_handle(client, BC_ACQUIRE, handle);
	expect_counts(registered, 2, 0);
	post_oneway(client, handle, 0, NULL);
	expect_counts(registered, 3, 0);
	serve_call(server);
	command_handle(client, BC_RELEASE, handle);
	command_handle(client, BC_RELEASE, handle);
	expect_counts(registered, 1, 0);
	close_and_wait(server);
	expect_counts(registered, 1, 0);
}

TEST(an_unacknowledged_handshake_counts_too)
{
	struct endpoint *manager = broker(), *server = endpoint_open();
	struct binder_transaction_data offer;
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, SERVICE);
	send_transaction(server, 0, 0, TF_ONE_WAY, &parcel);
	offer = expect_call(manager);
	expect_counts(received_handle(&offer, 0), 1, 0);
	expect_node(server, BR_INCREFS, SERVICE);
	expect_counts(received_handle(&offer, 0), 2, 1);
}

PAIR_TEST(only_the_manager_may_ask_and_only_properly)
{
	const uint32_t registered = register_with_broker(client, handle);
	struct binder_node_info_for_ref bad[] = {
		{ .handle = registered, .strong_count = 1 },
		{ .handle = registered, .weak_count = 1 },
		{ .handle = registered, .reserved1 = 1 },
		{ .handle = registered, .reserved2 = 1 },
		{ .handle = registered, .reserved3 = 1 },
		{ .handle = registered + 1 },
		{ .handle = 0 },
	};
	struct binder_node_info_for_ref info = { .handle = handle };

	ASSERT_EQ(EPERM, endpoint_ioctl(client, BINDER_GET_NODE_INFO_FOR_REF, &info));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		CHECK_EQ(EINVAL, endpoint_ioctl(broker(), BINDER_GET_NODE_INFO_FOR_REF, &bad[i]));
	info.handle = registered;
	command_handle(broker(), BC_RELEASE, registered);
	ASSERT_EQ(EINVAL, endpoint_ioctl(broker(), BINDER_GET_NODE_INFO_FOR_REF, &info));
}

TEST_HARNESS_MAIN
