/* SPDX-License-Identifier: MIT */
/* Which signals the library's threads, and its writes, let through. */
#ifndef BND_BASE_SIGNALS_H
#define BND_BASE_SIGNALS_H

#include <signal.h>

/* Blocks all but those that a thread's own crash raises. @previous may be NULL. */
void bnd_signals_block(sigset_t *previous);

/* Around writes to a descriptor whose other end may be closed. Cancellation must be disabled. */
void bnd_sigpipe_hold(sigset_t *previous);
void bnd_sigpipe_discard(const sigset_t *previous);

#endif /* BND_BASE_SIGNALS_H */
