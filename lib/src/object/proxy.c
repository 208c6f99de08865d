// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "object/proxy.h"

void bnd_proxy_init(struct bnd_proxy *proxy, bnd_context *context,
		    struct bnd_census_entry *counted_in)
{
	bnd_binder_init(&proxy->binder, true);
	proxy->context = bnd_context_ref(context);
	proxy->counted_in = counted_in;
}

bool bnd_proxy_revive(struct bnd_proxy *proxy)
{
	if (atomic_fetch_add(&proxy->binder.counts.strong, 1))
		return false;
	bnd_count_up(&proxy->binder.counts.weak);
	return true;
}

void bnd_proxy_retire(struct bnd_proxy *proxy)
{
	if (proxy->is_retired)
		return;
	bnd_transport_of(proxy->context)->forget(proxy);
	proxy->is_retired = true;
	bnd_census_remove(proxy->context, proxy->counted_in);
}

void bnd_proxy_unref(struct bnd_proxy *proxy)
{
	bnd_context *context = proxy->context;
	struct bnd_attachment *attachments;

	if (bnd_count_add_unless(&proxy->binder.counts.strong, -1, 1))
		return;
	pthread_mutex_lock(&context->lock);
	if (!bnd_count_down(&proxy->binder.counts.strong)) {
		pthread_mutex_unlock(&context->lock);
		return;
	}
	bnd_links_drop(proxy);
	attachments = bnd_attachments_take(&proxy->binder);
	bnd_transport_of(context)->release(proxy);
	pthread_mutex_unlock(&context->lock);

	bnd_attachments_clean_up(attachments);
	bnd_proxy_unref_weak(proxy);
}

void bnd_proxy_unref_weak(struct bnd_proxy *proxy)
{
	bnd_context *context = proxy->context;
	bool was_last;

	if (bnd_count_add_unless(&proxy->binder.counts.weak, -1, 1))
		return;
	pthread_mutex_lock(&context->lock);
	was_last = bnd_count_down(&proxy->binder.counts.weak);
	if (was_last)
		bnd_proxy_retire(proxy);
	pthread_mutex_unlock(&context->lock);
	if (!was_last)
		return;

	free(proxy->descriptor);
	bnd_binder_free(&proxy->binder);
	bnd_context_unref(context);
}
