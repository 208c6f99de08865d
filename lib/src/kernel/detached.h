/* SPDX-License-Identifier: MIT */
/* The driver's answers to asynchronous calls, whose ids are their cookies. */
#ifndef BND_KERNEL_DETACHED_H
#define BND_KERNEL_DETACHED_H

#include "kernel/thread.h"

/* Takes the BR_REPLY that comes next in the thread's input. */
void bnd_detached_reply(struct bnd_thread *thread, bnd_call_id id);
void bnd_detached_failure(const bnd_context *context,
			  const struct bindery_detached_failure *detached);

#endif /* BND_KERNEL_DETACHED_H */
