/* SPDX-License-Identifier: MIT */
/* The root object. A client opens its session to get it, and another if that one has ended. */
#ifndef BND_RPC_ROOT_H
#define BND_RPC_ROOT_H

#include <bindery/context.h>

bnd_status bnd_root_get(bnd_context *context, bnd_binder **object);
bnd_status bnd_root_set(bnd_context *context, bnd_binder *local);

#endif /* BND_RPC_ROOT_H */
