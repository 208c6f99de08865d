/* SPDX-License-Identifier: MIT */
/* Binders and descriptors in parcels: who holds them, and where they may go. */
#ifndef BND_OBJECT_MARSHAL_H
#define BND_OBJECT_MARSHAL_H

#include "object/deferred.h"
#include "parcel/parcel.h"

/* What a written parcel owns: a reference, or else a descriptor. */
struct bnd_held_object {
	bnd_binder *binder;
	int fd; /* or -1 */
};

/* Appends a transport's @bytes for an object. Takes a reference, or on success the descriptor. */
bnd_status bnd_write_object(bnd_parcel *parcel, const void *bytes, size_t size,
			    struct bnd_held_object object);
bnd_status bnd_parcel_check_for(const bnd_parcel *parcel, const bnd_context *context);
void bnd_parcel_defer_unrefs(bnd_parcel *parcel, struct bnd_deferred *deferred);

#endif /* BND_OBJECT_MARSHAL_H */
