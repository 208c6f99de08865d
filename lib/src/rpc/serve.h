/* SPDX-License-Identifier: MIT */
/* Running a call that has arrived, and answering it now or later. */
#ifndef BND_RPC_SERVE_H
#define BND_RPC_SERVE_H

#include "rpc/message.h"

/* Takes the message, and unlocks while the handler runs. */
void bnd_serve_call(struct bnd_message *message);

#endif /* BND_RPC_SERVE_H */
