// SPDX-License-Identifier: GPL-2.0
/* Who pays for the driver's memory, and getting it back. */
#include <sys/mman.h>
#include <sys/stat.h>

#include "selftests/support/test.h"

#define MAP_SIZE ((long)2 << 20)
/* A cgroup is charged in batches of 64 pages for each CPU, which charge_of() shows up to this. */
#define SLACK (MAP_SIZE / 4)
#define MANY 16384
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
	EXPECT_EQ(CAN_CHARGE_BUFFERS, charge_of("owner") >= MAP_SIZE);
	endpoint_close(server);
	WAIT_UNTIL(charge_of("owner") < MAP_SIZE / 2);
}

static struct {
	struct flat_binder_object objects[MANY];
	binder_size_t offsets[MANY];
} many;

/* The server keeps the buffer, and with it a handle to each. The client hears of none of them. */
static void give_objects(struct endpoint *client, uint32_t handle, binder_uintptr_t first,
			 size_t count)
{
	const struct binder_transaction_data call = {
		.target.handle = handle,
		.flags = TF_ONE_WAY,
		.data_size = count * sizeof(many.objects[0]),
		.offsets_size = count * sizeof(many.offsets[0]),
		.data.ptr = { address_of(many.objects), address_of(many.offsets) },
	};

	for (size_t i = 0; i < count; i++) {
		many.objects[i].hdr.type = BINDER_TYPE_BINDER;
		many.objects[i].binder = first + i;
		many.offsets[i] = i * sizeof(many.objects[0]);
	}
	command(client, BC_TRANSACTION, &call);
}

TEST(a_handle_table_is_charged_to_its_owner_for_as_long_as_it_is_in_use)
{
	const long slots = MANY * sizeof(void *);
	struct endpoint *client = endpoint_open(), *latecomer = endpoint_open(), *server;
	struct binder_transaction_data call;
	uint32_t handle, highest;
	long before;

	enter_cgroup("holder");
	server = endpoint_open_at(DEFAULT_DEVICE, 2 * MAP_SIZE);
	enter_cgroup("");
	handle = introduce(client, server, SERVICE);
	expect_buffer_empty(client, handle, server);
	before = charge_of("holder");

	give_objects(client, handle, 1 << 20, MANY);
	call = expect_call(server);
	WAIT_UNTIL(charge_of("holder") >= before + slots * 3 / 4);
	highest = introduce(server, latecomer, CALLBACK);
	ASSERT_EQ(MANY + 1, highest);

	free_buffer(server, &call);
	WAIT_UNTIL(charge_of("holder") <= before + slots / 2);
	round_trip(server, highest, latecomer);
	EXPECT_EQ(1, introduce(server, latecomer, SERVICE));
}

static long count_active(const char *kind)
{
	static char stats[1 << 16];
	char *line;

	read_file("/sys/kernel/debug/binder/stats", stats, sizeof(stats));
	line = strstr(stats, kind);
	CHECK(line);
	return strtol(line + strlen(kind), NULL, 10);
}

TEST(nothing_of_a_dead_client_stays_while_a_service_keeps_its_handles)
{
	struct endpoint *server = endpoint_open_at(DEFAULT_DEVICE, 2 * MAP_SIZE);
	struct endpoint *client = open_in_cgroup("dead");
	const uint32_t handle = introduce(client, server, SERVICE);
	const long processes = count_active("\nproc: active "),
		   nodes = count_active("\nnode: active ");
	struct binder_transaction_data call;

	/* Or the cgroup would pay for these pages of ours. */
	memset(&many, 0, sizeof(many));
	enter_cgroup("dead");
	give_objects(client, handle, 1, MANY / 2);
	enter_cgroup("");
	call = expect_call(server);
	for (size_t i = 0; i < MANY / 2; i++)
		command_handle(server, BC_ACQUIRE, received_handle(&call, i));
	free_buffer(server, &call);
	EXPECT_GE(charge_of("dead"), MANY / 2 * LEAST_BYTES_PER_CALL);

	endpoint_close(client);
	/* The reaper may be passing by, with a reference. */
	WAIT_UNTIL(count_active("\nproc: active ") < processes);
	EXPECT_LE(count_active("\nnode: active "), nodes);
	EXPECT_GE(count_active("\nref: active "), MANY / 2);
	WAIT_UNTIL(charge_of("dead") <= SLACK);
}

