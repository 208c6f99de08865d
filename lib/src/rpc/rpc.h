/* SPDX-License-Identifier: MIT */
/* The transport over sockets: Android's RPC binder. hub.h begins the account of it. */
#ifndef BND_RPC_RPC_H
#define BND_RPC_RPC_H

#include "object/transport.h"

extern const struct bnd_transport bnd_rpc_transport;

#endif /* BND_RPC_RPC_H */
