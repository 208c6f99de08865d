// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "error.h"
#include "parcel.h"
#include "proxy.h"
#include "thread.h"

/* Objects are only 4-byte aligned, so they are copied out. Every kind is at least this large. */
static struct flat_binder_object object_at(const bnd_parcel *parcel, size_t offset)
{
	struct flat_binder_object object;

	memcpy(&object, parcel->data + offset, sizeof(object));
	return object;
}

size_t bnd_parcel_object_from(const bnd_parcel *parcel, size_t position)
{
	size_t low = 0, high = parcel->object_count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (parcel->offsets[middle] + sizeof(struct flat_binder_object) > position)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* The offsets are the driver's word that an object is real. */
static bool is_at_object(const bnd_parcel *parcel, size_t *index)
{
	*index = bnd_parcel_object_from(parcel, parcel->position);
	return *index < parcel->object_count && parcel->offsets[*index] == parcel->position;
}

enum bnd_object_kind bnd_parcel_peek(const bnd_parcel *parcel)
{
	size_t index;

	if (!parcel || !is_at_object(parcel, &index))
		return BND_NO_OBJECT;
	switch (object_at(parcel, parcel->position).hdr.type) {
	case BINDER_TYPE_BINDER:
	case BINDER_TYPE_HANDLE:
		return BND_BINDER_OBJECT;
	case BINDER_TYPE_FD:
		return BND_FD_OBJECT;
	default:
		return BND_OTHER_OBJECT;
	}
}

void bnd_parcel_drop_objects(bnd_parcel *parcel)
{
	for (size_t i = 0; i < parcel->object_count; i++) {
		if (parcel->binders[i])
			bnd_binder_unref(parcel->binders[i]);
		else if (object_at(parcel, parcel->offsets[i]).hdr.type == BINDER_TYPE_FD)
			close((int)object_at(parcel, parcel->offsets[i]).handle);
	}
	free(parcel->offsets);
	free((void *)parcel->binders);
	parcel->offsets = NULL;
	parcel->binders = NULL;
	parcel->object_count = parcel->object_capacity = 0;
}

bool bnd_parcel_keep_fds(bnd_parcel *parcel, const struct binder_transaction_data *transaction)
{
	const bnd_parcel received = { .data = bnd_pointer(transaction->data.ptr.buffer) };
	const binder_size_t *offsets = bnd_pointer(transaction->data.ptr.offsets);
	size_t count = transaction->offsets_size / sizeof(*offsets);
	int *fds = bnd_parcel_append(parcel, count * sizeof(*fds));

	for (size_t i = 0; i < count; i++) {
		struct flat_binder_object object = object_at(&received, offsets[i]);

		if (object.hdr.type == BINDER_TYPE_FD && fds)
			fds[parcel->fd_count++] = (int)object.handle;
		else if (object.hdr.type == BINDER_TYPE_FD)
			close((int)object.handle);
	}
	return fds;
}

void bnd_parcel_defer_unrefs(bnd_parcel *parcel, struct bnd_thread *thread)
{
	for (size_t i = 0; i < parcel->object_count; i++) {
		if (parcel->binders[i])
			bnd_thread_defer_unref(thread, parcel->binders[i], true);
		parcel->binders[i] = NULL;
	}
}

/* A handle means something only on the device that it came from. */
bnd_status bnd_parcel_check_for(const bnd_parcel *parcel, const bnd_context *context)
{
	for (size_t i = 0; i < parcel->object_count; i++) {
		const bnd_binder *binder = parcel->source ? NULL : parcel->binders[i];
		const bnd_context *home = parcel->source ? parcel->source : context;

		if (binder && binder->is_proxy)
			home = bnd_as_proxy(binder)->context;
		/* Its handle, which is 0, may by now be its successor's. */
		if (binder && binder->is_proxy && bnd_as_proxy(binder)->is_retired)
			return bnd_fail(BND_DEAD_OBJECT, 0,
					"the parcel has a manager that has died");
		if (home != context)
			return bnd_fail(BND_BAD_VALUE, 0,
					"the parcel has an object that belongs to another context");
	}
	return BND_OK;
}

static bool make_room_for_object(bnd_parcel *parcel)
{
	size_t capacity = 2 * parcel->object_capacity + 2;
	binder_size_t *offsets;
	bnd_binder **binders;

	if (parcel->object_count < parcel->object_capacity)
		return true;
	offsets = reallocarray(parcel->offsets, capacity, sizeof(*offsets));
	if (!offsets)
		return false;
	parcel->offsets = offsets;
	binders = (bnd_binder **)reallocarray((void *)parcel->binders, capacity, sizeof(void *));
	if (!binders)
		return false;
	parcel->binders = binders;
	parcel->object_capacity = capacity;
	return true;
}

static bnd_status write_object(bnd_parcel *parcel, const struct flat_binder_object *object,
			       bnd_binder *binder)
{
	size_t offset = bnd_parcel_size(parcel);
	bnd_status status = bnd_write_raw(parcel, object, sizeof(*object));

	if (status)
		return status;
	if (!make_room_for_object(parcel))
		return bnd_parcel_spoil(parcel, BND_NO_MEMORY);
	parcel->offsets[parcel->object_count] = offset;
	parcel->binders[parcel->object_count++] = bnd_binder_ref(binder);
	return BND_OK;
}

/* Android 12 alone puts the level in the high byte, with a version below it. */
static int32_t stability_word(const bnd_parcel *parcel, int level)
{
	return parcel->format.dialect == BND_ANDROID_12 ? level << 24 | 1 : level;
}

static int stability_of(const bnd_binder *binder, struct bnd_format format)
{
	int level = binder->is_proxy ? bnd_as_proxy(binder)->stability : 0;

	if (!binder->is_proxy && bnd_as_local(binder)->type.flags & BND_CLASS_VINTF)
		return BND_STABILITY_VINTF;
	return level ?: format.is_vendor ? BND_STABILITY_VENDOR : BND_STABILITY_SYSTEM;
}

bnd_status bnd_write_binder(bnd_parcel *parcel, bnd_binder *binder)
{
	const struct flat_binder_object object = bnd_binder_flatten(binder);

	if (binder ? write_object(parcel, &object, binder) :
		     bnd_write_raw(parcel, &object, sizeof(object)))
		return bnd_parcel_status(parcel);
	return bnd_write_int32(
		parcel, stability_word(parcel, binder ? stability_of(binder, parcel->format) : 0));
}

static bnd_status read_null_binder(bnd_parcel *parcel)
{
	struct flat_binder_object object;
	const void *bytes;
	bnd_status status = bnd_read_raw(parcel, &bytes, sizeof(object));

	if (status)
		return status;
	memcpy(&object, bytes, sizeof(object));
	if (object.hdr.type != BINDER_TYPE_BINDER || object.binder || object.cookie)
		return bnd_fail(BND_BAD_TYPE, 0, "the parcel has no binder at this position");
	return BND_OK;
}

static bnd_status read_real_binder(bnd_parcel *parcel, bnd_binder **binder)
{
	struct flat_binder_object object = object_at(parcel, parcel->position);
	size_t index = bnd_parcel_object_from(parcel, parcel->position);

	parcel->position += sizeof(object);
	if (!parcel->source)
		*binder = bnd_binder_ref(parcel->binders[index]);
	else if (object.hdr.type == BINDER_TYPE_BINDER)
		*binder = bnd_binder_ref(bnd_pointer(object.cookie));
	else
		return bnd_proxy_for(parcel->source, object.handle, binder);
	return BND_OK;
}

static bnd_status read_stability(bnd_parcel *parcel, bnd_binder *binder)
{
	int32_t word;
	bnd_status status = bnd_read_int32(parcel, &word);
	int level, unset = 0;

	if (status || !binder)
		return status;
	level = parcel->format.dialect == BND_ANDROID_12 ? (int)((uint32_t)word >> 24) : word;
	if (level != BND_STABILITY_VENDOR && level != BND_STABILITY_SYSTEM &&
	    level != BND_STABILITY_VINTF)
		return bnd_fail(BND_BAD_TYPE, 0,
				"a binder has the stability word %#x: check BINDERY_ANDROID", word);
	if (binder->is_proxy)
		atomic_compare_exchange_strong(&bnd_as_proxy(binder)->stability, &unset, level);
	return BND_OK;
}

bnd_status bnd_read_nullable_binder(bnd_parcel *parcel, bnd_binder **binder)
{
	bnd_status status;

	*binder = NULL;
	status = bnd_parcel_peek(parcel) == BND_BINDER_OBJECT ? read_real_binder(parcel, binder) :
								read_null_binder(parcel);
	status = status ?: read_stability(parcel, *binder);
	if (status) {
		bnd_binder_unref(*binder);
		*binder = NULL;
	}
	return status;
}

bnd_status bnd_read_binder(bnd_parcel *parcel, bnd_binder **binder)
{
	return bnd_read_nullable_binder(parcel, binder) ?:
		       (*binder ? BND_OK : bnd_fail(BND_UNEXPECTED_NULL, 0, "a binder is null"));
}

bnd_status bnd_write_fd(bnd_parcel *parcel, int fd)
{
	struct flat_binder_object object = { .hdr.type = BINDER_TYPE_FD };
	int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	bnd_status status;

	if (copy < 0)
		return bnd_parcel_spoil(parcel, bnd_fail(-errno, 0, "cannot send fd %d: %m", fd));
	object.handle = copy;
	status = write_object(parcel, &object, NULL);
	if (status)
		close(copy);
	return status;
}

bnd_status bnd_read_fd(bnd_parcel *parcel, int *fd)
{
	*fd = -1;
	if (bnd_parcel_peek(parcel) != BND_FD_OBJECT)
		return bnd_fail(BND_BAD_TYPE, 0, "the parcel has no descriptor at this position");
	*fd = fcntl((int)object_at(parcel, parcel->position).handle, F_DUPFD_CLOEXEC, 0);
	if (*fd < 0)
		return bnd_fail(-errno, 0, "cannot duplicate a received descriptor: %m");
	parcel->position += sizeof(struct binder_fd_object);
	return BND_OK;
}

bnd_status bnd_write_parcel_fd(bnd_parcel *parcel, int fd)
{
	if (fd == -1)
		return bnd_write_int32(parcel, 0);
	/* Present, and with no side channel. */
	return bnd_write_int32(parcel, 1) ?: bnd_write_int32(parcel, 0) ?: bnd_write_fd(parcel, fd);
}

bnd_status bnd_read_parcel_fd(bnd_parcel *parcel, int *fd)
{
	bool is_present, has_side_channel;
	bnd_status status = bnd_read_bool(parcel, &is_present);

	*fd = -1;
	if (status || !is_present)
		return status;
	status = bnd_read_bool(parcel, &has_side_channel) ?: bnd_read_fd(parcel, fd);
	/* Java's "reliable" descriptors report errors on a second one. It closes with the parcel. */
	if (!status && has_side_channel && bnd_parcel_peek(parcel) == BND_FD_OBJECT)
		parcel->position += sizeof(struct binder_fd_object);
	return status;
}
