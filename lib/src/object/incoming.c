// SPDX-License-Identifier: MIT
#include <bindery/binder.h>

#include "base/error.h"
#include "object/incoming.h"
#include "parcel/parcel.h"

BND_THREAD_LOCAL struct bnd_incoming *bnd_current_call;

bnd_status bnd_reply_defer(bnd_binder *self, bnd_reply **reply)
{
	struct bnd_incoming *call = bnd_current_call;
	bnd_parcel *parcel;
	bnd_status status;

	*reply = NULL;
	/* A local implementation's methods are also called directly, perhaps by another's handler. */
	if (!call || call->target != self)
		return bnd_fail(BND_INVALID_OPERATION, 0,
				"this thread is not serving a call on that object");
	if (call->flags & BND_FLAG_ONEWAY)
		return bnd_fail(BND_INVALID_OPERATION, 0, "a oneway call has no reply to defer");
	if (call->is_kept)
		return bnd_fail(BND_INVALID_OPERATION, 0, "the reply has been deferred already");

	parcel = bnd_parcel_in_format(call->data->format);
	status = bnd_parcel_status(parcel) ?: call->keep(call, reply);
	if (status) {
		bnd_parcel_free(parcel);
		return status;
	}
	parcel->is_sensitive = call->flags & BND_FLAG_CLEAR_BUF;
	(*reply)->parcel = parcel;
	call->is_kept = true;
	return BND_OK;
}

bnd_parcel *bnd_reply_parcel(bnd_reply *reply)
{
	return reply ? reply->parcel : NULL;
}

bnd_status bnd_reply_send(bnd_reply *reply, bnd_status status)
{
	bnd_status spoiled;

	if (!reply)
		return bnd_fail(BND_UNEXPECTED_NULL, 0, "the reply to send is NULL");
	spoiled = status ? BND_OK : bnd_parcel_status(reply->parcel);
	return reply->send(reply, status ?: spoiled) ?: spoiled;
}

void bnd_reply_drop(bnd_reply *reply)
{
	if (reply)
		reply->send(reply, BND_FAILED_TRANSACTION);
}
