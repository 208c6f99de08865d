/* SPDX-License-Identifier: GPL-2.0 */
/* The write half of BINDER_WRITE_READ: running a stream of BC_ commands. */
#ifndef BINDERY_WRITE_H
#define BINDERY_WRITE_H

struct bindery_thread;

int bindery_write(struct bindery_thread *thread);

#endif /* BINDERY_WRITE_H */
