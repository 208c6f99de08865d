/* SPDX-License-Identifier: MIT */
/* A server's side of opening a connection, and what it tells a client about its session. */
#ifndef BND_RPC_LISTENER_H
#define BND_RPC_LISTENER_H

#include "rpc/connection.h"

bnd_status bnd_listener_start(struct bnd_hub *hub);
void bnd_listener_accept(struct bnd_hub *hub);
/* Acts on a whole hello. Returns why the connection is refused, or NULL. */
const char *bnd_listener_greet(struct bnd_connection *connection);
/* Has bnd_listener_sweep() run within a second. */
void bnd_listener_watch_stalls(struct bnd_hub *hub);
void bnd_listener_sweep(struct bnd_hub *hub);
/* While too much is waiting, the session that has the most loses it. */
void bnd_listener_limit_load(struct bnd_hub *hub);
bnd_status bnd_listener_describe(const struct bnd_session *session, uint32_t question,
				 bnd_parcel *reply);

#endif /* BND_RPC_LISTENER_H */
