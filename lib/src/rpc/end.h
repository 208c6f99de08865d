/* SPDX-License-Identifier: MIT */
/* The end of a connection, and of a session. Calls that have arrived still run. */
#ifndef BND_RPC_END_H
#define BND_RPC_END_H

#include "rpc/connection.h"

void bnd_session_end(struct bnd_session *session, const char *why);
/* Ends its session too, unless it has none or is on trial. */
void bnd_connection_fail(struct bnd_connection *connection, const char *why);
/* Likewise, for a fault of the peer's, which a listener logs. */
void bnd_connection_expel(struct bnd_connection *connection, const char *why);
/* Expels a listener's session, if it has not ended yet, and drops the calls that it left waiting. */
void bnd_session_shed(struct bnd_session *session, const char *why);
/* Those that wait for a thread. */
void bnd_drop_calls(struct bnd_hub *hub, bool only_shed);
/* A thread is back from sleeping on the descriptor, which was kept open for it. */
void bnd_connection_wake(struct bnd_connection *connection);

#endif /* BND_RPC_END_H */
