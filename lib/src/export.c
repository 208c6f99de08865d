// SPDX-License-Identifier: MIT
#include <poll.h>
#include <search.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <uapi/binder.h>

#include "binder.h"
#include "call.h"
#include "context.h"
#include "error.h"
#include "export.h"
#include "parcel.h"

#define TAKEOVER_RETRY_MS 10
#define TAKEOVER_TIMEOUT_MS 5000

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
	struct export **slot =
		tfind(&(struct export){ .local = local }, &context->exports, compare);

	return slot ? *slot : NULL;
}

/* If memory runs out the reference is still taken, and only a close would leak it. */
void bnd_export_gain(bnd_context *context, bnd_binder *local, bool is_strong)
{
	struct export *export;

	bnd_count_up(is_strong ? &local->counts.strong : &local->counts.weak);
	pthread_mutex_lock(&context->lock);
	export = find(context, local);
	if (!export) {
		export = calloc(1, sizeof(*export));
		if (export)
			export->local = local;
		if (export && !tsearch(export, &context->exports, compare)) {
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
	is_ours = context->state == BND_CONTEXT_OPEN;
	export = is_ours ? find(context, local) : NULL;
	if (export && export->counts[is_strong] && !--export->counts[is_strong] &&
	    !export->counts[!is_strong]) {
		tdelete(export, &context->exports, compare);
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

void bnd_exports_release(bnd_context *context)
{
	void *exports;

	pthread_mutex_lock(&context->lock);
	exports = context->exports;
	context->exports = NULL;
	pthread_mutex_unlock(&context->lock);
	tdestroy(exports, release);
	bnd_binder_unref(atomic_exchange(&context->manager, NULL));
}

/* Oneway, since a live manager may be stuck. */
static bool manager_is_dead(bnd_context *context)
{
	BND_AUTO_PARCEL *ping = bnd_parcel_in_format(context->format);
	bool is_dead = false;

	if (ping)
		bnd_call(context, 0, BND_PING_TRANSACTION, ping, NULL, TF_ONE_WAY, &is_dead);
	return is_dead;
}

/* Returns an errno. A manager that has just died holds its place until the driver catches up. */
static int claim_handle_zero(bnd_context *context, const bnd_binder *object)
{
	struct flat_binder_object flat = bnd_binder_flatten(object);

	for (int waited = 0; ioctl(context->fd, BINDER_SET_CONTEXT_MGR_EXT, &flat);
	     waited += TAKEOVER_RETRY_MS) {
		int error = errno;

		if (error != EBUSY || waited >= TAKEOVER_TIMEOUT_MS || !manager_is_dead(context))
			return error;
		poll(NULL, 0, TAKEOVER_RETRY_MS);
	}
	return 0;
}

bnd_status bnd_context_become_manager(bnd_context *context, bnd_binder *object)
{
	bnd_status status = bnd_context_resolve(&context);
	int error;

	if (status)
		return status;
	if (!bnd_local_binder(object))
		return bnd_fail(BND_BAD_VALUE, 0, "a context manager must be a local object");
	error = claim_handle_zero(context, bnd_binder_ref(object));
	if (!error) {
		context->manager = object;
		return BND_OK;
	}
	bnd_binder_unref(object);
	if (error == EBUSY)
		return bnd_fail(BND_ALREADY_EXISTS, 0, "%s already has a service manager",
				context->device);
	if (error == EPERM)
		return bnd_fail(BND_PERMISSION_DENIED, 0,
				"only the user who first managed %s may manage it again",
				context->device);
	return bnd_fail(-error, 0, "cannot manage %s: %s", context->device,
			bnd_status_name(-error));
}
