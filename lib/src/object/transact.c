// SPDX-License-Identifier: MIT
/* Calling a binder of either kind. */
#include <stdlib.h>

#include "base/deadline.h"
#include "base/error.h"
#include "object/local_call.h"
#include "object/pool.h"
#include "object/proxy.h"

static BND_ALWAYS_INLINE bnd_status prepare(const bnd_binder *binder, struct bnd_request *request)
{
	bnd_status status;

	if (!binder)
		return bnd_fail(BND_UNEXPECTED_NULL, 0, "the binder to call is NULL");
	if (request->flags & ~(BND_FLAG_ONEWAY | BND_FLAG_CLEAR_BUF))
		return bnd_fail(BND_BAD_VALUE, 0, "unknown transaction flags %#x", request->flags);
	status = bnd_parcel_status(request->data);
	if (status)
		return status;
	request->data->is_sensitive |= request->flags & BND_FLAG_CLEAR_BUF;
	if (binder->is_proxy && bnd_as_proxy(binder)->is_dead)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "the peer has died");
	if (!bnd_thread_deadline || request->flags & BND_FLAG_ONEWAY)
		return BND_OK;
	request->deadline = bnd_thread_deadline;
	if (!bnd_time_left(request->deadline))
		return bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_NOT_DELIVERED);
	return BND_OK;
}

bnd_status bnd_transact(bnd_binder *binder, uint32_t code, bnd_parcel *data, bnd_parcel **reply,
			uint32_t flags)
{
	struct bnd_request request = { .code = code, .flags = flags, .data = data };
	bnd_status status = prepare(binder, &request);
	struct bnd_proxy *proxy = bnd_as_proxy(binder);
	bnd_parcel *received = NULL;

	if (!status && binder->is_proxy) {
		bnd_context *context = proxy->context;

		status = bnd_transport_of(context)->call(proxy, &request, &received);
		if (context->litter >= BND_MAX_LITTER)
			bnd_tidy(context);
	} else if (!status) {
		status = bnd_local_call(binder, &request, &received);
	}
	if (reply)
		*reply = received;
	else
		bnd_parcel_free(received);
	return status;
}

bnd_status bnd_transact_async(bnd_binder *binder, uint32_t code, bnd_parcel *data, uint32_t flags,
			      bnd_completion *done, void *state, bnd_call_id *id)
{
	struct bnd_request request = { .code = code, .flags = flags, .data = data };
	struct bnd_proxy *proxy = bnd_as_proxy(binder);
	bnd_status status;

	if (!done)
		status = bnd_fail(BND_UNEXPECTED_NULL, 0, "the completion is NULL");
	else if (flags & BND_FLAG_ONEWAY)
		status = bnd_fail(BND_BAD_VALUE, 0, "a oneway call has no completion");
	else
		status = prepare(binder, &request) ?:
				 bnd_flight_begin(binder, done, state, &request.id);
	if (id)
		*id = request.id;
	if (status)
		return status;

	if (binder->is_proxy) {
		proxy->context->has_audience = proxy->context->will_be_served = true;
		status = bnd_transport_of(proxy->context)->start(proxy, &request);
	} else {
		bnd_local_start(binder, &request);
	}
	if (!status || !bnd_flight_withdraw(request.id))
		return BND_OK;
	if (id)
		*id = 0;
	return status;
}

bnd_status bnd_ping(bnd_binder *binder)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(binder);

	return bnd_transact(binder, BND_PING_TRANSACTION, data, NULL, 0);
}

static bnd_status proxy_descriptor(struct bnd_proxy *proxy, const char **descriptor)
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

bnd_status bnd_get_descriptor(bnd_binder *binder, const char **descriptor)
{
	*descriptor = NULL;
	if (!binder)
		return bnd_fail_plainly(BND_UNEXPECTED_NULL);
	if (binder->is_proxy)
		return proxy_descriptor(bnd_as_proxy(binder), descriptor);
	*descriptor = bnd_as_local(binder)->descriptor;
	return BND_OK;
}

bnd_status bnd_dump(bnd_binder *binder, int fd, size_t argc, const char *const *argv)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(binder);

	bnd_write_fd(data, fd);
	bnd_write_count(data, (ssize_t)argc);
	for (size_t i = 0; i < argc; i++)
		bnd_write_string(data, argv[i]);
	return bnd_transact(binder, BND_DUMP_TRANSACTION, data, NULL, 0);
}

bnd_status bnd_get_extension(bnd_binder *binder, bnd_binder **extension)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(binder), *reply = NULL;

	*extension = NULL;
	return bnd_transact(binder, BND_EXTENSION_TRANSACTION, data, &reply, 0) ?:
		       bnd_read_nullable_binder(reply, extension);
}
