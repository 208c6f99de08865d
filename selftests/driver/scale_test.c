// SPDX-License-Identifier: GPL-2.0
/*
 * The default limits at full size. These count and never time: it is the kernel's lockup
 * detectors and the time-out that notice a stall.
 */
#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

#define LARGEST_MAP ((size_t)4 << 20)
#define DEFAULT_MAX_ONEWAY 32768
#define DEFAULT_MAX_NESTING 1024
#define BATCH 1000
#define HANDLES 100000
#define SLOW_TEST_SECONDS 900

/* How many of each return an endpoint has read. */
struct tally {
	size_t of[32];
};

#define COUNT(tally, code) ((tally).of[_IOC_NR(code)])

struct confirmation {
	uint32_t code;
	struct binder_ptr_cookie node;
} __attribute__((packed));

struct call_command {
	uint32_t code;
	struct binder_transaction_data call;
} __attribute__((packed));

static size_t write_stream(const struct endpoint *endpoint, const void *stream, size_t size)
{
	struct binder_write_read io = { .write_size = size, .write_buffer = address_of(stream) };

	CHECK_EQ(0, endpoint_ioctl(endpoint, BINDER_WRITE_READ, &io));
	return io.write_consumed;
}

/* Reads all that there is, in large pieces, and confirms the counts on its objects. */
static void drain(const struct endpoint *endpoint, struct tally *tally)
{
	static uint8_t returns[BATCH * sizeof(struct confirmation)];
	static struct confirmation confirmations[BATCH];
	struct binder_write_read io = {
		.read_size = sizeof(returns),
		.read_buffer = address_of(returns),
	};

	while (!endpoint_ioctl(endpoint, BINDER_WRITE_READ, &io)) {
		struct confirmation *next = confirmations;
		uint32_t code;

		for (size_t at = 0; at < io.read_consumed; at += sizeof(code) + _IOC_SIZE(code)) {
			memcpy(&code, returns + at, sizeof(code));
			COUNT(*tally, code)++;
			if (code != BR_INCREFS && code != BR_ACQUIRE)
				continue;
			memcpy(next, returns + at, sizeof(*next));
			next++->code = code == BR_INCREFS ? BC_INCREFS_DONE : BC_ACQUIRE_DONE;
		}
		write_stream(endpoint, confirmations, (next - confirmations) * sizeof(*next));
		io.read_consumed = 0;
	}
	CHECK_EQ(EAGAIN, errno);
}

FIXTURE(large)
{
	struct endpoint *client, *server;
	uint32_t handle;
};

FIXTURE_SETUP(large)
{
	self->client = endpoint_open();
	self->server = endpoint_open_at(DEFAULT_DEVICE, LARGEST_MAP);
	self->handle = introduce(self->client, self->server, SERVICE);
}

FIXTURE_TEARDOWN(large)
{
}

/* The server keeps the buffer, and with it a handle to each object. */
static void give_batch(struct endpoint *client, uint32_t handle, struct endpoint *server,
		       binder_uintptr_t first, struct tally *tally)
{
	static struct flat_binder_object objects[BATCH];
	static binder_size_t offsets[BATCH];
	struct binder_transaction_data call = {
		.target.handle = handle,
		.data_size = sizeof(objects),
		.offsets_size = sizeof(offsets),
		.data.ptr = { address_of(objects), address_of(offsets) },
	};

	for (size_t i = 0; i < BATCH; i++) {
		objects[i].hdr.type = BINDER_TYPE_WEAK_BINDER;
		objects[i].binder = first + i;
		offsets[i] = i * sizeof(objects[0]);
	}
	command(client, BC_TRANSACTION, &call);
	expect_call(server);
	post_reply(server, NULL);
	drain(client, tally);
}

