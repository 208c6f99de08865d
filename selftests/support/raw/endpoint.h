/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An endpoint is one open of a binder device, which the driver treats as a process. Endpoints
 * start non-blocking, so one thread can play several processes in a fixed order.
 */
#ifndef SUPPORT_ENDPOINT_H
#define SUPPORT_ENDPOINT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <uapi/binder.h>
#include <unistd.h>

#define DEFAULT_DEVICE "/dev/binder"
#ifdef __x86_64__
#define PAGE_BYTES ((size_t)4096)
#else
#define PAGE_BYTES ((size_t)getpagesize())
#endif
#define MAX_PAGE_BYTES ((size_t)64 << 10) /* for the size of an array */
#define DEFAULT_MAP_SIZE (32 * PAGE_BYTES)

struct endpoint {
	int fd;
	pid_t pid; /* of its opener */
	void *map;
	size_t map_size;
	/* The last read, of which the first returns_taken bytes have been handed out. */
	uint8_t returns[256];
	size_t returns_size;
	size_t returns_taken;
};

static inline binder_uintptr_t address_of(const void *pointer)
{
	return (uintptr_t)pointer;
}

static inline void *pointer_at(binder_uintptr_t address)
{
	return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

/* The last bytes before an unmapped page. */
uint8_t *before_a_hole(size_t size);

struct endpoint *endpoint_open(void);
/* A map_size of zero leaves it unmapped. */
struct endpoint *endpoint_open_at(const char *device, size_t map_size);
/* Opened under a pid of its own, as a context manager or a process to be frozen must be. */
struct endpoint *endpoint_open_foreign(const char *device, size_t map_size);
void endpoint_map(struct endpoint *endpoint, size_t size);
void endpoint_unmap(struct endpoint *endpoint);
/* The in-tree driver acts on this some time later, so wait for its effects. */
void endpoint_close(struct endpoint *endpoint);

/* A copy for another thread to use, since each has its own returns. */
struct endpoint endpoint_view(const struct endpoint *endpoint);
void endpoint_set_blocking(const struct endpoint *endpoint, bool blocking);

/* Returns 0 or the errno. */
int endpoint_ioctl(const struct endpoint *endpoint, unsigned int request, void *argument);

/* BINDER_THREAD_EXIT. The task lives on, and is a new thread at its next ioctl. */
void endpoint_exit_thread(struct endpoint *endpoint);

/* Waits for the last manager to be gone. With an object, uses BINDER_SET_CONTEXT_MGR_EXT. */
void become_manager(const struct endpoint *endpoint, struct flat_binder_object *object);

/* BINDER_FREEZE, asked through any endpoint. Returns 0 or the errno. */
int try_freeze(const struct endpoint *asker, pid_t pid, bool frozen, uint32_t timeout_ms);

#endif /* SUPPORT_ENDPOINT_H */
