// SPDX-License-Identifier: MIT
#include "base/error.h"
#include "kernel/notice.h"
#include "object/link.h"

static const struct {
	uint32_t request;
	uint32_t clear;
	uint32_t done;
} commands[BND_WATCH_KINDS] = {
	[BND_WATCH_DEATH] = { BC_REQUEST_DEATH_NOTIFICATION, BC_CLEAR_DEATH_NOTIFICATION,
			      BC_DEAD_BINDER_DONE },
	[BND_WATCH_FREEZE] = { BC_REQUEST_FREEZE_NOTIFICATION, BC_CLEAR_FREEZE_NOTIFICATION,
			       BC_FREEZE_NOTIFICATION_DONE },
};

static uint32_t next_serial(struct bnd_device *device)
{
	return ++device->last_watch ?: ++device->last_watch;
}

bnd_status bnd_notice_request(struct bnd_proxy *proxy, enum bnd_watch_kind kind)
{
	struct bnd_handle *handle = bnd_as_handle(proxy);
	uint64_t cookie =
		(uint64_t)handle->number << 32 | next_serial(bnd_as_device(proxy->context));
	bnd_status status = bnd_handle_command(proxy, commands[kind].request, cookie);

	if (status == BND_BAD_VALUE)
		return bnd_fail(BND_INVALID_OPERATION, 0,
				"this driver has no freeze notifications");
	if (!status)
		handle->cookies[kind] = cookie;
	return status;
}

void bnd_notice_clear(struct bnd_proxy *proxy, enum bnd_watch_kind kind)
{
	struct bnd_handle *handle = bnd_as_handle(proxy);

	bnd_handle_command(proxy, commands[kind].clear, handle->cookies[kind]);
	handle->cookies[kind] = 0;
}

/* Ending a death watch is the one way to queue work for one's own process. */
void bnd_notice_ring(struct bnd_proxy *proxy)
{
	struct bnd_handle *handle = bnd_as_handle(proxy);
	uint64_t watch;

	pthread_mutex_lock(&proxy->context->lock);
	watch = handle->cookies[BND_WATCH_DEATH];
	if (watch || !bnd_notice_request(proxy, BND_WATCH_DEATH))
		bnd_notice_clear(proxy, BND_WATCH_DEATH);
	if (watch)
		bnd_notice_request(proxy, BND_WATCH_DEATH);
	pthread_mutex_unlock(&proxy->context->lock);
}

void bnd_notice_deliver(struct bnd_thread *thread, uint64_t cookie, enum bnd_event event)
{
	const enum bnd_watch_kind kind = event == BND_DIED ? BND_WATCH_DEATH : BND_WATCH_FREEZE;
	const struct __attribute__((packed)) {
		uint32_t code;
		uint64_t cookie;
	} done = { commands[kind].done, cookie };
	bnd_context *context = thread->context;
	struct bnd_proxy *proxy;

	pthread_mutex_lock(&context->lock);
	proxy = bnd_handle_find(context, cookie >> 32);
	if (proxy && !proxy->links.lists[kind])
		bnd_links_unwatch(proxy, kind);
	if (proxy && cookie == bnd_as_handle(proxy)->cookies[kind])
		bnd_binder_ref(&proxy->binder);
	else
		proxy = NULL;
	if (proxy && event != BND_DIED)
		bnd_set_freeze_state(proxy, event);
	pthread_mutex_unlock(&context->lock);

	if (proxy && event == BND_DIED)
		bnd_send_obituary(&proxy->binder);
	else if (proxy)
		bnd_tell_freeze_state(proxy);
	/* Only now, so that the next change cannot overtake this one on another thread. */
	bnd_thread_write(thread, &done, sizeof(done));
	if (proxy)
		bnd_binder_unref(&proxy->binder);
}
