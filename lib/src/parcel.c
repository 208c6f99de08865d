// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <unistd.h>

#include "error.h"
#include "parcel.h"
#include "proxy.h"
#include "thread.h"

#define MAX_SIZE ((size_t)INT32_MAX)
#define MIN_CAPACITY 256
/* A thread keeps a few freed parcels with their storage, so that a warm call needs no malloc. */
#define MAX_CACHED 4
#define MAX_CACHED_CAPACITY 16384

static BND_THREAD_LOCAL bnd_parcel *cached;
static BND_THREAD_LOCAL unsigned int cached_count;

bnd_parcel *bnd_parcel_in_format(struct bnd_format format)
{
	bnd_parcel *parcel = cached;

	if (parcel) {
		cached = parcel->next_cached;
		cached_count--;
	} else if (!(parcel = calloc(1, sizeof(*parcel)))) {
		return NULL;
	}
	parcel->data = parcel->storage;
	parcel->size = 0;
	parcel->position = 0;
	parcel->room = parcel->capacity;
	parcel->status = BND_OK;
	parcel->format = format;
	parcel->is_sensitive = false;
	return parcel;
}

bnd_parcel *bnd_parcel_new(bnd_binder *target)
{
	return bnd_parcel_in_format(target && target->is_proxy ?
					    bnd_as_proxy(target)->context->format :
					    bnd_default_format());
}

static void free_buffer(struct bnd_thread *thread, const void *data, bool can_wait)
{
	const binder_uintptr_t address = (uintptr_t)data;

	bnd_thread_queue(thread, BC_FREE_BUFFER, &address);
	if (!can_wait)
		bnd_thread_talk(thread, false);
}

bnd_parcel *bnd_parcel_receive(struct bnd_thread *thread,
			       const struct binder_transaction_data *transaction, bool is_request)
{
	bnd_parcel *parcel = bnd_parcel_in_format(thread->context->format);
	void *data = bnd_pointer(transaction->data.ptr.buffer);

	if (transaction->offsets_size ? !bnd_parcel_keep_fds(parcel, transaction) : !parcel) {
		bnd_parcel_free(parcel);
		free_buffer(thread, data, false);
		return NULL;
	}
	parcel->data = data;
	parcel->size = transaction->data_size;
	parcel->room = 0;
	parcel->offsets = bnd_pointer(transaction->data.ptr.offsets);
	parcel->object_count = transaction->offsets_size / sizeof(binder_size_t);
	parcel->is_sensitive = transaction->flags & TF_CLEAR_BUF;
	parcel->is_request = is_request;
	parcel->source = bnd_context_ref(thread->context);
	return parcel;
}

/*
 * Freeing a buffer can ride with the thread's next command, which saves an ioctl. A request's next
 * command comes at once. A reply's may never come, so only one reply of plain data may wait, and
 * only at the start of the mapping: idle threads can then neither fill nor split the rest.
 */
static bool may_linger(const bnd_parcel *parcel, const struct bnd_thread *thread)
{
	const bnd_context *context = parcel->source;
	size_t end = parcel->data + parcel->size - (const uint8_t *)context->buffer;

	return parcel->is_request || (!parcel->object_count && !parcel->is_sensitive &&
				      !thread->output_size && end <= context->buffer_size / 64);
}

static void release_received(bnd_parcel *parcel)
{
	struct bnd_thread *thread;

	while (parcel->fd_count)
		close(((const int *)parcel->storage)[--parcel->fd_count]);
	/* A context that is no longer open has no buffers. */
	if (parcel->source->state == BND_CONTEXT_OPEN && !bnd_thread_get(parcel->source, &thread))
		free_buffer(thread, parcel->data, may_linger(parcel, thread));
	bnd_context_unref(parcel->source);
	parcel->source = NULL;
	parcel->offsets = NULL;
	parcel->object_count = 0;
}

void bnd_parcel_free(bnd_parcel *parcel)
{
	if (!parcel)
		return;
	if (parcel->source)
		release_received(parcel);
	else if (parcel->offsets || parcel->binders)
		bnd_parcel_drop_objects(parcel);
	if (parcel->is_sensitive && parcel->storage)
		explicit_bzero(parcel->storage, parcel->capacity);

	if (cached_count == MAX_CACHED || parcel->capacity > MAX_CACHED_CAPACITY) {
		free(parcel->storage);
		free(parcel);
		return;
	}
	if (!cached_count++)
		bnd_thread_register();
	parcel->next_cached = cached;
	cached = parcel;
}

void bnd_parcel_free_cached(void)
{
	while (cached) {
		bnd_parcel *parcel = cached;

		cached = parcel->next_cached;
		free(parcel->storage);
		free(parcel);
	}
	cached_count = 0;
}

bnd_status bnd_parcel_status(const bnd_parcel *parcel)
{
	if (!parcel)
		return bnd_fail_plainly(BND_NO_MEMORY);
	return parcel->status ?: parcel->source ? bnd_context_check(parcel->source) : BND_OK;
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
	return BND_OK;
}

bnd_status bnd_parcel_spoil(bnd_parcel *parcel, bnd_status status)
{
	if (parcel && !parcel->status) {
		parcel->status = status;
		parcel->room = 0;
	}
	return bnd_parcel_status(parcel);
}

/* Not realloc(): whether the parcel must be wiped is known only when it is sent. */
static bnd_status grow(bnd_parcel *parcel, size_t size)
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

void *bnd_parcel_append(bnd_parcel *parcel, size_t size)
{
	size_t padded = bnd_padded(size);
	uint8_t *start;

	if (!parcel)
		return NULL;
	/* The room is a multiple of 4, so what fits also fits padded. */
	if ((size > parcel->room || !parcel->room) &&
	    (parcel->status || bnd_parcel_spoil(parcel, grow(parcel, size ?: 4))))
		return NULL;
	parcel->room = parcel->capacity - parcel->size - padded;
	start = parcel->data + parcel->size;
	if (padded != size)
		memset(start + padded - 4, 0, 4);
	parcel->size += padded;
	return start;
}

bnd_status bnd_write_raw(bnd_parcel *parcel, const void *bytes, size_t size)
{
	void *start = bnd_parcel_append(parcel, size);

	if (!start)
		return bnd_parcel_status(parcel);
	if (size)
		memcpy(start, bytes, size);
	return BND_OK;
}

/* A binder object holds an address of ours: a peer must not get it echoed back as data. */
static bool overlaps_object(const bnd_parcel *parcel, size_t size)
{
	size_t index = bnd_parcel_object_from(parcel, parcel->position);

	return size && index < parcel->object_count &&
	       parcel->offsets[index] < parcel->position + size;
}

bnd_status bnd_read_raw(bnd_parcel *parcel, const void **bytes, size_t size)
{
	*bytes = NULL;
	if (!parcel)
		return bnd_fail_plainly(BND_NO_MEMORY);
	if (parcel->source && parcel->source->state != BND_CONTEXT_OPEN)
		return bnd_context_unusable(parcel->source);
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
