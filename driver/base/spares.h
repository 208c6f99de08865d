/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A stack of freed objects that are kept for their next use. One is poisoned while it waits, so
 * KASAN reports a stale pointer to it just as if it had gone back to its cache.
 */
#ifndef BINDERY_SPARES_H
#define BINDERY_SPARES_H

#include "base/compat.h"

struct bindery_spares {
	void *top;		/* each one's first word points to the next */
	unsigned int count;
};

static inline void bindery_spares_push(struct bindery_spares *spares, void *object, size_t size)
{
	*(void **)object = spares->top;
	spares->top = object;
	spares->count++;
	bindery_kasan_poison(object, size, true);
}

/* Return: NULL if there is none. */
static inline void *bindery_spares_pop(struct bindery_spares *spares, size_t size)
{
	void *object = spares->top;

	if (likely(object)) {
		bindery_kasan_poison(object, size, false);
		spares->top = *(void **)object;
		spares->count--;
	}
	return object;
}

#endif /* BINDERY_SPARES_H */
