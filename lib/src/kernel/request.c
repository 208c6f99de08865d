// SPDX-License-Identifier: MIT
#include <uapi/bindery.h>

#include "kernel/call.h"
#include "kernel/carrier.h"
#include "kernel/handle.h"
#include "kernel/request.h"

static bool needs_carrier(const bnd_context *context, const struct bnd_request *request)
{
	return (request->deadline || request->id) && !bnd_as_device(context)->has_extension;
}

bnd_status bnd_request_call(struct bnd_proxy *proxy, const struct bnd_request *request,
			    bnd_parcel **reply)
{
	bool is_dead = false;
	bnd_status status;

	if (needs_carrier(proxy->context, request))
		return bnd_carrier_call(proxy->context, proxy, request, reply);
	status = bnd_call_handle(proxy->context, bnd_as_handle(proxy)->number, request, reply,
				 &is_dead);
	if (is_dead)
		proxy->is_dead = true;
	return status;
}

bnd_status bnd_request_root(bnd_context *context, const struct bnd_request *request,
			    bnd_parcel **reply)
{
	bool is_dead;

	if (needs_carrier(context, request))
		return bnd_carrier_call(context, NULL, request, reply);
	return bnd_call_handle(context, 0, request, reply, &is_dead);
}

bnd_status bnd_request_start(struct bnd_proxy *proxy, const struct bnd_request *request)
{
	if (needs_carrier(proxy->context, request))
		return bnd_carrier_start(proxy, request);
	return bnd_request_call(proxy, request, NULL);
}

void bnd_request_cancel(struct bnd_proxy *proxy, bnd_call_id id)
{
	struct bnd_thread *thread;

	if (!bnd_as_device(proxy->context)->has_extension) {
		bnd_carrier_cancel(proxy, id);
	} else if (!bnd_thread_get(proxy->context, &thread)) {
		bnd_thread_queue(thread, BC_BINDERY_CANCEL, &id);
		bnd_thread_talk(thread, false);
	}
}
