// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "call.h"
#include "census.h"
#include "context.h"
#include "error.h"
#include "parcel.h"
#include "proxy.h"

bnd_status bnd_proxy_command(const struct bnd_proxy *proxy, uint32_t code, uint64_t cookie)
{
	struct __attribute__((packed)) {
		uint32_t code;
		struct binder_handle_cookie argument;
		uint32_t probe[4];
	} commands = { code,
		       { proxy->handle, cookie },
		       { BC_ACQUIRE, proxy->handle, BC_RELEASE, proxy->handle } };
	size_t size = sizeof(code) + _IOC_SIZE(code);
	struct bnd_thread *thread;

	if (proxy->is_retired)
		return BND_OK;
	/* A refused death watch shows only in that the commands after it are not taken. */
	if (code == BC_REQUEST_DEATH_NOTIFICATION && proxy->handle)
		size = sizeof(commands);
	return bnd_thread_get(proxy->context, &thread) ?: bnd_thread_write(thread, &commands, size);
}

static bool make_slot(bnd_context *context, uint32_t handle)
{
	size_t old = context->proxy_capacity, capacity = 2 * (size_t)handle + 16;
	struct bnd_proxy **proxies;

	if (handle < old)
		return true;
	proxies = (struct bnd_proxy **)reallocarray((void *)context->proxies, capacity,
						    sizeof(void *));
	if (!proxies)
		return false;
	while (old < capacity)
		proxies[old++] = NULL;
	context->proxies = proxies;
	context->proxy_capacity = capacity;
	return true;
}

static bnd_status create(struct bnd_thread *thread, uint32_t handle, struct bnd_proxy **created)
{
	const uint32_t hold[] = { BC_INCREFS, handle, BC_ACQUIRE, handle };
	bnd_context *context = thread->context;
	struct bnd_proxy *proxy = make_slot(context, handle) ? calloc(1, sizeof(*proxy)) : NULL;
	bnd_status status = proxy ? bnd_thread_write(thread, hold, sizeof(hold)) :
				    bnd_fail_plainly(BND_NO_MEMORY);

	if (status) {
		free(proxy);
		return status;
	}
	bnd_binder_init(&proxy->binder, true);
	proxy->context = bnd_context_ref(context);
	proxy->handle = handle;
	*created = context->proxies[handle] = proxy;
	return BND_OK;
}

/* Gives up the handle, whose number the driver may then use for another object. */
static void retire(struct bnd_proxy *proxy)
{
	if (proxy->is_retired)
		return;
	if (proxy->binder.counts.strong)
		bnd_proxy_command(proxy, BC_RELEASE, 0);
	bnd_proxy_command(proxy, BC_DECREFS, 0);
	proxy->context->proxies[proxy->handle] = NULL;
	proxy->is_retired = true;
	bnd_census_remove(proxy->context, proxy->counted_in);
}

static void revive(struct bnd_proxy *proxy)
{
	if (atomic_fetch_add(&proxy->binder.counts.strong, 1))
		return;
	bnd_count_up(&proxy->binder.counts.weak);
	bnd_proxy_command(proxy, BC_ACQUIRE, 0);
}

bnd_status bnd_proxy_for(bnd_context *context, uint32_t handle, bnd_binder **binder)
{
	struct bnd_census_alarm alarm = { 0 };
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_get(context, &thread);
	struct bnd_census_entry *entry;
	struct bnd_proxy *proxy;

	*binder = NULL;
	if (status)
		return status;
	pthread_mutex_lock(&context->lock);
	proxy = handle < context->proxy_capacity ? context->proxies[handle] : NULL;
	if (proxy) {
		revive(proxy);
	} else if (!(status = bnd_census_add(context, &entry, &alarm))) {
		status = create(thread, handle, &proxy);
		if (proxy)
			proxy->counted_in = entry;
		else
			bnd_census_remove(context, entry);
	}
	pthread_mutex_unlock(&context->lock);

	if (alarm.on_limit)
		alarm.on_limit(alarm.state, alarm.uid);
	if (proxy)
		*binder = &proxy->binder;
	return status;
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
	bnd_proxy_command(proxy, BC_RELEASE, 0);
	/* By the time it is wanted again, handle 0 may be another manager. */
	if (!proxy->handle)
		retire(proxy);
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
		retire(proxy);
	pthread_mutex_unlock(&context->lock);
	if (!was_last)
		return;

	free(proxy->descriptor);
	bnd_binder_free(&proxy->binder);
	bnd_context_unref(context);
}

/* The one place where a proxy meets its transport. */
bnd_status bnd_proxy_transact(struct bnd_proxy *proxy, uint32_t code, const bnd_parcel *data,
			      bnd_parcel **reply, uint32_t flags)
{
	bool is_dead = false;
	bnd_status status;

	if (proxy->is_dead)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "the peer has died");
	status = bnd_call(proxy->context, proxy->handle, code, data, reply, flags, &is_dead);
	if (is_dead)
		proxy->is_dead = true;
	return status;
}

bnd_status bnd_proxy_descriptor(struct bnd_proxy *proxy, const char **descriptor)
{
	if (!proxy->descriptor) {
		BND_AUTO_PARCEL *data = bnd_parcel_new(&proxy->binder), *reply = NULL;
		char *text, *none = NULL;
		bnd_status status =
			bnd_transact(&proxy->binder, BND_INTERFACE_TRANSACTION, data, &reply, 0) ?:
				bnd_read_string(reply, &text);

		if (status)
			return status;
		if (!atomic_compare_exchange_strong(&proxy->descriptor, &none, text))
			free(text);
	}
	*descriptor = proxy->descriptor;
	return BND_OK;
}

/* A dead manager's proxy stays dead, so its successor needs a new one. */
static void retire_dead_manager(bnd_context *context)
{
	bnd_binder *dead = NULL;
	struct bnd_proxy *proxy;

	pthread_mutex_lock(&context->lock);
	proxy = context->proxy_capacity ? context->proxies[0] : NULL;
	if (proxy && proxy->is_dead) {
		dead = bnd_binder_ref(&proxy->binder);
		retire(proxy);
	}
	pthread_mutex_unlock(&context->lock);

	/* Its watch went with the handle, perhaps before the notice was read. */
	bnd_send_obituary(dead);
	bnd_binder_unref(dead);
}

bnd_status bnd_context_object(bnd_context *context, bnd_binder **object)
{
	bnd_status status = bnd_context_resolve(&context);
	bool is_dead;

	*object = status ? NULL : bnd_binder_ref(context->manager);
	if (!status && !*object) {
		BND_AUTO_PARCEL *ping = bnd_parcel_in_format(context->format), *reply = NULL;

		retire_dead_manager(context);
		status =
			bnd_parcel_status(ping) ?:
				bnd_call(context, 0, BND_PING_TRANSACTION, ping, &reply, 0, &is_dead) ?:
				bnd_proxy_for(context, 0, object);
	}
	return status;
}
