/* SPDX-License-Identifier: GPL-2.0 */
/* Builds the data and objects of a transaction, and picks them out of one that has arrived. */
#ifndef SUPPORT_PARCEL_H
#define SUPPORT_PARCEL_H

#include "endpoint.h"

#define NO_PARENT ((size_t)-1)

/* The nice value 19, so that a node asks for no priority. A plain 0 asks for nice 0. */
#define NO_MIN_PRIORITY 19
#define DEFAULT_NODE_FLAGS (NO_MIN_PRIORITY | FLAT_BINDER_FLAG_ACCEPTS_FDS)

struct parcel {
	_Alignas(8) uint8_t data[2048];
	size_t size;
	binder_size_t offsets[64];
	size_t objects;
	size_t buffers_size;
};

union object {
	struct binder_object_header header;
	struct flat_binder_object flat;
	struct binder_fd_object fd;
	struct binder_buffer_object buffer;
	struct binder_fd_array_object fd_array;
};

/* An object's cookie follows from its pointer, so that one number names it. */
static inline binder_uintptr_t cookie_of(binder_uintptr_t ptr)
{
	return ptr * 0x100000001;
}

void parcel_add(struct parcel *parcel, const void *bytes, size_t size);
void parcel_add_u64(struct parcel *parcel, uint64_t value);

/* Each of these returns the object's index, by which a later one names it as its parent. */
size_t parcel_add_object(struct parcel *parcel, const void *object, size_t size);
size_t parcel_add_node(struct parcel *parcel, uint32_t type, binder_uintptr_t ptr, uint32_t flags);
size_t parcel_add_binder(struct parcel *parcel, binder_uintptr_t ptr);
size_t parcel_add_handle(struct parcel *parcel, uint32_t type, uint32_t handle);
size_t parcel_add_fd(struct parcel *parcel, int fd);
size_t parcel_add_buffer(struct parcel *parcel, const void *bytes, size_t size, size_t parent,
			 size_t parent_offset);
size_t parcel_add_fd_array(struct parcel *parcel, size_t count, size_t parent,
			   size_t parent_offset);

/* Points at the parcel, which may be NULL for an empty one. */
struct binder_transaction_data_sg parcel_transaction(const struct parcel *parcel, uint32_t handle,
						     uint32_t code, uint32_t flags);

const void *received_data(const struct binder_transaction_data *received);
/* The object must have the type given. */
union object received_object(const struct binder_transaction_data *received, size_t index,
			     uint32_t type);
uint32_t received_handle(const struct binder_transaction_data *received, size_t index);
int received_fd(const struct binder_transaction_data *received, size_t index);

#endif /* SUPPORT_PARCEL_H */
