/* SPDX-License-Identifier: GPL-2.0 */
/* A thread's two ways into the protocol. The file's private data is its process. */
#ifndef BINDERY_IOCTL_H
#define BINDERY_IOCTL_H

#include <linux/poll.h>

long bindery_ioctl(struct file *file, unsigned int cmd, unsigned long arg);
__poll_t bindery_poll(struct file *file, poll_table *table);

#endif /* BINDERY_IOCTL_H */
