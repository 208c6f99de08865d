// SPDX-License-Identifier: GPL-2.0
#include "world.h"

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/files.h"
#include "selftests/support/os/kernel.h"
#include "selftests/support/os/process.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/extended.h"
#include "selftests/support/raw/returns.h"

struct world world;
static int first_fd;

static uint8_t *reserve(void *address, size_t size)
{
	void *map = mmap(address, size, PROT_NONE,
			 MAP_PRIVATE | MAP_ANONYMOUS | (address ? MAP_FIXED : 0), -1, 0);

	CHECK(map != MAP_FAILED);
	return map;
}

void world_init(void)
{
	uint8_t *readable = reserve(NULL, 2 * MAP_SIZE);

	CHECK_EQ(0, mprotect(readable, MAP_SIZE, PROT_READ | PROT_WRITE));
	world.edge = readable + MAP_SIZE;
	for (struct open *open = world.opens; open < world.opens + OPENS; open++)
		open->map = reserve(NULL, MAP_SIZE);
	world.opener = getpid();
	world.plain_file = open("/dev/null", O_RDONLY);
	world.drop_caches = open("/proc/sys/vm/drop_caches", O_WRONLY);
	CHECK(world.plain_file >= 0 && world.drop_caches >= 0);
	first_fd = lowest_free_fd();
}

pid_t start_process(int (*function)(void *argument), void *argument, unsigned int player)
{
	static _Alignas(16) uint8_t stacks[MAX_PLAYERS][1 << 16];
	const pid_t pid = clone(function, stacks[player] + sizeof(stacks[player]),
				CLONE_VM | CLONE_FILES | SIGCHLD, argument);

	CHECK(pid > 0);
	return pid;
}

void open_device(struct open *device)
{
	device->fd = open(DEFAULT_DEVICE, O_RDWR | O_NONBLOCK);
}

void map_device(const struct open *open, size_t size)
{
	void *map = mmap(open->map, size, PROT_READ, MAP_PRIVATE | MAP_FIXED, open->fd, 0);

	if (map == MAP_FAILED)
		reserve(open->map, size);
}

void unmap_device(const struct open *open, size_t offset)
{
	reserve(open->map + offset, MAP_SIZE - offset);
}

/* Gives the receiver a handle: the one @passed_on, or else to the sender's object 1. */
static void introduce(struct endpoint *sender, uint32_t handle, struct endpoint *receiver,
		      uint32_t passed_on)
{
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	if (passed_on)
		parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, passed_on);
	else
		parcel_add_binder(&parcel, 1);
	send_transaction(sender, handle, 0, TF_ONE_WAY, &parcel);
	if (!passed_on)
		expect_held(sender, 1);
	expect_return(sender, BR_TRANSACTION_COMPLETE);
	call = expect_call(receiver);
	keep_handle(receiver, &call, 0);
	free_buffer(receiver, &call);
}

static int open_and_map(void *open)
{
	open_device(open);
	map_device(open, MAP_SIZE);
	return 0;
}

void world_create(void)
{
	struct flat_binder_object manager = { .flags = DEFAULT_NODE_FLAGS };
	struct endpoint endpoints[OPENS] = { 0 };

	for (int i = 0; i < OPENS; i++) {
		struct open *open = &world.opens[i];

		*open = (struct open){ .map = open->map };
		/* A manager cannot be called by the process that opened it. */
		if (i)
			open_and_map(open);
		else
			reap(start_process(open_and_map, open, 0));
		endpoints[i].fd = open->fd;
	}
	world.has_closed = false;
	/* The last has the extensions only if the program asks. */
	for (int i = 0; i < OPENS - 1; i++) {
		enable_extended_calls(&endpoints[i]);
		enable_quiet_replies(&endpoints[i]);
	}
	CHECK_EQ(0, endpoint_ioctl(&endpoints[0], BINDER_SET_CONTEXT_MGR_EXT, &manager));
	for (int i = 1; i < OPENS; i++)
		introduce(&endpoints[i], 0, &endpoints[0], 0);
	for (int i = 1; i < OPENS; i++)
		introduce(&endpoints[0], i, &endpoints[i], OPENS - i);
}

void world_destroy(void)
{
	for (const struct open *open = world.opens; open < world.opens + OPENS; open++)
		unmap_device(open, 0);
	closefrom(first_fd);
	WAIT_UNTIL(!module_users());
}
