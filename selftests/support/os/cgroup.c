// SPDX-License-Identifier: GPL-2.0
#include "cgroup.h"

#include <limits.h>
#include <sched.h>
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

/* A CPU gives back what it has charged in advance when a limit is lowered there. */
static void return_batches(const char *name)
{
	cpu_set_t before, one;

	CHECK_EQ(0, sched_getaffinity(0, sizeof(before), &before));
	for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
		if (!CPU_ISSET(cpu, &before))
			continue;
		CPU_ZERO(&one);
		CPU_SET(cpu, &one);
		CHECK_EQ(0, sched_setaffinity(0, sizeof(one), &one));
		write_number(path_of(name, "memory.high"), 0);
	}
	write_file(path_of(name, "memory.high"), "max");
	CHECK_EQ(0, sched_setaffinity(0, sizeof(before), &before));
}

long charge_of(const char *name)
{
	/* The batches alone can be more than a test allows. */
	return_batches(name);
	return read_number(path_of(name, "memory.current"));
}

void set_memory_max(const char *name, long bytes)
{
	write_number(path_of(name, "memory.max"), bytes);
}
