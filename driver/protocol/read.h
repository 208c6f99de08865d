/* SPDX-License-Identifier: GPL-2.0 */
/* The read half of BINDER_WRITE_READ: turning queued work into BR_ codes. */
#ifndef BINDERY_READ_H
#define BINDERY_READ_H

struct bindery_thread;

int bindery_read(struct bindery_thread *thread);

#endif /* BINDERY_READ_H */
