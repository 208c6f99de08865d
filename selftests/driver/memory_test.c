// SPDX-License-Identifier: GPL-2.0
/* Who pays for the driver's memory, and getting it back. */
#include "selftests/support/test.h"

#define MAP_SIZE ((long)2 << 20)
/* A cgroup is charged in batches of 64 pages for each CPU. */
#define SLACK (MAP_SIZE / 4)
#define CALLS 6000
#define LEAST_BYTES_PER_CALL 128

static struct endpoint *open_in_cgroup(const char *name)
{
	struct endpoint *endpoint;

	enter_cgroup(name);
	endpoint = endpoint_open_at(DEFAULT_DEVICE, MAP_SIZE);
	enter_cgroup("");
	return endpoint;
}

TEST(queued_calls_are_charged_to_the_sender)
{
	struct endpoint *client = endpoint_open(), *server = open_in_cgroup("flooded");
	const uint32_t handle = introduce(client, server, SERVICE);
	const long before = charge_of("flooded");

	enter_cgroup("flooder");
	for (int i = 0; i < CALLS; i++)
		send_transaction(client, handle, 0, TF_ONE_WAY, NULL);
	enter_cgroup("");
	EXPECT_GE(charge_of("flooder"), CALLS * LEAST_BYTES_PER_CALL);
	EXPECT_LE(charge_of("flooded") - before, SLACK);
}

TEST(pages_are_charged_to_their_owner_until_it_closes)
{
	struct endpoint *client = endpoint_open(), *server = open_in_cgroup("owner");
	const uint32_t handle = introduce(client, server, SERVICE);

	EXPECT_LE(charge_of("owner"), SLACK);
	expect_buffer_empty(client, handle, server);
	EXPECT_GE(charge_of("owner"), MAP_SIZE);
	endpoint_close(server);
	WAIT_UNTIL(charge_of("owner") < MAP_SIZE / 2);
}

TEST(shrinker_takes_idle_pages_only)
{
	struct endpoint *client = endpoint_open(), *server = open_in_cgroup("idle");
	const uint32_t handle = introduce(client, server, SERVICE);
	struct binder_transaction_data kept, large;
	struct parcel parcel = { 0 };

	parcel_add_u64(&parcel, 0x1122334455667788);
	post_oneway(client, handle, 0, &parcel);
	kept = expect_call(server);
	send_zeroes(client, handle, 0, MAP_SIZE - PAGE_BYTES);
	large = expect_call(server);
	post_reply(server, NULL);
	finish_call(client);

	run_shrinkers();
	EXPECT_GE(charge_of("idle"), MAP_SIZE);
	/* Maps every page, so that the shrinker has to unmap them too. */
	for (size_t at = 0; at < large.data_size; at += PAGE_BYTES)
		ASSERT_EQ(0, ((const uint8_t *)received_data(&large))[at]);

	free_buffer(server, &large);
	WAIT_UNTIL((run_shrinkers(), charge_of("idle") < MAP_SIZE / 2));
	EXPECT_EQ(0, memcmp(parcel.data, received_data(&kept), parcel.size));
	free_buffer(server, &kept);
	expect_buffer_empty(client, handle, server);
}

TEST(a_buffer_that_got_too_few_pages_can_be_cleared)
{
	struct endpoint *client = endpoint_open(), *server = open_in_cgroup("full");
	const uint32_t handle = introduce(client, server, SERVICE);

	set_memory_max("full", MAP_SIZE / 2);
	send_zeroes(client, handle, TF_CLEAR_BUF, MAP_SIZE);
	expect_failure(client, BR_FAILED_REPLY, ENOMEM, BINDERY_REASON_NO_MEMORY);
	set_memory_max("full", 2 * MAP_SIZE);
	expect_buffer_empty(client, handle, server);
}

TEST_HARNESS_MAIN
