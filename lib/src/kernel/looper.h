/* SPDX-License-Identifier: MIT */
/* Waiting for the driver's work: on a pool's thread, or in a program's poll(). */
#ifndef BND_KERNEL_LOOPER_H
#define BND_KERNEL_LOOPER_H

#include <bindery/status.h>

int bnd_looper_limit_threads(bnd_context *context, unsigned int max_threads);
bnd_status bnd_looper_run(bnd_context *context, bool was_requested);
bnd_status bnd_looper_stop(bnd_context *context, bool *is_serving);

bnd_status bnd_looper_event_fd(bnd_context *context, int *fd);
int bnd_looper_stand_in_fd(bnd_context *context);
bnd_status bnd_looper_dispatch(bnd_context *context);

#endif /* BND_KERNEL_LOOPER_H */
