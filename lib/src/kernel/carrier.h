/* SPDX-License-Identifier: MIT */
/*
 * Deadlines and asynchronous calls on a driver that has neither. A helper thread makes each call
 * and waits for its answer, so that the caller need not.
 */
#ifndef BND_KERNEL_CARRIER_H
#define BND_KERNEL_CARRIER_H

#include "object/context.h"

/* Only the root object is called with no @proxy. */
bnd_status bnd_carrier_call(bnd_context *context, struct bnd_proxy *proxy,
			    const struct bnd_request *request, bnd_parcel **reply);
bnd_status bnd_carrier_start(struct bnd_proxy *proxy, const struct bnd_request *request);
void bnd_carrier_cancel(struct bnd_proxy *proxy, bnd_call_id id);
/* Ends the asynchronous calls of a proxy that is about to lose the handle that they ring with. */
void bnd_carriers_fail(struct bnd_proxy *dead);

#endif /* BND_KERNEL_CARRIER_H */
