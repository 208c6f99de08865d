// SPDX-License-Identifier: GPL-2.0
/* The receive buffer under the memory calls that leave it in place. */
#include <fcntl.h>
#include <sys/auxv.h>
#include <sys/uio.h>

#include "selftests/support/test.h"

#define CALL_SIZE (3 * PAGE_BYTES)

/* Delivers a oneway call full of one byte, and checks what the server sees. */
static struct binder_transaction_data deliver(struct endpoint *client, uint32_t handle,
					      struct endpoint *server, int byte)
{
	struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 0, TF_ONE_WAY);
	struct binder_transaction_data call;
	uint8_t data[CALL_SIZE];

	memset(data, byte, sizeof(data));
	sg.transaction_data.data_size = sizeof(data);
	sg.transaction_data.data.ptr.buffer = address_of(data);
	command(client, BC_TRANSACTION, &sg);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	call = expect_call(server);
	CHECK_EQ(0, memcmp(data, received_data(&call), sizeof(data)));
	return call;
}

static bool is_resident(void *page)
{
	unsigned char flags;

	CHECK_EQ(0, mincore(page, PAGE_BYTES, &flags));
	return flags & 1;
}

/* A page table that kept a reclaimed page would go on showing the first call. */
static void expect_reclaim_to_unmap(struct endpoint *client, uint32_t handle,
				    struct endpoint *server)
{
	const struct binder_transaction_data first = deliver(client, handle, server, 'a');

	free_buffer(server, &first);
	WAIT_UNTIL((run_shrinkers(), !is_resident((char *)server->map + PAGE_BYTES)));
	deliver(client, handle, server, 'b');
}

PAIR_TEST(may_be_split)
{
	ASSERT_EQ(0, madvise((char *)server->map + PAGE_BYTES, PAGE_BYTES, MADV_DONTDUMP));
	expect_reclaim_to_unmap(client, handle, server);
}

TEST(ignores_its_file_offset)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open_at(DEFAULT_DEVICE, 0);

	server->map_size = DEFAULT_MAP_SIZE;
	server->map = mmap(NULL, server->map_size, PROT_READ, MAP_PRIVATE, server->fd, 1 << 20);
	ASSERT_NE(MAP_FAILED, server->map);
	expect_reclaim_to_unmap(client, introduce(client, server, SERVICE), server);
}

PAIR_TEST(keeps_its_data_through_madv_dontneed)
{
	const struct binder_transaction_data call = deliver(client, handle, server, 'a');

	ASSERT_EQ(0, madvise(server->map, server->map_size, MADV_DONTNEED));
	ASSERT_FALSE(is_resident(server->map));
	EXPECT_EQ('a', *(const char *)received_data(&call));
}

static void unmap_the_copy(const struct peer *parent, void *map)
{
	CHECK_EQ(0, msync(map, DEFAULT_MAP_SIZE, MS_ASYNC));
	CHECK_EQ(0, munmap(map, DEFAULT_MAP_SIZE));
}

static void find_no_copy(const struct peer *parent, void *map)
{
	CHECK_EQ(ENOMEM, error_of(msync(map, DEFAULT_MAP_SIZE, MS_ASYNC)));
}

PAIR_TEST(outlasts_a_copy_made_by_madv_dofork)
{
	/* Newer kernels refuse this for the vDSO too, which is none of our doing. */
	const int refusal =
		error_of(madvise(pointer_at(getauxval(AT_SYSINFO_EHDR)), PAGE_BYTES, MADV_DOFORK));
	struct peer child;

	ASSERT_EQ(refusal, error_of(madvise(server->map, server->map_size, MADV_DOFORK)));
	child = peer_start(refusal ? find_no_copy : unmap_the_copy, server->map);
	peer_join(&child);
	deliver(client, handle, server, 'a');
}

PAIR_TEST(a_page_in_a_pipe_outlasts_it)
{
	const struct iovec first_byte = { server->map, 1 };
	int ends[2];
	char byte;

	deliver(client, handle, server, 'a');
	ASSERT_EQ(0, pipe2(ends, O_CLOEXEC));
	ASSERT_EQ(1, vmsplice(ends[1], &first_byte, 1, 0));
	endpoint_close(server);
	server = endpoint_open();
	deliver(client, introduce(client, server, SERVICE), server, 'b');
	ASSERT_EQ(1, read(ends[0], &byte, 1));
	EXPECT_EQ('a', byte);
}

TEST_HARNESS_MAIN
