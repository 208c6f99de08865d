// SPDX-License-Identifier: MIT
#include <search.h>
#include <stdlib.h>

#include "kernel/device.h"
#include "kernel/export.h"
#include "object/binder.h"

/* Only so that closing the context can give the references back. */
struct export
{
	bnd_binder *local;
	unsigned int counts[2]; /* weak, strong */
};

static int compare(const void *a, const void *b)
{
	uintptr_t left = (uintptr_t)((const struct export *)a)->local;
	uintptr_t right = (uintptr_t)((const struct export *)b)->local;

	return (left > right) - (left < right);
}

static struct export *find(bnd_context *context, bnd_binder *local)
{
	struct export **slot = tfind(&(struct export){ .local = local },
				     &bnd_as_device(context)->exports, compare);

	return slot ? *slot : NULL;
}

/* If memory runs out the reference is still taken, and only a close would leak it. */
void bnd_export_gain(bnd_context *context, bnd_binder *local, bool is_strong)
{
	struct export *export;

	bnd_count_up(is_strong ? &local->counts.strong : &local->counts.weak);
	bnd_context_exports(context, local);
	if (!is_strong)
		bnd_context_litter(context);
	pthread_mutex_lock(&context->lock);
	export = find(context, local);
	if (!export) {
		export = calloc(1, sizeof(*export));
		if (export)
			export->local = local;
		if (export && !tsearch(export, &bnd_as_device(context)->exports, compare)) {
			free(export);
			export = NULL;
		}
	}
	if (export)
		export->counts[is_strong]++;
	pthread_mutex_unlock(&context->lock);
}

bool bnd_export_lose(bnd_context *context, bnd_binder *local, bool is_strong)
{
	struct export *export;
	bool is_ours;

	pthread_mutex_lock(&context->lock);
	is_ours = bnd_context_is_open(context);
	export = is_ours ? find(context, local) : NULL;
	if (export && export->counts[is_strong] && !--export->counts[is_strong] &&
	    !export->counts[!is_strong]) {
		tdelete(export, &bnd_as_device(context)->exports, compare);
		free(export);
	}
	pthread_mutex_unlock(&context->lock);
	return is_ours;
}

static void release(void *item)
{
	struct export *export = item;

	while (export->counts[true]--)
		bnd_binder_unref(export->local);
	while (export->counts[false]--)
		bnd_weak_unref((bnd_weak *)export->local);
	free(export);
}

void bnd_exports_drop_user(bnd_context *context)
{
	void *exports;

	if (!bnd_count_down(&bnd_as_device(context)->users))
		return;
	pthread_mutex_lock(&context->lock);
	exports = bnd_as_device(context)->exports;
	bnd_as_device(context)->exports = NULL;
	pthread_mutex_unlock(&context->lock);
	tdestroy(exports, release);
	bnd_binder_unref(atomic_exchange(&bnd_as_device(context)->manager, NULL));
}
