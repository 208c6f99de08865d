// SPDX-License-Identifier: MIT
#include "icamera.h"

enum { ON_FRAME = BND_FIRST_CALL_TRANSACTION };

/* Oneway, so that a slow client cannot hold the camera up. */
static bnd_status proxy_on_frame(struct ilistener *self, int32_t number)
{
	BND_AUTO_PARCEL *data = ilistener_request(self);

	bnd_write_int32(data, number);
	return bnd_transact(ilistener_as_binder(self), ON_FRAME, data, NULL, BND_FLAG_ONEWAY);
}

static bnd_status listener_stub(struct ilistener *self, uint32_t code, bnd_parcel *data,
				bnd_parcel *reply)
{
	int32_t number;

	if (code != ON_FRAME)
		return BND_UNKNOWN_TRANSACTION;
	return bnd_read_int32(data, &number) ?: self->methods->on_frame(self, number);
}

static const struct ilistener_methods listener_proxy = { .on_frame = proxy_on_frame };
BND_IMPLEMENT_INTERFACE(ilistener, "example.IListener", &listener_proxy, listener_stub);

enum { CAPTURE = BND_FIRST_CALL_TRANSACTION };

/* An interface travels as its binder... */
static bnd_status proxy_capture(struct icamera *self, struct ilistener *listener, int32_t frames)
{
	BND_AUTO_PARCEL *data = icamera_request(self);

	bnd_write_binder(data, ilistener_as_binder(listener));
	bnd_write_int32(data, frames);
	return bnd_transact(icamera_as_binder(self), CAPTURE, data, NULL, 0);
}

/* ...and a cast makes it an interface again. */
static bnd_status camera_stub(struct icamera *self, uint32_t code, bnd_parcel *data,
			      bnd_parcel *reply)
{
	BND_AUTO_BINDER *binder = NULL;
	struct ilistener *listener;
	bnd_status status;
	int32_t frames = 0;

	if (code != CAPTURE)
		return BND_UNKNOWN_TRANSACTION;
	status = bnd_read_binder(data, &binder) ?: bnd_read_int32(data, &frames);
	if (status)
		return status;
	listener = ilistener_cast(binder);
	status = listener ? self->methods->capture(self, listener, frames) : BND_NO_MEMORY;
	ilistener_unref(listener);
	return status;
}

static const struct icamera_methods camera_proxy = { .capture = proxy_capture };
BND_IMPLEMENT_INTERFACE(icamera, "example.ICamera", &camera_proxy, camera_stub);
