// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/cancel.h"
#include "base/error.h"
#include "kernel/handle.h"

bnd_status bnd_handle_command(const struct bnd_proxy *proxy, uint32_t code, uint64_t cookie)
{
	const uint32_t number = bnd_as_handle(proxy)->number;
	struct __attribute__((packed)) {
		uint32_t code;
		struct binder_handle_cookie argument;
		uint32_t probe[4];
	} commands = { code, { number, cookie }, { BC_ACQUIRE, number, BC_RELEASE, number } };
	size_t size = sizeof(code) + _IOC_SIZE(code);
	struct bnd_thread *thread;

	if (proxy->is_retired)
		return BND_OK;
	/* A refused death watch shows only in that the commands after it are not taken. */
	if (code == BC_REQUEST_DEATH_NOTIFICATION && number)
		size = sizeof(commands);
	return bnd_thread_get(proxy->context, &thread) ?: bnd_thread_write(thread, &commands, size);
}

struct bnd_proxy *bnd_handle_find(const bnd_context *context, uint32_t number)
{
	const struct bnd_device *device = bnd_as_device(context);
	struct bnd_handle *handle =
		number < device->handle_capacity ? device->handles[number] : NULL;

	return handle ? &handle->proxy : NULL;
}

static bool make_slot(struct bnd_device *device, uint32_t number)
{
	size_t old = device->handle_capacity, capacity = 2 * (size_t)number + 16;
	struct bnd_handle **handles;

	if (number < old)
		return true;
	handles = (struct bnd_handle **)reallocarray((void *)device->handles, capacity,
						     sizeof(void *));
	if (!handles)
		return false;
	while (old < capacity)
		handles[old++] = NULL;
	device->handles = handles;
	device->handle_capacity = capacity;
	return true;
}

static bnd_status create(struct bnd_thread *thread, uint32_t number,
			 struct bnd_census_entry *counted_in, struct bnd_proxy **created)
{
	const uint32_t hold[] = { BC_INCREFS, number, BC_ACQUIRE, number };
	struct bnd_device *device = bnd_as_device(thread->context);
	struct bnd_handle *handle = make_slot(device, number) ? calloc(1, sizeof(*handle)) : NULL;
	bnd_status status = handle ? bnd_thread_write(thread, hold, sizeof(hold)) :
				     bnd_fail_plainly(BND_NO_MEMORY);

	if (status) {
		bnd_census_remove(thread->context, counted_in);
		free(handle);
		return status;
	}
	bnd_proxy_init(&handle->proxy, thread->context, counted_in);
	handle->number = number;
	device->handles[number] = handle;
	*created = &handle->proxy;
	return BND_OK;
}

bnd_status bnd_handle_import(bnd_context *context, uint32_t number, bnd_binder **binder)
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
	proxy = bnd_handle_find(context, number);
	if (!proxy)
		status = bnd_census_add(context, &entry, &alarm) ?:
				 create(thread, number, entry, &proxy);
	else if (bnd_proxy_revive(proxy))
		bnd_handle_command(proxy, BC_ACQUIRE, 0);
	pthread_mutex_unlock(&context->lock);

	if (alarm.on_limit) {
		BND_NO_CANCEL;

		alarm.on_limit(alarm.state, alarm.uid);
	}
	if (proxy)
		*binder = &proxy->binder;
	return status;
}

void bnd_handle_release(struct bnd_proxy *proxy)
{
	bnd_handle_command(proxy, BC_RELEASE, 0);
	/* By the time it is wanted again, handle 0 may be another manager. */
	if (!bnd_as_handle(proxy)->number)
		bnd_proxy_retire(proxy);
}

/* Gives up the handle, whose number the driver may then use for another object. */
void bnd_handle_forget(struct bnd_proxy *proxy)
{
	if (proxy->binder.counts.strong)
		bnd_handle_command(proxy, BC_RELEASE, 0);
	bnd_handle_command(proxy, BC_DECREFS, 0);
	bnd_as_device(proxy->context)->handles[bnd_as_handle(proxy)->number] = NULL;
}
