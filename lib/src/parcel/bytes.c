// SPDX-License-Identifier: MIT
/* Writing and reading bytes and scalars. */
#include <stdlib.h>

#include "base/error.h"
#include "parcel/parcel.h"

#define MAX_SIZE ((size_t)INT32_MAX)
#define MIN_CAPACITY 256

static BND_COLD __attribute__((noinline)) bnd_status recall_spoiling(const bnd_parcel *parcel)
{
	if (parcel->spoiled_by == bnd_failure_serial)
		return parcel->status;
	return bnd_fail(parcel->status, 0, "an earlier write to the parcel failed: %s",
			bnd_status_name(parcel->status));
}

bnd_status bnd_parcel_status(const bnd_parcel *parcel)
{
	if (!parcel)
		return bnd_fail_plainly(BND_NO_MEMORY);
	if (parcel->status)
		return recall_spoiling(parcel);
	return parcel->source ? bnd_endpoint_check(parcel->source) : BND_OK;
}

const void *bnd_parcel_data(const bnd_parcel *parcel)
{
	return parcel ? parcel->data : NULL;
}

size_t bnd_parcel_size(const bnd_parcel *parcel)
{
	return parcel ? parcel->size : 0;
}

size_t bnd_parcel_position(const bnd_parcel *parcel)
{
	return parcel ? parcel->position : 0;
}

bnd_status bnd_parcel_seek(bnd_parcel *parcel, size_t position)
{
	if (!parcel || position > parcel->size || position % 4)
		return bnd_fail_plainly(parcel ? BND_BAD_INDEX : BND_NO_MEMORY);
	parcel->position = position;
	if (!position)
		parcel->allocated = 0;
	return BND_OK;
}

BND_COLD bnd_status bnd_parcel_spoil(bnd_parcel *parcel, bnd_status status)
{
	if (parcel && !parcel->status) {
		parcel->status = status;
		parcel->spoiled_by = status ? bnd_failure_serial : 0;
		parcel->room = 0;
	}
	return bnd_parcel_status(parcel);
}

/* Not realloc(): whether the parcel must be wiped is known only when it is sent. */
static BND_COLD bnd_status grow(bnd_parcel *parcel, size_t size)
{
	size_t capacity = 2 * parcel->capacity;
	uint8_t *storage;

	if (parcel->source)
		return bnd_fail(BND_INVALID_OPERATION, 0, "a received parcel cannot be written");
	if (size > MAX_SIZE - 3 - parcel->size)
		return bnd_fail(BND_BAD_VALUE, 0, "a parcel cannot hold 2 GiB");
	if (capacity < parcel->size + bnd_padded(size))
		capacity = parcel->size + bnd_padded(size) + MIN_CAPACITY;
	if (capacity > MAX_SIZE - 3)
		capacity = MAX_SIZE - 3;
	storage = malloc(capacity);
	if (!storage)
		return bnd_fail_plainly(BND_NO_MEMORY);
	if (parcel->size) {
		memcpy(storage, parcel->storage, parcel->size);
		explicit_bzero(parcel->storage, parcel->size);
	}
	free(parcel->storage);
	parcel->data = parcel->storage = storage;
	parcel->capacity = capacity;
	parcel->room = capacity - parcel->size;
	return BND_OK;
}

static void *take_room(bnd_parcel *parcel, size_t size)
{
	size_t padded = bnd_padded(size);
	uint8_t *start = parcel->data + parcel->size;

	parcel->room = parcel->capacity - parcel->size - padded;
	parcel->size += padded;
	if (padded != size)
		memset(start + padded - 4, 0, 4);
	return start;
}

static BND_COLD __attribute__((noinline)) void *grow_and_append(bnd_parcel *parcel, size_t size)
{
	if (!parcel || parcel->status || bnd_parcel_spoil(parcel, grow(parcel, size ?: 4)))
		return NULL;
	return take_room(parcel, size);
}

void *bnd_parcel_append(bnd_parcel *parcel, size_t size)
{
	/* The room is a multiple of 4, so what fits also fits padded. */
	if (!parcel || size > parcel->room || !parcel->room)
		return grow_and_append(parcel, size);
	return take_room(parcel, size);
}

