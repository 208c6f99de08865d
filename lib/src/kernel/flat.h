/* SPDX-License-Identifier: MIT */
/* Binders and descriptors as the driver's flat_binder_object. */
#ifndef BND_KERNEL_FLAT_H
#define BND_KERNEL_FLAT_H

#include "kernel/device.h"

/* Objects are only 4-byte aligned, so they are copied out. Every kind is at least this large. */
static inline struct flat_binder_object bnd_flat_at(const uint8_t *data, size_t offset)
{
	struct flat_binder_object object;

	memcpy(&object, data + offset, sizeof(object));
	return object;
}

struct flat_binder_object bnd_flatten(const bnd_binder *binder);

bnd_status bnd_flat_write_binder(bnd_parcel *parcel, bnd_binder *binder);
bnd_status bnd_flat_write_fd(bnd_parcel *parcel, int fd);
enum bnd_object_kind bnd_flat_peek(const bnd_parcel *parcel);
bnd_status bnd_flat_read_binder(bnd_parcel *parcel, bnd_binder **binder);
int bnd_flat_read_fd(bnd_parcel *parcel);

#endif /* BND_KERNEL_FLAT_H */
