// SPDX-License-Identifier: GPL-2.0
#include "endpoint.h"

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "selftests/support/os/check.h"

struct endpoint *endpoint_open_at(const char *device, size_t map_size)
{
	struct endpoint *endpoint = calloc(1, sizeof(*endpoint));

	CHECK(endpoint);
	endpoint->fd = open(device, O_RDWR | O_CLOEXEC | O_NONBLOCK);
	CHECK(endpoint->fd >= 0);
	endpoint->pid = getpid();
	if (map_size)
		endpoint_map(endpoint, map_size);
	return endpoint;
}

struct endpoint *endpoint_open(void)
{
	return endpoint_open_at(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
}

struct foreign_open {
	const char *device;
	size_t map_size;
	struct endpoint *endpoint;
};

static int open_for_parent(void *argument)
{
	struct foreign_open *request = argument;

	request->endpoint = endpoint_open_at(request->device, request->map_size);
	return 0;
}

struct endpoint *endpoint_open_foreign(const char *device, size_t map_size)
{
	struct foreign_open request = { .device = device, .map_size = map_size };
	_Alignas(16) char stack[32768];
	pid_t opener = clone(open_for_parent, stack + sizeof(stack),
			     CLONE_VM | CLONE_FILES | CLONE_VFORK, &request);

	CHECK(opener > 0);
	/* It is left a zombie, so that its pid stays in use. */
	CHECK_EQ(0, waitid(P_PID, opener, &(siginfo_t){ 0 }, WEXITED | WNOWAIT | __WALL));
	CHECK(request.endpoint);
	return request.endpoint;
}

void endpoint_map(struct endpoint *endpoint, size_t size)
{
	endpoint->map = mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE, endpoint->fd, 0);
	CHECK(endpoint->map != MAP_FAILED);
	endpoint->map_size = size;
}

void endpoint_unmap(struct endpoint *endpoint)
{
	if (endpoint->map)
		CHECK_EQ(0, munmap(endpoint->map, endpoint->map_size));
	endpoint->map = NULL;
}

void endpoint_close(struct endpoint *endpoint)
{
	endpoint_unmap(endpoint);
	CHECK_EQ(0, close(endpoint->fd));
	free(endpoint);
}

struct endpoint endpoint_view(const struct endpoint *endpoint)
{
	return (struct endpoint){
		.fd = endpoint->fd,
		.pid = endpoint->pid,
		.map = endpoint->map,
		.map_size = endpoint->map_size,
	};
}

void endpoint_set_blocking(const struct endpoint *endpoint, bool blocking)
{
	CHECK_EQ(0, fcntl(endpoint->fd, F_SETFL, blocking ? 0 : O_NONBLOCK));
}

int endpoint_ioctl(const struct endpoint *endpoint, unsigned int request, void *argument)
{
	return error_of(ioctl(endpoint->fd, request, argument));
}

void endpoint_exit_thread(struct endpoint *endpoint)
{
	CHECK_EQ(0, endpoint_ioctl(endpoint, BINDER_THREAD_EXIT, NULL));
}

void become_manager(const struct endpoint *endpoint, struct flat_binder_object *object)
{
	const unsigned int request = object ? BINDER_SET_CONTEXT_MGR_EXT : BINDER_SET_CONTEXT_MGR;
	int error;

	WAIT_UNTIL((error = endpoint_ioctl(endpoint, request, object)) != EBUSY);
	CHECK_EQ(0, error);
}

int try_freeze(const struct endpoint *asker, pid_t pid, bool frozen, uint32_t timeout_ms)
{
	struct binder_freeze_info info = { .pid = pid, .enable = frozen, .timeout_ms = timeout_ms };

	return endpoint_ioctl(asker, BINDER_FREEZE, &info);
}

uint8_t *before_a_hole(size_t size)
{
	uint8_t *pages = mmap(NULL, 2 * PAGE_BYTES, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	CHECK(pages != MAP_FAILED);
	CHECK_EQ(0, mprotect(pages + PAGE_BYTES, PAGE_BYTES, PROT_NONE));
	return pages + PAGE_BYTES - size;
}
