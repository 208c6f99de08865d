/* SPDX-License-Identifier: MIT */
/* Transactions through the driver, in both directions. */
#ifndef BND_CALL_H
#define BND_CALL_H

#include "thread.h"

bnd_status bnd_call(bnd_context *context, uint32_t handle, uint32_t code, const bnd_parcel *data,
		    bnd_parcel **reply, uint32_t flags, bool *is_dead);
void bnd_send_reply(struct bnd_thread *thread, bnd_status result, const bnd_parcel *reply,
		    uint32_t flags);

/* Acts on a return that is not the outcome of this thread's own transaction. */
void bnd_serve(struct bnd_thread *thread, const struct bnd_return *event);
/* Acts on every return that has been read. */
void bnd_serve_input(struct bnd_thread *thread);
/* Waits for the threads of a pool that is stopping. */
void bnd_pool_await(bnd_context *context);
void bnd_pool_grow(bnd_context *context);
bool bnd_pool_is_running(bnd_context *context);
/* A descriptor for this thread to poll and dispatch, or -1 if another serves the context. */
int bnd_stand_in_fd(bnd_context *context);

#endif /* BND_CALL_H */
