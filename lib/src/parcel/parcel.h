/* SPDX-License-Identifier: MIT */
/* A parcel's bytes, and where the objects are among them. What an object is, it does not know. */
#ifndef BND_PARCEL_PARCEL_H
#define BND_PARCEL_PARCEL_H

#include <bindery/context.h>
#include <bindery/parcel.h>
#include <string.h>

#include "base/endpoint.h"

/* What a parcel's bytes depend on. */
struct bnd_format {
	const struct bnd_transport *transport; /* which spells its objects */
	enum bnd_dialect dialect;	       /* the default, if it is yet to be found */
	bool is_vendor;
	bool is_rpc; /* for a socket, where the token is the descriptor alone */
};

struct bnd_parcel {
	uint8_t *data;
	size_t size;
	size_t position;
	size_t room; /* for writes; zero once spoiled, and in a received parcel */
	bnd_status status;
	unsigned int spoiled_by; /* the serial of that failure */
	struct bnd_format format;
	bool is_sensitive;
	bool may_have_binders; /* of a written parcel: a null one is not among the objects */
	uint16_t depth;	       /* in parcelables, of generated code */
	uint32_t allocated;    /* by that code, since the parcel was last read from its start */

	uint64_t *offsets; /* of the objects, in rising order */
	size_t object_count;
	size_t object_size; /* how many bytes at each offset cannot be read as data */

	/* Whoever fills in one of the next two groups sets this, to empty it when the parcel goes. */
	void (*release)(bnd_parcel *parcel);

	/* Of a written parcel. */
	struct bnd_held_object *held; /* one for each offset */
	size_t object_capacity;

	/* Of a received one. */
	struct bnd_endpoint *source; /* whose memory it lies in */
	bool is_request;
	size_t fd_count; /* their numbers are in @storage, since that memory goes with a close */

	uint8_t *storage; /* what a written parcel's data is in; kept for the next use */
	size_t capacity;
	bnd_parcel *next_cached;
};

static inline size_t bnd_padded(size_t size)
{
	return (size + 3) & ~(size_t)3;
}

bnd_parcel *bnd_parcel_in_format(struct bnd_format format);

bnd_status bnd_parcel_spoil(bnd_parcel *parcel, bnd_status status);
/* Returns where to put @size more bytes, with their padding zeroed, or NULL if it is spoiled. */
void *bnd_parcel_append(bnd_parcel *parcel, size_t size);
/* Whether a listed object starts at the read position, and if so, which. */
bool bnd_parcel_is_at_object(const bnd_parcel *parcel, size_t *index);

/* Reads a String[], with a NULL after the last; free it with bnd_names_free(). */
bnd_status bnd_read_strings(bnd_parcel *parcel, char ***strings, size_t *count);
/* Whether @units spell @text. */
bool bnd_utf16_equals(const uint16_t *units, size_t length, const char *text);

#endif /* BND_PARCEL_PARCEL_H */
