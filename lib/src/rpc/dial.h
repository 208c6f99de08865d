/* SPDX-License-Identifier: MIT */
/* A client's side of opening a connection. None of this waits. */
#ifndef BND_RPC_DIAL_H
#define BND_RPC_DIAL_H

#include "rpc/connection.h"

/* Takes @fd, says hello for a new session, and asks WIRE_GET_THREADS. NULL on any failure. */
struct bnd_connection *bnd_dial_first(struct bnd_session *session, int fd);
/* Another, on trial until the server answers on it. NULL too if the session may have no more. */
struct bnd_connection *bnd_dial(struct bnd_session *session, bool is_outgoing);

#endif /* BND_RPC_DIAL_H */
