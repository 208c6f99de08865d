// SPDX-License-Identifier: MIT
/* Values that start with their size: arrays and parcelables. */
#include <stdlib.h>

#include "base/error.h"
#include "parcel/parcel.h"

/* Booleans and characters widen to an int32 each. */
static const struct {
	uint8_t memory;
	uint8_t wire;
} sizes[] = {
	[BND_BOOL] = { 1, 4 },	 [BND_BYTE] = { 1, 1 },	 [BND_CHAR] = { 2, 4 },
	[BND_INT32] = { 4, 4 },	 [BND_INT64] = { 8, 8 }, [BND_FLOAT] = { 4, 4 },
	[BND_DOUBLE] = { 8, 8 },
};

static bnd_status check_type(enum bnd_type type)
{
	if ((size_t)type >= sizeof(sizes) / sizeof(sizes[0]))
		return bnd_fail(BND_BAD_VALUE, 0, "%d is not a type of array", type);
	return BND_OK;
}

static bnd_status write_count(bnd_parcel *parcel, ssize_t count, size_t item_size)
{
	if (count < BND_NULL_ARRAY || count > (ssize_t)(INT32_MAX / item_size))
		return bnd_parcel_spoil(parcel, bnd_fail(BND_BAD_VALUE, 0,
							 "an array cannot have %zd items", count));
	return bnd_write_int32(parcel, (int32_t)count);
}

static bnd_status read_count(bnd_parcel *parcel, ssize_t *count, size_t item_size)
{
	int32_t claimed;
	bnd_status status = bnd_read_int32(parcel, &claimed);

	*count = 0;
	if (status)
		return status;
	if (claimed < BND_NULL_ARRAY)
		return bnd_fail(BND_BAD_VALUE, 0, "an array has the length %d", claimed);
	if (claimed > (ssize_t)((parcel->size - parcel->position) / item_size))
		return bnd_fail(BND_NOT_ENOUGH_DATA, 0, "the parcel cannot hold %d items", claimed);
	*count = claimed;
	return BND_OK;
}

bnd_status bnd_write_count(bnd_parcel *parcel, ssize_t count)
{
	return write_count(parcel, count, sizeof(int32_t));
}

bnd_status bnd_read_count(bnd_parcel *parcel, ssize_t *count)
{
	return read_count(parcel, count, sizeof(int32_t));
}

bnd_status bnd_write_array(bnd_parcel *parcel, enum bnd_type type, const void *items, ssize_t count)
{
	bnd_status status = check_type(type);

	if (!status && !items && count > 0)
		status = bnd_fail(BND_UNEXPECTED_NULL, 0, "an array has a count but no items");
	if (status)
		return bnd_parcel_spoil(parcel, status);
	status = write_count(parcel, count, sizes[type].wire);
	if (status || count <= 0)
		return status;

	if (sizes[type].memory == sizes[type].wire)
		return bnd_write_raw(parcel, items, count * sizes[type].wire);
	for (ssize_t i = 0; i < count && !status; i++)
		status = type == BND_BOOL ? bnd_write_bool(parcel, ((const bool *)items)[i]) :
					    bnd_write_char(parcel, ((const uint16_t *)items)[i]);
	return status;
}

static bnd_status read_in_place(bnd_parcel *parcel, const void **items, ssize_t *count,
				size_t item_size)
{
	bnd_status status = read_count(parcel, count, item_size);

	*items = NULL;
	if (*count > 0 && (status = bnd_read_raw(parcel, items, *count * item_size)))
		*count = 0;
	return status;
}

bnd_status bnd_read_bytes(bnd_parcel *parcel, const void **bytes, ssize_t *count)
{
	return read_in_place(parcel, bytes, count, 1);
}

bnd_status bnd_read_array(bnd_parcel *parcel, enum bnd_type type, void **items, ssize_t *count)
{
	const void *wire;
	bnd_status status;

	*items = NULL;
	*count = 0;
	status = check_type(type) ?: read_in_place(parcel, &wire, count, sizes[type].wire);
	if (*count <= 0)
		return status;
	*items = calloc(*count, sizes[type].memory);
	if (!*items) {
		*count = 0;
		return bnd_fail_plainly(BND_NO_MEMORY);
	}

	if (type == BND_BOOL)
		for (ssize_t i = 0; i < *count; i++)
			((bool *)*items)[i] = ((const int32_t *)wire)[i];
	else if (type == BND_CHAR)
		for (ssize_t i = 0; i < *count; i++)
			((uint16_t *)*items)[i] = ((const int32_t *)wire)[i];
	else
		memcpy(*items, wire, *count * sizes[type].wire);
	return BND_OK;
}

/* A write's mark is where the size is; a read's, where the parcelable ends. */
bnd_status bnd_write_parcelable_begin(bnd_parcel *parcel, size_t *mark)
{
	bnd_write_bool(parcel, true);
	*mark = bnd_parcel_size(parcel);
	return bnd_write_int32(parcel, 0);
}

bnd_status bnd_write_parcelable_end(bnd_parcel *parcel, size_t mark)
{
	bnd_status status = bnd_parcel_status(parcel);
	int32_t size;

	if (status)
		return status;
	if (parcel->source || mark % 4 || mark >= parcel->size)
		return bnd_parcel_spoil(parcel, bnd_fail_plainly(BND_BAD_INDEX));
	size = (int32_t)(parcel->size - mark);
	memcpy(parcel->data + mark, &size, sizeof(size));
	return BND_OK;
}

bnd_status bnd_read_parcelable_begin(bnd_parcel *parcel, size_t *mark, bool *is_present)
{
	bool is_there;
	bnd_status status = bnd_read_bool(parcel, &is_there);
	size_t start = bnd_parcel_position(parcel);
	int32_t size;

	*mark = start;
	if (is_present)
		*is_present = false;
	if (status || (!is_there && is_present))
		return status;
	if (!is_there)
		return bnd_fail(BND_UNEXPECTED_NULL, 0, "a parcelable is null");
	status = bnd_read_int32(parcel, &size);
	if (status)
		return status;
	if (size < 4 || size % 4 || (size_t)size > parcel->size - start)
		return bnd_fail(BND_BAD_VALUE, 0, "a parcelable has the size %d", size);
	*mark = start + size;
	if (is_present)
		*is_present = true;
	return BND_OK;
}

bool bnd_parcelable_has_more(const bnd_parcel *parcel, size_t mark)
{
	return bnd_parcel_position(parcel) < mark;
}

bnd_status bnd_read_parcelable_end(bnd_parcel *parcel, size_t mark)
{
	if (bnd_parcel_position(parcel) > mark)
		return bnd_fail(BND_BAD_VALUE, 0, "a parcelable's fields run past its end");
	return bnd_parcel_seek(parcel, mark);
}
