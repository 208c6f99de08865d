/* SPDX-License-Identifier: GPL-2.0 */
/*
 * /dev/binder0 and up, for the "num_devices" parameter. They have a major number of their own,
 * since older kernels have only 128 dynamic minors for all misc devices.
 */
#ifndef BINDERY_NUMBERED_H
#define BINDERY_NUMBERED_H

struct bindery_context;
struct inode;

extern unsigned int bindery_numbered_count;

struct bindery_context *bindery_numbered_context(const struct inode *inode);

int bindery_numbered_init(void);
void bindery_numbered_enable(void);
void bindery_numbered_exit(void);

#endif /* BINDERY_NUMBERED_H */
