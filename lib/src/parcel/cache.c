// SPDX-License-Identifier: MIT
/* Making and freeing parcels. */
#include <pthread.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "base/error.h"
#include "parcel/parcel.h"

/* A thread keeps a few freed parcels with their storage, so that a warm call needs no malloc. */
#define MAX_CACHED 4
#define MAX_CACHED_CAPACITY 16384

static BND_THREAD_LOCAL bnd_parcel *cached;
static BND_THREAD_LOCAL unsigned int cached_count;
static BND_THREAD_LOCAL bool has_exit_hook;
static pthread_key_t exit_key;

static BND_COLD void free_cached(void *unused)
{
	while (cached) {
		bnd_parcel *parcel = cached;

		cached = parcel->next_cached;
		free(parcel->storage);
		free(parcel);
	}
	cached_count = 0;
	has_exit_hook = false;
}

BND_ON_LOAD static void create_exit_key(void)
{
	pthread_key_create(&exit_key, free_cached);
}

bnd_parcel *bnd_parcel_in_format(struct bnd_format format)
{
	bnd_parcel *parcel = cached;

	if (parcel) {
		cached = parcel->next_cached;
		cached_count--;
	} else if (!(parcel = calloc(1, sizeof(*parcel)))) {
		bnd_forget_failure();
		return NULL;
	}
	parcel->data = parcel->storage;
	parcel->size = 0;
	parcel->position = 0;
	parcel->room = parcel->capacity;
	parcel->status = BND_OK;
	parcel->format = format;
	parcel->is_sensitive = false;
	parcel->may_have_binders = false;
	parcel->depth = 0;
	parcel->allocated = 0;
	return parcel;
}

void bnd_parcel_free(bnd_parcel *parcel)
{
	if (!parcel)
		return;
	if (parcel->release) {
		parcel->release(parcel);
		parcel->release = NULL;
	}
	if (parcel->is_sensitive && parcel->storage)
		explicit_bzero(parcel->storage, parcel->capacity);

	if (cached_count == MAX_CACHED || parcel->capacity > MAX_CACHED_CAPACITY) {
		free(parcel->storage);
		free(parcel);
		return;
	}
	if (!has_exit_hook)
		has_exit_hook = !pthread_setspecific(exit_key, &exit_key);
	cached_count++;
	parcel->next_cached = cached;
	cached = parcel;
}
