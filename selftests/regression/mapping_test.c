// SPDX-License-Identifier: GPL-2.0
/* The receiver unmaps, moves or covers its buffer, during traffic and during reclaim. */
#include "selftests/support/test.h"

#define CALL_SIZE (3 * PAGE_BYTES)
#define PATTERN 0xa5

struct traffic {
	uint32_t handle;
	struct endpoint server;
	atomic_int calls;
};

/* It never looks at the data, which may vanish at any moment. */
static void call_until_unmapped(struct endpoint *client, void *argument)
{
	struct traffic *traffic = argument;

	for (;; traffic->calls++) {
		uint32_t outcome;

		send_zeroes(client, traffic->handle, TF_ONE_WAY, CALL_SIZE);
		outcome = next_return(client).code;
		if (outcome == BR_DEAD_REPLY)
			return;
		/* The in-tree driver takes a mapping lost during the call for a lack of memory. */
		if (outcome == BR_FAILED_REPLY && !on_bindery())
			continue;
		CHECK_EQ(BR_TRANSACTION_COMPLETE, outcome);
		serve_call(&traffic->server);
	}
}

static void reclaim_once(struct endpoint *endpoint, void *unused)
{
	run_shrinkers();
}

static void cover(void *address, size_t size)
{
	CHECK(address == mmap(address, size, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0));
	memset(address, PATTERN, size);
}

static void check_untouched(const uint8_t *bytes, size_t size)
{
	CHECK(bytes[0] == PATTERN && memcmp(bytes, bytes + 1, size - 1) == 0);
}

/* The change leaves the first pages of the old buffer covered with the receiver's own memory. */
static void change_amid_traffic(void (*change)(const struct endpoint *server))
{
	struct endpoint *client = endpoint_open();

	for (int round = 0; round < 4; round++) {
		struct endpoint *server = endpoint_open();
		struct traffic traffic = { introduce(client, server, SERVICE),
					   endpoint_view(server), 0 };
		struct worker *caller = worker_start(client, call_until_unmapped, &traffic),
			      *reclaimer;

		WAIT_UNTIL(traffic.calls);
		reclaimer = worker_start(client, reclaim_once, NULL);
		change(server);
		worker_join(caller);
		worker_join(reclaimer);
		run_shrinkers();
		check_untouched(server->map, CALL_SIZE);
	}
}

static void cover_all(const struct endpoint *server)
{
	cover(server->map, server->map_size);
}

static void cover_part(const struct endpoint *server)
{
	cover(server->map, CALL_SIZE);
}

/* The end goes, and the start stays reserved, so that nothing else can be mapped there. */
static void unmap_part(const struct endpoint *server)
{
	CHECK_EQ(0, munmap((char *)server->map + CALL_SIZE, server->map_size - CALL_SIZE));
	cover_part(server);
}

static void move_part(const struct endpoint *server)
{
	void *target = mmap(NULL, PAGE_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	CHECK(target == mremap((char *)server->map + CALL_SIZE, PAGE_BYTES, PAGE_BYTES,
			       MREMAP_MAYMOVE | MREMAP_FIXED, target));
	cover_part(server);
}

TEST(covered)
{
	change_amid_traffic(cover_all);
}

TEST(partly_covered)
{
	change_amid_traffic(cover_part);
}

TEST(partly_unmapped)
{
	change_amid_traffic(unmap_part);
}

TEST(partly_moved)
{
	change_amid_traffic(move_part);
}

PAIR_TEST(moved_whole)
{
	void *target = mmap(NULL, server->map_size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	post_zeroes(client, handle, CALL_SIZE);
	serve_call(server);
	ASSERT_EQ(target, mremap(server->map, server->map_size, server->map_size,
				 MREMAP_MAYMOVE | MREMAP_FIXED, target));
	cover_all(server);
	send_call(client, handle, NULL);
	expect_failure(client, BR_DEAD_REPLY, ESRCH, BINDERY_REASON_PEER_NOT_MAPPED);
	run_shrinkers();
	check_untouched(server->map, server->map_size);
}

PAIR_TEST(reclaim_spares_buffers_in_use)
{
	struct binder_transaction_data call;
	struct parcel parcel = { .size = sizeof(parcel.data) };

	memset(parcel.data, PATTERN, parcel.size);
	expect_buffer_empty(client, handle, server);
	for (int i = 0; i < 3; i++)
		post_oneway(client, handle, 0, &parcel);
	for (int i = 0; i < 3; i++) {
		call = expect_call(server);
		run_shrinkers();
		check_untouched(received_data(&call), call.data_size);
		free_buffer(server, &call);
	}
	expect_buffer_empty(client, handle, server);
}

TEST_HARNESS_MAIN
