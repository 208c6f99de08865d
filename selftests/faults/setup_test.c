// SPDX-License-Identifier: GPL-2.0
/* A fault at every place in what is not a call. It gives an error, and a second try works. */
#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include "inject.h"
#include "selftests/support/raw/binderfs.h"
#include "selftests/support/test.h"

#define WITH_FAULT(statement)   \
	do {                    \
		fault_arm();    \
		statement;      \
		fault_disarm(); \
	} while (0)

static bool is_fault(int error)
{
	CHECK(!error || error == ENOMEM || error == EFAULT);
	return error;
}

static void prove_and_close(struct endpoint *server)
{
	struct endpoint *client = endpoint_open();

	expect_buffer_empty(client, introduce(client, server, SERVICE), server);
	endpoint_close(client);
	endpoint_close(server);
}

static bool attempt_open(const void *unused)
{
	int fd;

	WITH_FAULT(fd = open(DEFAULT_DEVICE, O_RDWR | O_CLOEXEC));
	if (fd >= 0)
		close(fd);
	return is_fault(error_of(fd));
}

/* The kernel can still fail once the driver has agreed, and an open is mapped only once. */
static bool attempt_mmap(const void *unused)
{
	struct endpoint *server = endpoint_open_at(DEFAULT_DEVICE, 0);
	void *map;

	WITH_FAULT(map = mmap(NULL, DEFAULT_MAP_SIZE, PROT_READ, MAP_PRIVATE, server->fd, 0));
	if (map == MAP_FAILED) {
		CHECK_EQ(ENOMEM, errno);
		endpoint_map(server, DEFAULT_MAP_SIZE);
	} else {
		server->map = map;
		server->map_size = DEFAULT_MAP_SIZE;
	}
	prove_and_close(server);
	return map == MAP_FAILED;
}

static bool attempt_poll(const void *unused)
{
	struct endpoint *server = endpoint_open();
	struct pollfd wanted = { .fd = server->fd, .events = POLLIN };
	int error;

	WITH_FAULT(error = error_of(poll(&wanted, 1, 0)));
	prove_and_close(server);
	return is_fault(error) || wanted.revents == POLLERR;
}

static bool attempt_become_manager(const void *unused)
{
	struct endpoint *manager = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
	struct endpoint *client = endpoint_open();
	struct flat_binder_object object = { 0 };
	int error;

	WITH_FAULT(error = endpoint_ioctl(manager, BINDER_SET_CONTEXT_MGR_EXT, &object));
	CHECK(!error || error == ENOMEM || error == EINVAL);
	CHECK_EQ(error ? 0 : EBUSY, endpoint_ioctl(manager, BINDER_SET_CONTEXT_MGR_EXT, &object));
	round_trip(client, 0, manager);
	endpoint_close(client);
	endpoint_close(manager);
	return error;
}

static int command_with_fault(const struct endpoint *endpoint, uint32_t code, const void *argument)
{
	struct commands commands = { 0 };
	size_t consumed;
	int error;

	commands_add(&commands, code, argument);
	WITH_FAULT(error = commands_write(endpoint, &commands, &consumed));
	return error;
}

static bool attempt_acquire_manager(const void *unused)
{
	struct endpoint *client = endpoint_open();
	const struct binder_handle_cookie watch = { 0, 1 };
	int error;

	broker();
	error = command_with_fault(client, BC_ACQUIRE, &(uint32_t){ 0 });
	if (error)
		command_handle(client, BC_ACQUIRE, 0);
	/* Which is refused without a handle. */
	command(client, BC_REQUEST_FREEZE_NOTIFICATION, &watch);
	endpoint_close(client);
	return is_fault(error);
}

static bool attempt_watch(const void *unused)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	const struct binder_handle_cookie watch = { introduce(client, server, SERVICE), 1 };
	int error = command_with_fault(client, BC_REQUEST_DEATH_NOTIFICATION, &watch);

	if (is_readable(client))
		error = -expect_return(client, BR_ERROR).error;
	if (error)
		command(client, BC_REQUEST_DEATH_NOTIFICATION, &watch);
	endpoint_close(server);
	expect_cookie(client, BR_DEAD_BINDER, watch.cookie);
	expect_nothing(client);
	endpoint_close(client);
	return is_fault(error);
}

static bool attempt_mount(const void *unused)
{
	int error;

	WITH_FAULT(error = error_of(mount("binder", "fs", "binder", 0, "stats=global")));
	if (error)
		CHECK_EQ(0, mount_binderfs("fs", "stats=global"));
	CHECK_EQ(0, add_device("fs", "new"));
	CHECK_EQ(0, umount("fs"));
	return is_fault(error);
}

/* There is room for one beside the usual three, so a failed attempt must give its place back. */
static bool attempt_add_device(const void *unused)
{
	struct binderfs_device answer;
	int control, error;

	CHECK_EQ(0, mount_binderfs("fs", "max=4"));
	control = open_control("fs");
	WITH_FAULT(error = request_device(control, "new", &answer));
	CHECK_EQ(error ? 0 : ENOSPC, request_device(control, "new", &answer));
	close(control);
	CHECK_EQ(0, umount("fs"));
	return is_fault(error);
}

FIXTURE(path){};

FIXTURE_VARIANT(path)
{
	bool (*attempt)(const void *unused);
};

#define PATH(name)                      \
	FIXTURE_VARIANT_ADD(path, name) \
	{                               \
		attempt_##name          \
	}
PATH(open);
PATH(mmap);
PATH(poll);
PATH(become_manager);
PATH(acquire_manager);
PATH(watch);
PATH(mount);
PATH(add_device);

FIXTURE_SETUP(path)
{
	enter_private_mounts();
	CHECK_EQ(0, mkdir("fs", 0755));
}

FIXTURE_TEARDOWN(path)
{
}

TEST_F_TIMEOUT(path, every_fault, SWEEP_SECONDS)
{
	EXPECT_GE(sweep(variant->attempt, NULL), 2);
}

TEST_HARNESS_MAIN
