/* SPDX-License-Identifier: GPL-2.0 */
/* What an open binder device can do: ioctl, poll and mmap. */
#ifndef BINDERY_FOPS_H
#define BINDERY_FOPS_H

#include <linux/fs.h>

extern const struct file_operations bindery_fops;

#endif /* BINDERY_FOPS_H */
