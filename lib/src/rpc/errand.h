/* SPDX-License-Identifier: MIT */
/*
 * An errand is an asynchronous call. It waits for a connection, has it until the reply, and ends on
 * the hub's list for a thread to complete. One that is given up leaves its connection to the reply.
 */
#ifndef BND_RPC_ERRAND_H
#define BND_RPC_ERRAND_H

#include "rpc/message.h"

/* Prefers to leave oneway calls their lane. NULL if there is none, or another is worth dialling. */
struct bnd_connection *bnd_pick_idle(const struct bnd_session *session, bool takes_lane);
/* After the outermost call on an outgoing connection has ended, gives it to the next. */
void bnd_offer_connection(struct bnd_connection *connection);

bnd_status bnd_errand_start(struct bnd_node *target, const struct bnd_request *request);
void bnd_errand_cancel(struct bnd_session *session, bnd_call_id id);
/* With a @reply, which it takes, or else with @status. */
void bnd_errand_end(struct bnd_errand *errand, bnd_status status, struct bnd_message *reply);
void bnd_errands_assign(struct bnd_session *session);
void bnd_errands_expire(struct bnd_hub *hub, uint64_t now);
/* Completes the oldest that has ended, and unlocks meanwhile. */
void bnd_errand_complete(struct bnd_hub *hub);

/* Gives a caller the parcel of @reply, or the failure in it; without the lock. */
bnd_status bnd_reply_open(bnd_parcel *reply, bnd_parcel **opened);

#endif /* BND_RPC_ERRAND_H */
