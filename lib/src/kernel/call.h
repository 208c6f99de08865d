/* SPDX-License-Identifier: MIT */
/*
 * Transactions through the driver, in both directions. They are one job: a thread that waits for a
 * reply serves nested calls, and one that has served a call waits for its reply to be taken.
 */
#ifndef BND_KERNEL_CALL_H
#define BND_KERNEL_CALL_H

#include "kernel/kept.h"

/* A transaction that this thread has sent, and what has come of it. */
struct bnd_outgoing {
	struct binder_transaction_data sent;
	bnd_parcel **reply; /* NULL to wait only until the driver has taken it */
	bool was_completed;
	bool is_dead; /* on the driver's word alone: a live service may return DEAD_OBJECT too */
};

/* A nested call that a carrier has received, and that another thread is to serve. */
struct bnd_relayed {
	const struct bnd_return *event;
	struct bnd_kept *kept;
	bool keeps_deadline;
};

static inline bool bnd_is_call(const struct bnd_return *event)
{
	return event->code == BR_TRANSACTION || event->code == BR_TRANSACTION_SEC_CTX;
}

/* Waits for the reply, unless the call is oneway or has an id. */
bnd_status bnd_call_handle(bnd_context *context, uint32_t handle, const struct bnd_request *request,
			   bnd_parcel **reply, bool *is_dead);
/* Acts on every return that has been read, and runs the context's completions. */
void bnd_serve_input(struct bnd_thread *thread);

/* For a carrier, which does its own waiting. A step returns whether @event ended the call. */
void bnd_outgoing_queue(struct bnd_thread *thread, struct bnd_outgoing *call, uint32_t handle,
			const struct bnd_request *request);
bool bnd_outgoing_step(struct bnd_thread *thread, struct bnd_outgoing *call,
		       const struct bnd_return *event, bnd_status *status);
/* Refuses the call itself if it fails. */
bnd_status bnd_relayed_begin(struct bnd_thread *thread, struct bnd_relayed *relayed);
/* Runs the handler, or answers with @refusal if that is not zero. */
void bnd_relayed_serve(struct bnd_relayed *relayed, bnd_status refusal);
void bnd_relayed_end(struct bnd_thread *thread, struct bnd_relayed *relayed);

#endif /* BND_KERNEL_CALL_H */