static long count_dying_cgroups(void)
{
	static const char key[] = "nr_dying_descendants ";
	char text[1024];

	run_shrinkers();
	read_file(CGROUPS "parent/cgroup.stat", text, sizeof(text));
	return strtol(strstr(text, key) + strlen(key), NULL, 10);
}

TEST(a_dead_clients_cgroup_can_go_whatever_the_service_still_has)
{
	struct endpoint *server = endpoint_open(), *client;
	struct parcel parcel = { 0 };
	uint32_t handle;

	CHECK_EQ(0, mkdir(CGROUPS "parent", 0755));
	write_file(CGROUPS "parent/cgroup.subtree_control", "+memory");
	/* A page that this program first touched from in there would keep the cgroup too. */
	CHECK_EQ(0, mlockall(MCL_CURRENT));
	client = open_in_cgroup("parent/client");
	handle = introduce(client, server, SERVICE);
	parcel_add_binder(&parcel, CALLBACK);
	parcel_add_fd(&parcel, STDOUT_FILENO);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	send_call(client, handle, &parcel);
	expect_call(server);
	expect_call(server);

	endpoint_close(client);
	CHECK_EQ(0, rmdir(CGROUPS "parent/client"));
	WAIT_UNTIL(!count_dying_cgroups());
}

/* No kernel has so many contiguous pages to give, for the record of this many buffer objects. */
TEST(a_record_too_large_for_one_block_is_refused_at_the_limit_without_a_kill)
{
	static struct {
		struct binder_buffer_object first;
		uint8_t rest[3 * MAP_SIZE / 2 - sizeof(struct binder_buffer_object)];
	} data = { .first.hdr.type = BINDER_TYPE_PTR };
	static binder_size_t offsets[MAP_SIZE / 2 / sizeof(binder_size_t)];
	struct endpoint *server = endpoint_open_at(DEFAULT_DEVICE, 2 * MAP_SIZE);
	struct endpoint *client = endpoint_open();
	const struct binder_transaction_data call = {
		.target.handle = introduce(client, server, SERVICE),
		.data_size = sizeof(data),
		.offsets_size = sizeof(offsets),
		.data.ptr = { address_of(&data), address_of(offsets) },
	};

	/* The second offset is wrong, which is found only once the record has been made. */
	command(client, BC_TRANSACTION, &call);
	expect_failure(client, BR_FAILED_REPLY, EFAULT, BINDERY_REASON_OFFSET_ORDER);

	enter_cgroup("limited");
	set_memory_max("limited", MAP_SIZE);
	command(client, BC_TRANSACTION, &call);
	enter_cgroup("");
	expect_failure(client, BR_FAILED_REPLY, ENOMEM, BINDERY_REASON_NO_MEMORY);
	WAIT_UNTIL(charge_of("limited") <= SLACK);
}

TEST(shrinker_takes_idle_pages_only)
{
	struct endpoint *client = endpoint_open(), *server = open_in_cgroup("idle");
	const uint32_t handle = introduce(client, server, SERVICE);
	struct binder_transaction_data kept, large;
	struct parcel parcel = { 0 };

	NEEDS(CAN_CHARGE_BUFFERS);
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

	NEEDS(CAN_CHARGE_BUFFERS);
	set_memory_max("full", MAP_SIZE / 2);
	send_zeroes(client, handle, TF_CLEAR_BUF, MAP_SIZE);
	expect_failure(client, BR_FAILED_REPLY, ENOMEM, BINDERY_REASON_NO_MEMORY);
	set_memory_max("full", 2 * MAP_SIZE);
	expect_buffer_empty(client, handle, server);
}

TEST_HARNESS_MAIN
