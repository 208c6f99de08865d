// SPDX-License-Identifier: MIT
/* Calling a binder of either kind. */
#include <stdlib.h>

#include "base/error.h"
#include "object/proxy.h"

static bnd_status call_proxy(struct bnd_proxy *proxy, const struct bnd_request *request,
			     bnd_parcel **reply)
{
	if (proxy->is_dead)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "the peer has died");
	return bnd_transport_of(proxy->context)->call(proxy, request, reply);
}

bnd_status bnd_transact(bnd_binder *binder, uint32_t code, bnd_parcel *data, bnd_parcel **reply,
			uint32_t flags)
{
	bnd_parcel *received = NULL;
	bnd_status status;

	if (!binder)
		status = bnd_fail(BND_UNEXPECTED_NULL, 0, "the binder to call is NULL");
	else if (flags & ~(BND_FLAG_ONEWAY | BND_FLAG_CLEAR_BUF))
		status = bnd_fail(BND_BAD_VALUE, 0, "unknown transaction flags %#x", flags);
	else
		status = bnd_parcel_status(data);

	if (!status) {
		const struct bnd_request request = { code, flags, data };

		data->is_sensitive |= flags & BND_FLAG_CLEAR_BUF;
		status = binder->is_proxy ?
				 call_proxy(bnd_as_proxy(binder), &request, &received) :
				 bnd_local_transact(binder, code, data, &received, flags);
	}
	if (reply)
		*reply = received;
	else
		bnd_parcel_free(received);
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
