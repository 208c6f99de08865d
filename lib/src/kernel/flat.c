// SPDX-License-Identifier: MIT
#include <uapi/bindery.h>

#include "base/error.h"
#include "kernel/flat.h"
#include "kernel/handle.h"
#include "object/marshal.h"

#define NO_FLOOR 19 /* the weakest nice value */

static uint32_t flags_of(const struct bnd_local *local)
{
	const struct bnd_class *type = &local->type;
	int floor = type->min_policy || type->min_priority ? type->min_priority : NO_FLOOR;
	uint32_t flags = (uint8_t)floor | type->min_policy << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT;

	if (!(type->flags & BND_CLASS_REFUSES_FDS))
		flags |= FLAT_BINDER_FLAG_ACCEPTS_FDS;
	if (type->flags & BND_CLASS_WANTS_LABEL)
		flags |= FLAT_BINDER_FLAG_TXN_SECURITY_CTX;
	if (type->flags & BND_CLASS_INHERITS_RT)
		flags |= FLAT_BINDER_FLAG_INHERIT_RT;
	return flags;
}

struct flat_binder_object bnd_flatten(const bnd_binder *binder)
{
	struct flat_binder_object flat = { .hdr.type = BINDER_TYPE_BINDER };

	if (binder && binder->is_proxy) {
		flat.hdr.type = BINDER_TYPE_HANDLE;
		/* A socket's has no number. It can go to a local object, and is refused elsewhere. */
		if (!bnd_is_rpc_binder(binder))
			flat.handle = bnd_as_handle(bnd_as_proxy(binder))->number;
	} else if (binder) {
		flat.flags = flags_of(bnd_as_local(binder));
		flat.binder = flat.cookie = (uintptr_t)binder;
	}
	return flat;
}

static bnd_status write_listed(bnd_parcel *parcel, const struct flat_binder_object *flat,
			       struct bnd_held_object object)
{
	parcel->object_size = sizeof(*flat);
	return bnd_write_object(parcel, flat, sizeof(*flat), object);
}

bnd_status bnd_flat_write_binder(bnd_parcel *parcel, bnd_binder *binder)
{
	const struct flat_binder_object flat = bnd_flatten(binder);

	if (!binder)
		return bnd_write_raw(parcel, &flat, sizeof(flat));
	return write_listed(parcel, &flat, (struct bnd_held_object){ binder, -1 });
}

bnd_status bnd_flat_write_fd(bnd_parcel *parcel, int fd)
{
	struct flat_binder_object flat = { .hdr.type = BINDER_TYPE_FD };

	flat.handle = fd;
	return write_listed(parcel, &flat, (struct bnd_held_object){ NULL, fd });
}

enum bnd_object_kind bnd_flat_peek(const bnd_parcel *parcel)
{
	size_t index;

	if (!bnd_parcel_is_at_object(parcel, &index))
		return BND_NO_OBJECT;
	switch (bnd_flat_at(parcel->data, parcel->position).hdr.type) {
	case BINDER_TYPE_BINDER:
	case BINDER_TYPE_HANDLE:
		return BND_BINDER_OBJECT;
	case BINDER_TYPE_FD:
		return BND_FD_OBJECT;
	default:
		return BND_OTHER_OBJECT;
	}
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

bnd_status bnd_flat_read_binder(bnd_parcel *parcel, bnd_binder **binder)
{
	struct flat_binder_object object;
	size_t index;

	if (!bnd_parcel_is_at_object(parcel, &index) || bnd_flat_peek(parcel) != BND_BINDER_OBJECT)
		return read_null_binder(parcel);
	object = bnd_flat_at(parcel->data, parcel->position);
	parcel->position += sizeof(object);
	if (!parcel->source)
		*binder = bnd_binder_ref(parcel->held[index].binder);
	else if (object.hdr.type == BINDER_TYPE_BINDER)
		*binder = bnd_binder_ref(bnd_pointer(object.cookie));
	else
		return bnd_handle_import(bnd_source_of(parcel), object.handle, binder);
	return BND_OK;
}

int bnd_flat_read_fd(bnd_parcel *parcel)
{
	int fd = (int)bnd_flat_at(parcel->data, parcel->position).handle;

	parcel->position += sizeof(struct binder_fd_object);
	return fd;
}
