/* SPDX-License-Identifier: MIT */
/* Strong and weak reference counts. All the strong references together own one weak one. */
#ifndef BND_BASE_COUNTS_H
#define BND_BASE_COUNTS_H

#include <stdatomic.h>
#include <stdbool.h>

#include "base/compiler.h"

struct bnd_counts {
	atomic_uint strong;
	atomic_uint weak;
};

static inline void bnd_counts_init(struct bnd_counts *counts)
{
	atomic_init(&counts->strong, 1);
	atomic_init(&counts->weak, 1);
}

/* Not relaxed: an object passes between threads through the driver, ordered only by its counts. */
static BND_ALWAYS_INLINE void bnd_count_up(atomic_uint *count)
{
#ifdef __SANITIZE_THREAD__
	/* It checks an addition against the object's making before it applies that order. */
	(void)atomic_load(count);
#endif
	atomic_fetch_add(count, 1);
}

/* Returns whether that was the last. */
static BND_ALWAYS_INLINE bool bnd_count_down(atomic_uint *count)
{
	return atomic_fetch_sub(count, 1) == 1;
}

/* Returns false, and changes nothing, if the count is @limit. */
static inline bool bnd_count_add_unless(atomic_uint *count, int change, unsigned int limit)
{
	unsigned int seen = atomic_load(count);

	while (seen != limit)
		if (atomic_compare_exchange_weak(count, &seen, seen + change))
			return true;
	return false;
}

#endif /* BND_BASE_COUNTS_H */