TEST_F_TIMEOUT(large, holder_of_100000_handles_dies, SLOW_TEST_SECONDS)
{
	struct tally tally = { 0 };

	for (binder_uintptr_t given = 0; given < HANDLES; given += BATCH)
		give_batch(self->client, self->handle, self->server, given + 1, &tally);
	EXPECT_EQ(HANDLES, COUNT(tally, BR_INCREFS));
	EXPECT_EQ(0, COUNT(tally, BR_DECREFS));

	endpoint_close(self->server);
	drain(self->client, &tally);
	EXPECT_EQ(HANDLES, COUNT(tally, BR_DECREFS));
}

TEST_F_TIMEOUT(large, flood_of_empty_oneway_calls_is_refused, SLOW_TEST_SECONDS)
{
	static struct call_command flood[DEFAULT_MAX_ONEWAY + BATCH];
	struct endpoint *bystander = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
	const uint32_t handle = share_handle(bystander, self->client, self->handle);
	struct tally tally = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(flood); i++) {
		flood[i].code = BC_TRANSACTION;
		flood[i].call.target.handle = self->handle;
		flood[i].call.flags = TF_ONE_WAY;
	}
	EXPECT_EQ((DEFAULT_MAX_ONEWAY + 1) * sizeof(flood[0]),
		  write_stream(self->client, flood, sizeof(flood)));
	drain(self->client, &tally);
	EXPECT_EQ(DEFAULT_MAX_ONEWAY, COUNT(tally, BR_TRANSACTION_COMPLETE));
	EXPECT_EQ(1, COUNT(tally, BR_FAILED_REPLY));
	expect_error_record(self->client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_BUFFER_LIMIT);

	/* While the server sits on the first of the flood, both kinds of call still get in. */
	expect_call(self->server);
	post_oneway(bystander, handle, 0, NULL);
	round_trip(bystander, handle, self->server);
}

/* Each update must find its like among all the others. */
TEST_F_TIMEOUT(large, flood_of_updates_to_a_frozen_process, SLOW_TEST_SECONDS)
{
	static struct call_command flood[DEFAULT_MAX_ONEWAY - BATCH];
	struct endpoint *frozen = endpoint_open_foreign(DEFAULT_DEVICE, LARGEST_MAP);
	const uint32_t handle = introduce(self->client, frozen, SERVICE);
	struct tally tally = { 0 };

	for (size_t i = 0; i < ARRAY_SIZE(flood); i++) {
		flood[i].code = BC_TRANSACTION;
		flood[i].call.target.handle = handle;
		flood[i].call.code = i;
		flood[i].call.flags = TF_ONE_WAY | TF_UPDATE_TXN;
	}
	freeze(frozen);
	/* Had the second round replaced nothing, it would pass the limit. */
	for (int round = 0; round < 2; round++) {
		EXPECT_EQ(sizeof(flood), write_stream(self->client, flood, sizeof(flood)));
		drain(self->client, &tally);
	}
	EXPECT_EQ(2 * ARRAY_SIZE(flood), COUNT(tally, BR_TRANSACTION_PENDING_FROZEN));
}

/* A chain this long must be unwound without recursion. */
TEST_F_TIMEOUT(large, death_at_the_deepest_nesting, SLOW_TEST_SECONDS)
{
	struct endpoint *const sides[] = { self->client, self->server };
	const uint32_t handles[] = { self->handle, introduce(self->server, self->client, 1) };

	for (int depth = 0; depth < DEFAULT_MAX_NESTING; depth++) {
		send_call(sides[depth % 2], handles[depth % 2], NULL);
		if (depth)
			expect_return(sides[!(depth % 2)], BR_TRANSACTION_COMPLETE);
		expect_call(sides[!(depth % 2)]);
	}
	send_call(self->client, self->handle, NULL);
	expect_failure(self->client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_NESTING_LIMIT);

	endpoint_close(self->server);
	for (int depth = 0; depth < DEFAULT_MAX_NESTING; depth += 2) {
		post_reply(self->client, NULL);
		expect_return(self->client, BR_DEAD_REPLY);
	}
	expect_nothing(self->client);
}

TEST_HARNESS_MAIN
