/* SPDX-License-Identifier: GPL-2.0 */
/* Control groups, by their names under CGROUPS. The root's is "". */
#ifndef SUPPORT_CGROUP_H
#define SUPPORT_CGROUP_H

#include <sys/types.h>

#define CGROUPS "/sys/fs/cgroup/"

/* These two make the group if need be. */
void move_to_cgroup(const char *name, pid_t pid);
void enter_cgroup(const char *name);

/* Returns when every task in it has stopped. */
void freeze_cgroup(const char *name);
void thaw_cgroup(const char *name);

/* Its memory, in bytes. */
long charge_of(const char *name);
void set_memory_max(const char *name, long bytes);

#endif /* SUPPORT_CGROUP_H */
