// SPDX-License-Identifier: GPL-2.0
/* The receive buffer's mapping. */
#include <fcntl.h>
#include <signal.h>

#include "selftests/support/test.h"

static int map_error(const struct endpoint *endpoint, int protection, int flags)
{
	return mmap(NULL, PAGE_BYTES, protection, flags, endpoint->fd, 0) == MAP_FAILED ? errno : 0;
}

TEST(is_never_writable)
{
	struct endpoint *endpoint = endpoint_open_at(DEFAULT_DEVICE, 0);

	ASSERT_EQ(EPERM, map_error(endpoint, PROT_READ | PROT_WRITE, MAP_PRIVATE));
	ASSERT_EQ(EPERM, map_error(endpoint, PROT_WRITE, MAP_SHARED));
	endpoint_map(endpoint, PAGE_BYTES);
	ASSERT_EQ(EACCES, error_of(mprotect(endpoint->map, PAGE_BYTES, PROT_READ | PROT_WRITE)));
}

PAIR_TEST(cannot_be_written_through_proc_mem)
{
	const int memory = open("/proc/self/mem", O_RDWR | O_CLOEXEC);

	ASSERT_GE(memory, 0);
	send_zeroes(client, handle, 0, 8);
	ASSERT_EQ(EIO,
		  error_of(pwrite64(memory, "x", 1, (off64_t)expect_call(server).data.ptr.buffer)));
}

TEST(may_be_shared)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open_at(DEFAULT_DEVICE, 0);
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	ASSERT_EQ(0, map_error(server, PROT_READ, MAP_SHARED));
	parcel_add(&parcel, "shared", 7);
	send_call(client, introduce(client, server, SERVICE), &parcel);
	call = expect_call(server);
	ASSERT_STREQ("shared", received_data(&call));
}

TEST(is_made_once)
{
	struct endpoint *endpoint = endpoint_open();

	ASSERT_EQ(EBUSY, map_error(endpoint, PROT_READ, MAP_PRIVATE));
	endpoint_unmap(endpoint);
	ASSERT_EQ(EBUSY, map_error(endpoint, PROT_READ, MAP_PRIVATE));
}

static void map_in_vain(const struct peer *parent, void *endpoint)
{
	CHECK_EQ(EINVAL, map_error(endpoint, PROT_READ, MAP_PRIVATE));
}

TEST(belongs_to_the_opener)
{
	struct endpoint *endpoint = endpoint_open_at(DEFAULT_DEVICE, 0);
	const struct peer child = peer_start(map_in_vain, endpoint);

	peer_join(&child);
	endpoint_map(endpoint, PAGE_BYTES);
}

static void map_one_page(struct endpoint *endpoint, void *unused)
{
	endpoint_map(endpoint, PAGE_BYTES);
}

TEST(may_be_made_by_any_thread)
{
	const struct endpoint *endpoint = endpoint_open_at(DEFAULT_DEVICE, 0);

	worker_join(worker_start(endpoint, map_one_page, NULL));
	ASSERT_EQ(EBUSY, map_error(endpoint, PROT_READ, MAP_PRIVATE));
}

static void find_no_mapping(const struct peer *parent, void *map)
{
	CHECK_EQ(ENOMEM, error_of(msync(map, PAGE_BYTES, MS_ASYNC)));
}

PAIR_TEST(is_not_inherited)
{
	const struct peer child = peer_start(find_no_mapping, server->map);

	peer_join(&child);
	round_trip(client, handle, server);
}

TEST_SIGNAL(unused_page_cannot_be_read, SIGBUS)
{
	const struct endpoint *endpoint = endpoint_open();

	(void)((const volatile char *)endpoint->map)[endpoint->map_size / 2];
}

TEST(only_4_mib_are_used)
{
	struct endpoint *client = endpoint_open(),
			*server = endpoint_open_at(DEFAULT_DEVICE, 8 << 20);
	const uint32_t handle = introduce(client, server, SERVICE);

	send_zeroes(client, handle, 0, (4 << 20) + 1);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_TOO_LARGE);
	send_zeroes(client, handle, 0, 4 << 20);
	ASSERT_EQ(4 << 20, expect_call(server).data_size);
}

TEST(calls_fail_before_it_is_made_and_after_it_is_gone)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open_at(DEFAULT_DEVICE, 0);
	const uint32_t handle = introduce(client, server, SERVICE);

	send_call(client, handle, NULL);
	expect_failure(client, BR_DEAD_REPLY, ESRCH, BINDERY_REASON_PEER_NOT_MAPPED);
	endpoint_map(server, PAGE_BYTES);
	round_trip(client, handle, server);
	endpoint_unmap(server);
	send_call(client, handle, NULL);
	expect_failure(client, BR_DEAD_REPLY, ESRCH, BINDERY_REASON_PEER_NOT_MAPPED);
}

PAIR_TEST(a_caller_without_one_gets_no_reply)
{
	endpoint_unmap(client);
	send_call(client, handle, NULL);
	serve_call(server);
	expect_no_reply(client, BR_DEAD_REPLY);
	expect_error_record(client, BR_DEAD_REPLY, ESRCH, BINDERY_REASON_PEER_NOT_MAPPED);
}

PAIR_TEST(keeps_the_process_alive_after_close)
{
	ASSERT_EQ(0, close(server->fd));
	send_call(client, handle, NULL);
	expect_nothing(client);
	endpoint_unmap(server);
	expect_no_reply(client, BR_DEAD_REPLY);
}

TEST_HARNESS_MAIN
