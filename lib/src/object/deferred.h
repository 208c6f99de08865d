/* SPDX-License-Identifier: MIT */
/*
 * References to drop later. A destructor may make calls, which is not possible in the middle of
 * waiting for one.
 */
#ifndef BND_OBJECT_DEFERRED_H
#define BND_OBJECT_DEFERRED_H

#include <bindery/status.h>

struct bnd_deferred {
	struct bnd_deferred_unref *unrefs;
	size_t count;
	size_t capacity;
};

void bnd_defer_unref(struct bnd_deferred *deferred, bnd_binder *binder, bool is_strong);
/* Drops all but the oldest @keep. */
void bnd_deferred_run(struct bnd_deferred *deferred, size_t keep);

#endif /* BND_OBJECT_DEFERRED_H */
