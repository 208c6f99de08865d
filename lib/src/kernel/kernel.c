// SPDX-License-Identifier: MIT
#include "kernel/context_manager.h"
#include "kernel/export.h"
#include "kernel/flat.h"
#include "kernel/kernel.h"
#include "kernel/looper.h"
#include "kernel/notice.h"
#include "kernel/request.h"

static void close_device(bnd_context *context)
{
	/* After a fork(), the exported objects are the parent's to destroy. */
	if (context->endpoint.state == BND_ENDPOINT_CLOSED)
		bnd_exports_drop_user(context);
	bnd_thread_forget_closed();
}

const struct bnd_transport bnd_kernel_transport = {
	.context_size = sizeof(struct bnd_device),
	.connect = bnd_device_connect,
	.disconnect = bnd_device_disconnect,
	.close = close_device,
	.destroy = bnd_device_destroy,

	.get_root = bnd_context_manager_get,
	.set_root = bnd_context_manager_set,

	.call = bnd_request_call,
	.start = bnd_request_start,
	.cancel = bnd_request_cancel,

	.release = bnd_handle_release,
	.forget = bnd_handle_forget,
	.watch = bnd_notice_request,
	.unwatch = bnd_notice_clear,

	.write_binder = bnd_flat_write_binder,
	.write_fd = bnd_flat_write_fd,
	.peek = bnd_flat_peek,
	.read_binder = bnd_flat_read_binder,
	.read_fd = bnd_flat_read_fd,

	.limit_threads = bnd_looper_limit_threads,
	.loop = bnd_looper_run,
	.stop = bnd_looper_stop,

	.event_fd = bnd_looper_event_fd,
	.stand_in_fd = bnd_looper_stand_in_fd,
	.dispatch = bnd_looper_dispatch,
};
