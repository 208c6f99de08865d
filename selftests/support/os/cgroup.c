// SPDX-License-Identifier: GPL-2.0
#include "cgroup.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>

#include "check.h"
#include "files.h"

/* Valid until this thread's next call. */
static const char *path_of(const char *name, const char *file)
{
	static _Thread_local char path[PATH_MAX];

	(void)snprintf(path, sizeof(path), CGROUPS "%s/%s", name, file);
	return path;
}

void move_to_cgroup(const char *name, pid_t pid)
{
	CHECK(!mkdir(path_of(name, ""), 0755) || errno == EEXIST);
	write_number(path_of(name, "cgroup.procs"), pid);
}

void enter_cgroup(const char *name)
{
	move_to_cgroup(name, 0);
}

void freeze_cgroup(const char *name)
{
	write_number(path_of(name, "cgroup.freeze"), 1);
	WAIT_UNTIL(file_has(path_of(name, "cgroup.events"), "frozen 1"));
}

void thaw_cgroup(const char *name)
{
	write_number(path_of(name, "cgroup.freeze"), 0);
}

long charge_of(const char *name)
{
	return read_number(path_of(name, "memory.current"));
}

void set_memory_max(const char *name, long bytes)
{
	write_number(path_of(name, "memory.max"), bytes);
}
