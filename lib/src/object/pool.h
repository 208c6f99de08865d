/* SPDX-License-Identifier: MIT */
/* Who serves a context: a pool's threads, threads that joined it, or one that polls. */
#ifndef BND_OBJECT_POOL_H
#define BND_OBJECT_POOL_H

#include <bindery/context.h>
#include <signal.h>

#include "base/compiler.h"

/* For a transport: a thread has entered or left its loop; another is needed. */
void bnd_pool_count_loop(bnd_context *context, int change);
void bnd_pool_grow(bnd_context *context);
/* Starts a thread that a stop waits for, under the context's lock. Returns an errno. */
int bnd_pool_spawn(bnd_context *context, void *(*run)(void *context));
/* What such a thread does: runs the transport's loop. */
void bnd_pool_serve(bnd_context *context, bool was_requested);

/*
 * The pool's own threads leave signals to the program's while they wait. But the program's code
 * runs with the program's mask, which whatever it starts will inherit. A loop says which it is at.
 */
extern BND_THREAD_LOCAL const sigset_t *bnd_pool_mask;
void bnd_pool_switch_mask(bool is_busy);

static inline void bnd_pool_set_busy(bool is_busy)
{
	if (bnd_pool_mask)
		bnd_pool_switch_mask(is_busy);
}

/* Waits for the threads of a pool that is stopping. */
void bnd_pool_await(bnd_context *context);
/* A descriptor for this thread to poll and dispatch, or -1 if another serves the context. */
int bnd_stand_in_fd(bnd_context *context);

/* With this much litter, a call ends by serving what waits, unless the program means to. */
#define BND_MAX_LITTER 16
void bnd_tidy(bnd_context *context) __attribute__((cold));

#endif /* BND_OBJECT_POOL_H */
