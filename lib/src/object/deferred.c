// SPDX-License-Identifier: MIT
#include <bindery/binder.h>
#include <stdlib.h>

#include "object/deferred.h"

struct bnd_deferred_unref {
	bnd_binder *binder;
	bool is_strong;
};

static void unref(struct bnd_deferred_unref item)
{
	if (item.is_strong)
		bnd_binder_unref(item.binder);
	else
		bnd_weak_unref((bnd_weak *)item.binder);
}

void bnd_defer_unref(struct bnd_deferred *deferred, bnd_binder *binder, bool is_strong)
{
	const struct bnd_deferred_unref item = { binder, is_strong };

	if (deferred->count == deferred->capacity) {
		size_t capacity = 2 * deferred->capacity + 8;
		struct bnd_deferred_unref *grown =
			reallocarray(deferred->unrefs, capacity, sizeof(item));

		if (!grown) {
			unref(item);
			return;
		}
		deferred->unrefs = grown;
		deferred->capacity = capacity;
	}
	deferred->unrefs[deferred->count++] = item;
}

void bnd_deferred_run(struct bnd_deferred *deferred, size_t keep)
{
	while (deferred->count > keep)
		unref(deferred->unrefs[--deferred->count]);
}
