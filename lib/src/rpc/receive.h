/* SPDX-License-Identifier: MIT */
/* Reading connections, and passing each message to whoever is to have it. */
#ifndef BND_RPC_RECEIVE_H
#define BND_RPC_RECEIVE_H

#include "rpc/connection.h"

/* Acts on the hub's events. Like all here, it runs no callback. */
void bnd_receive_events(struct bnd_hub *hub);
/* Sleeps for one first, with the signal @mask unless that is NULL. */
void bnd_await_events(struct bnd_hub *hub, const sigset_t *mask);
/* Reads what has come, and writes what there is room for. The caller has a reference. */
void bnd_receive_now(struct bnd_connection *connection);
/* Sleeps for one read of at most FIRST_NAP_MS. Returns false if nothing came. */
bool bnd_receive_soon(struct bnd_connection *connection);

#endif /* BND_RPC_RECEIVE_H */
