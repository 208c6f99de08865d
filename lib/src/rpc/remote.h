/* SPDX-License-Identifier: MIT */
/* The proxies for a peer's nodes, and the news of their death. All under the lock. */
#ifndef BND_RPC_REMOTE_H
#define BND_RPC_REMOTE_H

#include "rpc/node.h"

/* A new reference to the node's object, or to its one proxy. */
bnd_status bnd_remote_import(struct bnd_node *node, bnd_binder **binder,
			     struct bnd_census_alarm *alarm);
void bnd_remote_mark_dead(struct bnd_remote *remote);
/* Sends the oldest obituary that is due, and unlocks meanwhile. */
void bnd_remote_tell_death(struct bnd_hub *hub);

void bnd_remote_forget(struct bnd_proxy *proxy);
bnd_status bnd_remote_watch(struct bnd_proxy *proxy, enum bnd_watch_kind kind);
void bnd_remote_unwatch(struct bnd_proxy *proxy, enum bnd_watch_kind kind);

#endif /* BND_RPC_REMOTE_H */
