/* SPDX-License-Identifier: MIT */
/*
 * Transactions through the driver, in both directions. They are one job: a thread that waits for a
 * reply serves nested calls, and one that has served a call waits for its reply to be taken.
 */
#ifndef BND_KERNEL_CALL_H
#define BND_KERNEL_CALL_H

#include "kernel/thread.h"

/* Sets @is_dead on the driver's word alone: a live service may return DEAD_OBJECT too. */
bnd_status bnd_call_handle(bnd_context *context, uint32_t handle, const struct bnd_request *request,
			   bnd_parcel **reply, bool *is_dead);
bnd_status bnd_call_proxy(struct bnd_proxy *proxy, const struct bnd_request *request,
			  bnd_parcel **reply);
/* Acts on every return that has been read. */
void bnd_serve_input(struct bnd_thread *thread);

#endif /* BND_KERNEL_CALL_H */
