/* SPDX-License-Identifier: MIT */
/* A parcel's bytes, and the objects among them. */
#ifndef BND_PARCEL_H
#define BND_PARCEL_H

#include <bindery/parcel.h>
#include <string.h>
#include <uapi/binder.h>

#include "context.h"

struct bnd_thread;

struct bnd_parcel {
	uint8_t *data;
	size_t size;
	size_t position;
	size_t room; /* for writes; zero once spoiled, and in a received parcel */
	bnd_status status;
	struct bnd_format format;
	bool is_sensitive;

	/* In rising order. A written parcel owns the descriptors and @binders that they name. */
	binder_size_t *offsets;
	bnd_binder **binders;
	size_t object_count;
	size_t object_capacity;

	bnd_context *source; /* whose buffer a received parcel lies in */
	bool is_request;
	size_t fd_count; /* their numbers are in @storage, since the buffer goes with a close */

	uint8_t *storage; /* what a written parcel's data is in; kept for the next use */
	size_t capacity;
	bnd_parcel *next_cached;
};

static inline void *bnd_pointer(binder_uintptr_t address)
{
	return (void *)(uintptr_t)address; /* NOLINT(performance-no-int-to-ptr) */
}

static inline size_t bnd_padded(size_t size)
{
	return (size + 3) & ~(size_t)3;
}

bnd_parcel *bnd_parcel_in_format(struct bnd_format format);
/* Takes over the buffer, even if it returns NULL. */
bnd_parcel *bnd_parcel_receive(struct bnd_thread *thread,
			       const struct binder_transaction_data *transaction, bool is_request);
void bnd_parcel_free_cached(void);

bnd_status bnd_parcel_spoil(bnd_parcel *parcel, bnd_status status);
/* Returns where to put @size more bytes, with their padding zeroed, or NULL if it is spoiled. */
void *bnd_parcel_append(bnd_parcel *parcel, size_t size);
/* Returns the index of the first object that ends after @position. */
size_t bnd_parcel_object_from(const bnd_parcel *parcel, size_t position);

bnd_status bnd_parcel_check_for(const bnd_parcel *parcel, const bnd_context *context);
void bnd_parcel_defer_unrefs(bnd_parcel *parcel, struct bnd_thread *thread);
/* For a written parcel. */
void bnd_parcel_drop_objects(bnd_parcel *parcel);
/* For a received one. Without a @parcel, or the memory, closes them at once and returns false. */
bool bnd_parcel_keep_fds(bnd_parcel *parcel, const struct binder_transaction_data *transaction);

/* Reads a String[], with a NULL after the last; free it with bnd_names_free(). */
bnd_status bnd_read_strings(bnd_parcel *parcel, char ***strings, size_t *count);
/* Whether @units spell @text. */
bool bnd_utf16_equals(const uint16_t *units, size_t length, const char *text);

#endif /* BND_PARCEL_H */
