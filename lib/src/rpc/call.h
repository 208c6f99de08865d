/* SPDX-License-Identifier: MIT */
/* Making a call: finding it a connection, and waiting there. */
#ifndef BND_RPC_CALL_H
#define BND_RPC_CALL_H

#include "rpc/message.h"

/* How long a thread has left to wait, and how long it may sleep without a look around. */
struct bnd_patience {
	uint64_t deadline;
	unsigned int nap_ms; /* zero at first */
};

/* Under the lock, as are the next two. Sleeps once on a referenced connection; false at the deadline. */
bool bnd_call_nap(struct bnd_connection *connection, struct bnd_patience *patience);
/* Waits for the reply to a referenced connection's innermost call, and serves those nested in it. */
bnd_status bnd_call_await(struct bnd_connection *connection, uint64_t deadline, bnd_parcel **reply);
/* For a context that stops being served: gives its callers time to read their large replies. */
void bnd_call_finish_replies(struct bnd_hub *hub);

bnd_status bnd_call_remote(struct bnd_proxy *proxy, const struct bnd_request *request,
			   bnd_parcel **reply);
bnd_status bnd_call_start(struct bnd_proxy *proxy, const struct bnd_request *request);
void bnd_call_cancel(struct bnd_proxy *proxy, bnd_call_id id);

#endif /* BND_RPC_CALL_H */
