/* SPDX-License-Identifier: MIT */
/* Chooses how a call travels: straight to the driver, or with a carrier if that cannot let it go. */
#ifndef BND_KERNEL_REQUEST_H
#define BND_KERNEL_REQUEST_H

#include "object/context.h"

/* The transport's call(), start() and cancel(). */
bnd_status bnd_request_call(struct bnd_proxy *proxy, const struct bnd_request *request,
			    bnd_parcel **reply);
bnd_status bnd_request_start(struct bnd_proxy *proxy, const struct bnd_request *request);
void bnd_request_cancel(struct bnd_proxy *proxy, bnd_call_id id);
/* A two-way call to handle 0, which needs no proxy. */
bnd_status bnd_request_root(bnd_context *context, const struct bnd_request *request,
			    bnd_parcel **reply);

#endif /* BND_KERNEL_REQUEST_H */
