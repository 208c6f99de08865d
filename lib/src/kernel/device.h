/* SPDX-License-Identifier: MIT */
/* A context on a binder device: its descriptor and mapping, and what the driver knows of it. */
#ifndef BND_KERNEL_DEVICE_H
#define BND_KERNEL_DEVICE_H

#include <uapi/binder.h>

#include "base/list.h"
#include "object/context.h"

/* Of each kind, on a driver without the extension: see carrier.h and kept.h. */
#define BND_MAX_HELPERS 4096

struct bnd_relief {
	BND_LIST(bnd_kept) parked, retired;
	atomic_bool has_retired;
	unsigned int threads;
	unsigned int unpromised; /* of those that wait for a seat */
	unsigned int free_seats;
	pthread_cond_t seat_freed;
};

struct bnd_device {
	bnd_context context;
	atomic_uint users; /* one for being open, and each thread between enter and leave */
	_Atomic(struct bnd_thread *) event_loop; /* only ever compared */
	_Atomic(bnd_binder *) manager;
	atomic_int fd;
	void *buffer;
	size_t buffer_size;
	bool has_extension; /* BINDERY_EXTENSION_CALLS */
	bool has_quiet_replies;

	/* Under the context's lock. */
	struct bnd_handle **handles; /* by number */
	size_t handle_capacity;
	uint32_t last_watch;
	uint32_t manager_id; /* differs from its forerunner's; zero if there is no manager */
	void *exports;	     /* a tsearch() tree of the local objects that the driver holds */
	BND_LIST(carrier) carriers;
	atomic_uint carrier_count; /* may fall without the lock */
	struct bnd_relief relief;
};

static inline struct bnd_device *bnd_as_device(const bnd_context *context)
{
	return (struct bnd_device *)context;
}

static inline void *bnd_pointer(binder_uintptr_t address)
{
	return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

bnd_status bnd_device_connect(bnd_context *context, const struct bnd_options *options);
/* Has each thread return from its present or next read. Returns an errno. */
int bnd_device_wake_all(const bnd_context *context);
void bnd_device_disconnect(bnd_context *context);
void bnd_device_destroy(bnd_context *context);

#endif /* BND_KERNEL_DEVICE_H */
