/* SPDX-License-Identifier: MIT */
/* Putting calls and replies on the wire. */
#ifndef BND_RPC_SEND_H
#define BND_RPC_SEND_H

#include "rpc/node.h"

/* A NULL @target asks about the session. Leaves the connection's depth to the caller. */
bnd_status bnd_send_call(struct bnd_connection *connection, struct bnd_node *target,
			 const struct bnd_request *request);
/* Sends @parcel, or else @status, to the call at @depth. Returns why the parcel could not go. */
bnd_status bnd_send_reply(struct bnd_connection *connection, unsigned int depth, bnd_status status,
			  const bnd_parcel *parcel);
/* Fails the call for a reason of the transport's own, which this thread has recorded. */
void bnd_send_refusal(struct bnd_connection *connection, unsigned int depth, bnd_status status);
/* The innermost call is over. Sends the replies that were held for that. */
void bnd_send_unwind(struct bnd_connection *connection);

/* For a call that may have to wait for a connection. Its objects count as sent once committed. */
bnd_status bnd_pack_call(struct bnd_node *target, const struct bnd_request *request,
			 struct bnd_packet **packet);
void bnd_packet_commit(struct bnd_packet *packet, struct bnd_connection *connection);
void bnd_packet_discard(struct bnd_packet *packet);

#endif /* BND_RPC_SEND_H */
