// SPDX-License-Identifier: GPL-2.0
/* The context manager, which every process reaches through handle 0. */
#include "selftests/support/raw/manager.h"
#include "selftests/support/test.h"

/* The last test's manager may linger, so each of these tests sees off one of its own. */
static void stop_manager(struct endpoint *manager)
{
	struct endpoint *watcher = endpoint_open();

	command_handle(watcher, BC_ACQUIRE, 0);
	command_watch(watcher, BC_REQUEST_DEATH_NOTIFICATION, 0, 1);
	endpoint_close(manager);
	expect_cookie(watcher, BR_DEAD_BINDER, 1);
	endpoint_close(watcher);
}

TEST(is_called_without_a_reference)
{
	struct endpoint *manager = open_manager(DEFAULT_DEVICE), *client = endpoint_open();
	struct binder_transaction_data call;

	send_call(client, 0, NULL);
	call = expect_call(manager);
	ASSERT_EQ(0, call.target.ptr);
	ASSERT_EQ(0, call.cookie);
	post_reply(manager, NULL);
	finish_call(client);
}

TEST(absent)
{
	struct endpoint *client = endpoint_open();

	stop_manager(open_manager(DEFAULT_DEVICE));
	send_call(client, 0, NULL);
	expect_failure(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_NO_CONTEXT_MANAGER);
	send_transaction(client, 0, 0, TF_ONE_WAY, NULL);
	expect_failure(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_NO_CONTEXT_MANAGER);
	command_handle(client, BC_ACQUIRE, 0);
	expect_nothing(client);
}

TEST(is_unique)
{
	const struct endpoint *manager = open_manager(DEFAULT_DEVICE);
	struct flat_binder_object object = { 0 };

	ASSERT_EQ(EBUSY, endpoint_ioctl(manager, BINDER_SET_CONTEXT_MGR, NULL));
	ASSERT_EQ(EBUSY, endpoint_ioctl(endpoint_open(), BINDER_SET_CONTEXT_MGR, NULL));
	ASSERT_EQ(EBUSY, endpoint_ioctl(endpoint_open(), BINDER_SET_CONTEXT_MGR_EXT, &object));
}

TEST(each_device_has_its_own)
{
	struct endpoint *plain = open_manager("/dev/binder");
	struct endpoint *hardware = open_manager("/dev/hwbinder");
	struct endpoint *vendor = open_manager("/dev/vndbinder");

	round_trip(endpoint_open_at("/dev/hwbinder", PAGE_BYTES), 0, hardware);
	round_trip(endpoint_open_at("/dev/vndbinder", PAGE_BYTES), 0, vendor);
	expect_nothing(plain);
	expect_nothing(hardware);
}

TEST(cannot_call_itself_even_through_another_open)
{
	struct endpoint *manager = endpoint_open(), *twin = endpoint_open();

	become_manager(manager, NULL);
	send_call(manager, 0, NULL);
	expect_failure(manager, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_CALL_TO_SELF);
	send_call(twin, 0, NULL);
	expect_failure(twin, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_CALL_TO_SELF);
}

TEST(cannot_take_a_handle_to_itself)
{
	const struct endpoint *manager = open_manager(DEFAULT_DEVICE);
	const uint32_t handle = 0;

	ASSERT_EQ(EINVAL, try_command(manager, BC_INCREFS, &handle));
	ASSERT_EQ(EINVAL, try_command(manager, BC_ACQUIRE, &handle));
}

TEST(hears_nothing_of_counts)
{
	struct endpoint *manager = open_manager(DEFAULT_DEVICE), *client = endpoint_open();

	command_handle(client, BC_INCREFS, 0);
	command_handle(client, BC_ACQUIRE, 0);
	drop_handle(client, 0);
	expect_nothing(manager);
	round_trip(client, 0, manager);
}

TEST(arrives_as_handle_0)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	const uint32_t handle = introduce(client, server, SERVICE);
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	ASSERT_EQ(1, handle);
	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, 0);
	send_call(client, handle, &parcel);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_OBJECT_HANDLE);
	command_handle(client, BC_ACQUIRE, 0);
	send_call(client, handle, &parcel);
	call = expect_call(server);
	ASSERT_EQ(0, received_handle(&call, 0));
}

TEST(a_successor_takes_the_calls)
{
	struct endpoint *first = open_manager(DEFAULT_DEVICE), *client = endpoint_open();

	command_handle(client, BC_ACQUIRE, 0);
	round_trip(client, 0, first);
	stop_manager(first);
	round_trip(client, 0, open_manager(DEFAULT_DEVICE));
}

TEST(a_successor_needs_the_same_euid)
{
	const struct endpoint *successor = endpoint_open();

	stop_manager(open_manager(DEFAULT_DEVICE));
	ASSERT_EQ(0, seteuid(ALICE));
	ASSERT_EQ(EPERM, endpoint_ioctl(successor, BINDER_SET_CONTEXT_MGR, NULL));
	ASSERT_EQ(0, seteuid(0));
	ASSERT_EQ(0, endpoint_ioctl(successor, BINDER_SET_CONTEXT_MGR, NULL));
}

TEST(takes_files_only_if_it_asked)
{
	struct flat_binder_object object = {
		.flags = DEFAULT_NODE_FLAGS,
		.binder = SERVICE,
		.cookie = cookie_of(SERVICE),
	};
	struct endpoint *manager = open_manager(DEFAULT_DEVICE), *client = endpoint_open();
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, STDERR_FILENO);
	send_call(client, 0, &parcel);
	expect_failure(client, BR_FAILED_REPLY, EPERM, BINDERY_REASON_FDS_NOT_ACCEPTED);

	stop_manager(manager);
	manager = open_manager_with(DEFAULT_DEVICE, &object);
	send_call(client, 0, &parcel);
	call = expect_call(manager);
	ASSERT_EQ(SERVICE, call.target.ptr);
	ASSERT_EQ(cookie_of(SERVICE), call.cookie);
	ASSERT_TRUE(is_same_file(STDERR_FILENO, received_fd(&call, 0)));
}

TEST_HARNESS_MAIN
