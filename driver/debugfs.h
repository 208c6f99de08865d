/* SPDX-License-Identifier: GPL-2.0 */
/* The reports in debugfs: under "binder", or under "bindery" if the in-tree driver has that. */
#ifndef BINDERY_DEBUGFS_H
#define BINDERY_DEBUGFS_H

#include <linux/types.h>

struct bindery_pid_file;

/* All of a pid's opens share proc/PID. Return: NULL if there is no file, which is no failure. */
struct bindery_pid_file *bindery_debugfs_add(pid_t pid);
void bindery_debugfs_remove(struct bindery_pid_file *file);

void bindery_debugfs_init(void);
void bindery_debugfs_exit(void);

#endif /* BINDERY_DEBUGFS_H */
