/* SPDX-License-Identifier: GPL-2.0 */
/* The read half of BINDER_WRITE_READ: turning queued work into BR_ codes. */
#ifndef BINDERY_READ_H
#define BINDERY_READ_H

#include <uapi/binder.h>

struct bindery_thread;

int bindery_read(struct bindery_thread *thread, struct binder_write_read *request, bool may_block);

#endif /* BINDERY_READ_H */
