/* SPDX-License-Identifier: MIT */
/* An object's oneway calls run one at a time and by their numbers, whichever connection they took. */
#ifndef BND_RPC_ONEWAY_H
#define BND_RPC_ONEWAY_H

#include "rpc/message.h"

/* Takes the message, unless it returns why not. */
const char *bnd_oneway_arrive(struct bnd_message *message);
/* The peer has forgotten the node, after all that it sent had come, and will number from zero. */
void bnd_oneway_restart(struct bnd_node *node);
/* The node's current call has run. */
void bnd_oneway_advance(struct bnd_node *node);
/* Once the session has ended, drops the calls whose turn can never come. @node is held. */
void bnd_oneway_drop_stranded(struct bnd_node *node);

#endif /* BND_RPC_ONEWAY_H */
