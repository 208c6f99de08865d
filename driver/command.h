/* SPDX-License-Identifier: GPL-2.0 */
/* The write half of BINDER_WRITE_READ: running a stream of BC_ commands. */
#ifndef BINDERY_COMMAND_H
#define BINDERY_COMMAND_H

#include <uapi/binder.h>

struct bindery_thread;

int bindery_write(struct bindery_thread *thread, struct binder_write_read *request);

#endif /* BINDERY_COMMAND_H */
