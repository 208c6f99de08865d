// SPDX-License-Identifier: MIT
#include "icompositor.h"

enum { CREATE_SURFACE = BND_FIRST_CALL_TRANSACTION };

static bnd_status proxy_create_surface(struct iconnection *self, int32_t *id)
{
	BND_AUTO_PARCEL *data = iconnection_request(self), *reply = NULL;
	bnd_binder *remote = iconnection_as_binder(self);

	return bnd_transact(remote, CREATE_SURFACE, data, &reply, 0) ?: bnd_read_int32(reply, id);
}

static bnd_status connection_stub(struct iconnection *self, uint32_t code, bnd_parcel *data,
				  bnd_parcel *reply)
{
	int32_t id;

	if (code != CREATE_SURFACE)
		return BND_UNKNOWN_TRANSACTION;
	return self->methods->create_surface(self, &id) ?: bnd_write_int32(reply, id);
}

static const struct iconnection_methods connection_proxy = { proxy_create_surface };
BND_IMPLEMENT_INTERFACE(iconnection, "example.IConnection", &connection_proxy, connection_stub);

enum { CREATE_CONNECTION = BND_FIRST_CALL_TRANSACTION };

static bnd_status proxy_create_connection(struct icompositor *self, struct iconnection **connection)
{
	BND_AUTO_PARCEL *data = icompositor_request(self), *reply = NULL;
	BND_AUTO_BINDER *binder = NULL;
	bnd_status status =
		bnd_transact(icompositor_as_binder(self), CREATE_CONNECTION, data, &reply, 0);

	status = status ?: bnd_read_binder(reply, &binder);
	*connection = iconnection_cast(binder);
	return status || *connection ? status : BND_NO_MEMORY;
}

static bnd_status compositor_stub(struct icompositor *self, uint32_t code, bnd_parcel *data,
				  bnd_parcel *reply)
{
	struct iconnection *connection = NULL;
	bnd_status status;

	if (code != CREATE_CONNECTION)
		return BND_UNKNOWN_TRANSACTION;
	status = self->methods->create_connection(self, &connection);
	bnd_write_binder(reply, iconnection_as_binder(connection));
	/* From here on the reply keeps it alive, and then the client alone. */
	iconnection_unref(connection);
	return status;
}

static const struct icompositor_methods compositor_proxy = { proxy_create_connection };
BND_IMPLEMENT_INTERFACE(icompositor, "example.ICompositor", &compositor_proxy, compositor_stub);