inline bnd_status bnd_write_raw(bnd_parcel *parcel, const void *bytes, size_t size)
{
	void *start = bnd_parcel_append(parcel, size);

	if (!start)
		return bnd_parcel_status(parcel);
	if (size)
		memcpy(start, bytes, size);
	return BND_OK;
}

/* Returns the index of the first object that ends after @position. */
static size_t first_object_from(const bnd_parcel *parcel, size_t position)
{
	size_t low = 0, high = parcel->object_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (parcel->offsets[middle] + parcel->object_size > position)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* The offsets are the transport's word that an object is real. */
bool bnd_parcel_is_at_object(const bnd_parcel *parcel, size_t *index)
{
	*index = first_object_from(parcel, parcel->position);
	return *index < parcel->object_count && parcel->offsets[*index] == parcel->position;
}

/* A binder object holds an address of ours: a peer must not get it echoed back as data. */
static bool overlaps_object(const bnd_parcel *parcel, size_t size)
{
	size_t index = first_object_from(parcel, parcel->position);

	return size && index < parcel->object_count &&
	       parcel->offsets[index] < parcel->position + size;
}

static __attribute__((noinline)) bnd_status read_with_care(bnd_parcel *parcel, const void **bytes,
							   size_t size)
{
	*bytes = NULL;
	if (!parcel)
		return bnd_fail_plainly(BND_NO_MEMORY);
	if (parcel->source && parcel->source->state != BND_ENDPOINT_OPEN)
		return bnd_endpoint_unusable(parcel->source);
	if (size > parcel->size - parcel->position ||
	    bnd_padded(size) > parcel->size - parcel->position)
		return bnd_fail(BND_NOT_ENOUGH_DATA, 0,
				"the parcel has %zu bytes, too few to read %zu at %zu",
				parcel->size, size, parcel->position);
	if (parcel->object_count && overlaps_object(parcel, size))
		return bnd_fail(BND_BAD_TYPE, 0, "the parcel has an object where data should be");
	*bytes = parcel->data ? parcel->data + parcel->position : (const void *)"";
	parcel->position += bnd_padded(size);
	return BND_OK;
}

bnd_status bnd_read_raw(bnd_parcel *parcel, const void **bytes, size_t size)
{
	/* Most reads are of plain data, from a parcel that was received. */
	if (!parcel || parcel->object_count || !parcel->source ||
	    parcel->source->state != BND_ENDPOINT_OPEN ||
	    size - 1 >= ((parcel->size - parcel->position) & ~(size_t)3))
		return read_with_care(parcel, bytes, size);
	*bytes = parcel->data + parcel->position;
	parcel->position += bnd_padded(size);
	return BND_OK;
}

bnd_status bnd_read_end(const bnd_parcel *parcel)
{
	if (!parcel || parcel->position == parcel->size)
		return parcel ? BND_OK : bnd_parcel_status(parcel);
	return bnd_fail(BND_BAD_VALUE, 0, "the parcel has %zu bytes too many",
			parcel->size - parcel->position);
}

#define SCALAR(name, type, wire_type)                                           \
	bnd_status bnd_write_##name(bnd_parcel *parcel, type value)             \
	{                                                                       \
		const wire_type wire = (wire_type)value;                        \
                                                                                \
		return bnd_write_raw(parcel, &wire, sizeof(wire));              \
	}                                                                       \
                                                                                \
	bnd_status bnd_read_##name(bnd_parcel *parcel, __typeof__(type) *value) \
	{                                                                       \
		wire_type wire = 0;                                             \
		const void *bytes;                                              \
		bnd_status status = bnd_read_raw(parcel, &bytes, sizeof(wire)); \
                                                                                \
		if (bytes)                                                      \
			memcpy(&wire, bytes, sizeof(wire));                     \
		*value = (type)wire;                                            \
		return status;                                                  \
	}

SCALAR(bool, bool, int32_t)
SCALAR(byte, int8_t, int32_t)
SCALAR(char, uint16_t, int32_t)
SCALAR(int32, int32_t, int32_t)
SCALAR(int64, int64_t, int64_t)
SCALAR(float, float, float)
SCALAR(double, double, double)
