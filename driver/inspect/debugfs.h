/* SPDX-License-Identifier: GPL-2.0 */
/* The state files in debugfs: under "binder", or under "bindery" if the in-tree driver has that. */
#ifndef BINDERY_DEBUGFS_H
#define BINDERY_DEBUGFS_H

#include <linux/types.h>

/* All of a pid's opens share proc/PID. Return: false if there is no file, which is no failure. */
bool bindery_debugfs_add(pid_t pid);
void bindery_debugfs_remove(pid_t pid);

void bindery_debugfs_init(void);
void bindery_debugfs_exit(void);

#endif /* BINDERY_DEBUGFS_H */
