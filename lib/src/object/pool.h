/* SPDX-License-Identifier: MIT */
/* Who serves a context: a pool's threads, threads that joined it, or one that polls. */
#ifndef BND_OBJECT_POOL_H
#define BND_OBJECT_POOL_H

#include <bindery/context.h>

/* For a transport: a thread has entered or left its loop; another is needed. */
void bnd_pool_count_loop(bnd_context *context, int change);
void bnd_pool_grow(bnd_context *context);
/* Starts a thread that a stop waits for, under the context's lock. Returns an errno. */
int bnd_pool_spawn(bnd_context *context, void *(*run)(void *context));

/* Waits for the threads of a pool that is stopping. */
void bnd_pool_await(bnd_context *context);
/* A descriptor for this thread to poll and dispatch, or -1 if another serves the context. */
int bnd_stand_in_fd(bnd_context *context);

#endif /* BND_OBJECT_POOL_H */
