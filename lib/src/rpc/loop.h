/* SPDX-License-Identifier: MIT */
/* Serving all of a context's sessions, from a pool's threads or from an event loop. */
#ifndef BND_RPC_LOOP_H
#define BND_RPC_LOOP_H

#include <bindery/context.h>

int bnd_loop_limit_threads(bnd_context *context, unsigned int max_threads);
bnd_status bnd_loop_run(bnd_context *context, bool was_requested);
bnd_status bnd_loop_stop(bnd_context *context, bool *is_serving);
bnd_status bnd_loop_event_fd(bnd_context *context, int *fd);
int bnd_loop_stand_in_fd(bnd_context *context);
bnd_status bnd_loop_dispatch(bnd_context *context);

#endif /* BND_RPC_LOOP_H */
