// SPDX-License-Identifier: GPL-2.0
#include "parcel.h"

#include <string.h>
#include <sys/param.h>

#include "selftests/support/os/check.h"

void parcel_add(struct parcel *parcel, const void *bytes, size_t size)
{
	CHECK(size <= sizeof(parcel->data) - parcel->size);
	memcpy(parcel->data + parcel->size, bytes, size);
	parcel->size += size;
}

void parcel_add_u64(struct parcel *parcel, uint64_t value)
{
	parcel_add(parcel, &value, sizeof(value));
}

size_t parcel_add_object(struct parcel *parcel, const void *object, size_t size)
{
	CHECK(parcel->objects < ARRAY_SIZE(parcel->offsets));
	parcel->offsets[parcel->objects] = parcel->size;
	parcel_add(parcel, object, size);
	return parcel->objects++;
}

size_t parcel_add_node(struct parcel *parcel, uint32_t type, binder_uintptr_t ptr, uint32_t flags)
{
	const struct flat_binder_object object = {
		.hdr.type = type,
		.flags = flags,
		.binder = ptr,
		.cookie = cookie_of(ptr),
	};

	return parcel_add_object(parcel, &object, sizeof(object));
}

size_t parcel_add_binder(struct parcel *parcel, binder_uintptr_t ptr)
{
	return parcel_add_node(parcel, BINDER_TYPE_BINDER, ptr, DEFAULT_NODE_FLAGS);
}

size_t parcel_add_handle(struct parcel *parcel, uint32_t type, uint32_t handle)
{
	struct flat_binder_object object = { .hdr.type = type };

	object.handle = handle;
	return parcel_add_object(parcel, &object, sizeof(object));
}

size_t parcel_add_fd(struct parcel *parcel, int fd)
{
	struct binder_fd_object object = { .hdr.type = BINDER_TYPE_FD };

	object.fd = (uint32_t)fd;
	return parcel_add_object(parcel, &object, sizeof(object));
}

size_t parcel_add_buffer(struct parcel *parcel, const void *bytes, size_t size, size_t parent,
			 size_t parent_offset)
{
	const struct binder_buffer_object object = {
		.hdr.type = BINDER_TYPE_PTR,
		.flags = parent == NO_PARENT ? 0 : BINDER_BUFFER_FLAG_HAS_PARENT,
		.buffer = address_of(bytes),
		.length = size,
		.parent = parent == NO_PARENT ? 0 : parent,
		.parent_offset = parent_offset,
	};

	parcel->buffers_size += roundup(size, 8);
	return parcel_add_object(parcel, &object, sizeof(object));
}

size_t parcel_add_fd_array(struct parcel *parcel, size_t count, size_t parent, size_t parent_offset)
{
	const struct binder_fd_array_object object = {
		.hdr.type = BINDER_TYPE_FDA,
		.num_fds = count,
		.parent = parent,
		.parent_offset = parent_offset,
	};

	return parcel_add_object(parcel, &object, sizeof(object));
}

struct binder_transaction_data_sg parcel_transaction(const struct parcel *parcel, uint32_t handle,
						     uint32_t code, uint32_t flags)
{
	struct binder_transaction_data_sg sg = { 0 };
	struct binder_transaction_data *transaction = &sg.transaction_data;

	transaction->target.handle = handle;
	transaction->code = code;
	transaction->flags = flags;
	if (parcel) {
		transaction->data_size = parcel->size;
		transaction->offsets_size = parcel->objects * sizeof(binder_size_t);
		transaction->data.ptr.buffer = address_of(parcel->data);
		transaction->data.ptr.offsets = address_of(parcel->offsets);
		sg.buffers_size = parcel->buffers_size;
	}
	return sg;
}

const void *received_data(const struct binder_transaction_data *received)
{
	return pointer_at(received->data.ptr.buffer);
}

union object received_object(const struct binder_transaction_data *received, size_t index,
			     uint32_t type)
{
	const binder_size_t *offsets = pointer_at(received->data.ptr.offsets);
	union object object = { 0 };

	CHECK(index < received->offsets_size / sizeof(*offsets));
	CHECK(offsets[index] < received->data_size);
	memcpy(&object, pointer_at(received->data.ptr.buffer + offsets[index]),
	       MIN(sizeof(object), received->data_size - offsets[index]));
	CHECK_EQ(type, object.header.type);
	return object;
}

uint32_t received_handle(const struct binder_transaction_data *received, size_t index)
{
	return received_object(received, index, BINDER_TYPE_HANDLE).flat.handle;
}

int received_fd(const struct binder_transaction_data *received, size_t index)
{
	return (int)received_object(received, index, BINDER_TYPE_FD).fd.fd;
}
