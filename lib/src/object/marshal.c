// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/error.h"
#include "object/marshal.h"
#include "object/proxy.h"

enum { STABILITY_VENDOR = 0x03, STABILITY_SYSTEM = 0x0c, STABILITY_VINTF = 0x3f };

bnd_parcel *bnd_parcel_new(bnd_binder *target)
{
	return bnd_parcel_in_format(target && target->is_proxy ?
					    bnd_format_of(bnd_as_proxy(target)->context) :
					    bnd_default_format());
}

enum bnd_object_kind bnd_parcel_peek(const bnd_parcel *parcel)
{
	return parcel ? parcel->format.transport->peek(parcel) : BND_NO_OBJECT;
}

static void drop_objects(bnd_parcel *parcel)
{
	for (size_t i = 0; i < parcel->object_count; i++) {
		bnd_binder_unref(parcel->held[i].binder);
		if (parcel->held[i].fd >= 0)
			bnd_close(parcel->held[i].fd);
	}
	free(parcel->offsets);
	free(parcel->held);
	parcel->offsets = NULL;
	parcel->held = NULL;
	parcel->object_count = parcel->object_capacity = 0;
}

void bnd_parcel_defer_unrefs(bnd_parcel *parcel, struct bnd_deferred *deferred)
{
	for (size_t i = 0; i < parcel->object_count; i++) {
		if (parcel->held[i].binder)
			bnd_defer_unref(deferred, parcel->held[i].binder, true);
		parcel->held[i].binder = NULL;
	}
}

/* For a device. A proxy means something only in the context that it came from. */
bnd_status bnd_parcel_check_for(const bnd_parcel *parcel, const bnd_context *context)
{
	if (parcel->format.is_rpc)
		return bnd_fail(
			BND_BAD_TYPE, 0,
			"the parcel was written for a socket: make it with bnd_parcel_new(target)");
	for (size_t i = 0; i < parcel->object_count; i++) {
		const bnd_binder *binder = parcel->source ? NULL : parcel->held[i].binder;
		const bnd_context *home = bnd_source_of(parcel) ?: context;

		if (binder && binder->is_proxy)
			home = bnd_as_proxy(binder)->context;
		if (home->format.is_rpc)
			return bnd_fail(BND_INVALID_OPERATION, 0,
					"a proxy from a socket cannot cross a binder device");
		/* Its successor may by now have taken its place. */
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
	uint64_t *offsets;
	struct bnd_held_object *held;

	if (parcel->object_count < parcel->object_capacity)
		return true;
	parcel->release = drop_objects;
	offsets = reallocarray(parcel->offsets, capacity, sizeof(*offsets));
	if (!offsets)
		return false;
	parcel->offsets = offsets;
	held = reallocarray(parcel->held, capacity, sizeof(*held));
	if (!held)
		return false;
	parcel->held = held;
	parcel->object_capacity = capacity;
	return true;
}

bnd_status bnd_write_object(bnd_parcel *parcel, const void *bytes, size_t size,
			    struct bnd_held_object object)
{
	size_t offset = parcel->size;
	bnd_status status = bnd_write_raw(parcel, bytes, size);

	if (status)
		return status;
	if (!make_room_for_object(parcel))
		return bnd_parcel_spoil(parcel, bnd_fail_plainly(BND_NO_MEMORY));
	bnd_binder_ref(object.binder);
	parcel->offsets[parcel->object_count] = offset;
	parcel->held[parcel->object_count++] = object;
	return BND_OK;
}

/* Android 12 alone puts the level in the high byte, with a version below it. Its RPC is not ours. */
static bool has_high_level(const bnd_parcel *parcel)
{
	return parcel->format.dialect == BND_ANDROID_12 && !parcel->format.is_rpc;
}

static int32_t stability_word(const bnd_parcel *parcel, int level)
{
	return has_high_level(parcel) ? level << 24 | 1 : level;
}

static int stability_of(const bnd_binder *binder, struct bnd_format format)
{
	int level = binder->is_proxy ? bnd_as_proxy(binder)->stability : 0;

	if (!binder->is_proxy && bnd_as_local(binder)->type.flags & BND_CLASS_VINTF)
		return STABILITY_VINTF;
	return level ?: format.is_vendor ? STABILITY_VENDOR : STABILITY_SYSTEM;
}

bnd_status bnd_write_binder(bnd_parcel *parcel, bnd_binder *binder)
{
	if (parcel && !parcel->format.dialect && !parcel->format.is_rpc)
		parcel->format.dialect = bnd_context_dialect(NULL);
	if (!parcel || parcel->format.transport->write_binder(parcel, binder))
		return bnd_parcel_status(parcel);
	parcel->may_have_binders = true;
	return bnd_write_int32(
		parcel, stability_word(parcel, binder ? stability_of(binder, parcel->format) : 0));
}

static bnd_status read_stability(bnd_parcel *parcel, bnd_binder *binder)
{
	int32_t word;
	bnd_status status = bnd_read_int32(parcel, &word);
	int level, unset = 0;

	if (status || !binder)
		return status;
	level = has_high_level(parcel) ? (int)((uint32_t)word >> 24) : word;
	if (level != STABILITY_VENDOR && level != STABILITY_SYSTEM && level != STABILITY_VINTF)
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
	if (!parcel)
		return bnd_parcel_status(parcel);
	status = parcel->format.transport->read_binder(parcel, binder);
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
	int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
	bnd_status status;

	if (copy < 0)
		return bnd_parcel_spoil(parcel, bnd_fail(-errno, 0, "cannot send fd %d: %m", fd));
	status = parcel ? parcel->format.transport->write_fd(parcel, copy) :
			  bnd_parcel_status(parcel);
	if (status)
		bnd_close(copy);
	return status;
}

bnd_status bnd_read_fd(bnd_parcel *parcel, int *fd)
{
	size_t start = bnd_parcel_position(parcel);

	*fd = -1;
	if (bnd_parcel_peek(parcel) != BND_FD_OBJECT)
		return bnd_fail(BND_BAD_TYPE, 0, "the parcel has no descriptor at this position");
	*fd = fcntl(parcel->format.transport->read_fd(parcel), F_DUPFD_CLOEXEC, 0);
	if (*fd >= 0)
		return BND_OK;
	parcel->position = start;
	return bnd_fail(-errno, 0, "cannot duplicate a received descriptor: %m");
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
		parcel->format.transport->read_fd(parcel);
	return status;
}
