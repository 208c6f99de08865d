// SPDX-License-Identifier: MIT
/* Strong and weak references to either kind of binder. */
#include "base/cancel.h"
#include "object/binder.h"
#include "object/proxy.h"

bnd_binder *bnd_binder_ref(bnd_binder *binder)
{
	if (binder)
		bnd_count_up(&binder->counts.strong);
	return binder;
}

static __attribute__((noinline)) void destroy(bnd_binder *binder)
{
	BND_NO_CANCEL;
	const struct bnd_local *local = bnd_as_local(binder);

	bnd_attachments_clean_up(bnd_attachments_take(binder));
	if (local->type.on_destroy)
		local->type.on_destroy(local->state);
	bnd_weak_unref((bnd_weak *)binder);
}

void bnd_binder_unref(bnd_binder *binder)
{
	if (!binder)
		return;
	if (binder->is_proxy)
		bnd_proxy_unref(bnd_as_proxy(binder));
	else if (bnd_count_down(&binder->counts.strong))
		destroy(binder);
}

bnd_weak *bnd_weak_new(bnd_binder *binder)
{
	if (binder)
		bnd_count_up(&binder->counts.weak);
	return (bnd_weak *)binder;
}

bnd_binder *bnd_weak_promote(bnd_weak *weak)
{
	bnd_binder *binder = (bnd_binder *)weak;

	return binder && bnd_count_add_unless(&binder->counts.strong, 1, 0) ? binder : NULL;
}

void bnd_weak_unref(bnd_weak *weak)
{
	bnd_binder *binder = (bnd_binder *)weak;

	if (!binder)
		return;
	if (binder->is_proxy)
		bnd_proxy_unref_weak(bnd_as_proxy(binder));
	else if (bnd_count_down(&binder->counts.weak))
		bnd_binder_free(binder);
}

bnd_binder *bnd_local_binder(bnd_binder *binder)
{
	return binder && !binder->is_proxy ? binder : NULL;
}

bnd_binder *bnd_remote_binder(bnd_binder *binder)
{
	return binder && binder->is_proxy ? binder : NULL;
}

bool bnd_is_rpc_binder(const bnd_binder *binder)
{
	return binder && binder->is_proxy && bnd_as_proxy(binder)->context->format.is_rpc;
}

bool bnd_is_alive(const bnd_binder *binder)
{
	return binder && !(binder->is_proxy && bnd_as_proxy(binder)->is_dead);
}
