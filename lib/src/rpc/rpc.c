// SPDX-License-Identifier: MIT
#include "base/cancel.h"
#include "rpc/call.h"
#include "rpc/end.h"
#include "rpc/errand.h"
#include "rpc/listener.h"
#include "rpc/loop.h"
#include "rpc/receive.h"
#include "rpc/remote.h"
#include "rpc/root.h"
#include "rpc/rpc.h"

static bnd_status connect_hub(bnd_context *context, const struct bnd_options *options)
{
	BND_NO_CANCEL;
	struct bnd_hub *hub = bnd_as_hub(context);
	const bnd_status status =
		bnd_hub_init(hub) ?: bnd_address_open(&hub->address, context->endpoint.name);

	return status || !hub->address.is_listener ? status : bnd_listener_start(hub);
}

/* The sockets and the epoll set are the parent's too, so nothing may be said on them. */
static void disown(struct bnd_hub *hub)
{
	for (size_t fd = 0; fd < hub->connection_capacity; fd++)
		if (hub->connections[fd])
			bnd_close((int)fd);
	bnd_address_close(&hub->address, false);
	bnd_hub_close_fds(hub);
}

static void disconnect_hub(bnd_context *context)
{
	struct bnd_hub *hub = bnd_as_hub(context);

	if (context->endpoint.state == BND_ENDPOINT_FORKED) {
		disown(hub);
		return;
	}
	bnd_hub_lock(hub);
	bnd_address_close(&hub->address, true);
	for (size_t fd = 0; fd < hub->connection_capacity; fd++)
		if (hub->connections[fd])
			bnd_connection_fail(hub->connections[fd], "its context was closed");
	bnd_hub_unlock(hub);
}

static void close_hub(bnd_context *context)
{
	struct bnd_hub *hub = bnd_as_hub(context);
	bnd_binder *root;

	/* After a fork(), the objects are the parent's to destroy. */
	if (context->endpoint.state == BND_ENDPOINT_FORKED)
		return;
	bnd_hub_lock(hub);
	root = hub->root;
	hub->root = NULL;
	bnd_drop_calls(hub, false);
	while (hub->ended.first)
		bnd_errand_complete(hub);
	bnd_nodes_release(hub);
	bnd_hub_unlock(hub);
	bnd_binder_unref(root);
}

static void destroy_hub(bnd_context *context)
{
	struct bnd_hub *hub = bnd_as_hub(context);

	bnd_address_close(&hub->address, true);
	bnd_hub_close_fds(hub);
	free((void *)hub->connections);
}

/* The next two are called under the lock, which the object model took. */

static void forget(struct bnd_proxy *proxy)
{
	struct bnd_hub *hub = bnd_as_hub(proxy->context);
	BND_NO_CANCEL;

	if (proxy->context->endpoint.state == BND_ENDPOINT_FORKED)
		return;
	/* It can be returned only after the peer has returned it to us, which nobody may have read. */
	if (bnd_node_of(proxy)->sent && !bnd_hub_is_served(hub))
		bnd_receive_events(hub);
	bnd_remote_forget(proxy);
	bnd_hub_notify(hub);
}

static bnd_status watch(struct bnd_proxy *proxy, enum bnd_watch_kind kind)
{
	const bnd_status status = bnd_remote_watch(proxy, kind);
	BND_NO_CANCEL;

	bnd_hub_notify(bnd_as_hub(proxy->context));
	return status;
}

const struct bnd_transport bnd_rpc_transport = {
	.context_size = sizeof(struct bnd_hub),
	.connect = connect_hub,
	.disconnect = disconnect_hub,
	.close = close_hub,
	.destroy = destroy_hub,

	.get_root = bnd_root_get,
	.set_root = bnd_root_set,

	.call = bnd_call_remote,
	.start = bnd_call_start,
	.cancel = bnd_call_cancel,

	/* The protocol has no weak references. */
	.release = bnd_proxy_retire,
	.forget = forget,
	.watch = watch,
	.unwatch = bnd_remote_unwatch,

	.write_binder = bnd_object_write_binder,
	.write_fd = bnd_object_write_fd,
	.peek = bnd_object_peek,
	.read_binder = bnd_object_read_binder,
	.read_fd = bnd_object_read_fd,

	.limit_threads = bnd_loop_limit_threads,
	.loop = bnd_loop_run,
	.stop = bnd_loop_stop,

	.event_fd = bnd_loop_event_fd,
	.stand_in_fd = bnd_loop_stand_in_fd,
	.dispatch = bnd_loop_dispatch,
};
