// SPDX-License-Identifier: GPL-2.0
#include "kernel.h"

#include <stdlib.h>
#include <sys/utsname.h>

#include "check.h"
#include "files.h"

bool kernel_is_before(unsigned long major, unsigned long minor)
{
	struct utsname names;
	unsigned long first;
	char *dot;

	CHECK_EQ(0, uname(&names));
	first = strtoul(names.release, &dot, 10);
	return first < major || (first == major && strtoul(dot + 1, NULL, 10) < minor);
}

void run_shrinkers(void)
{
	write_file("/proc/sys/vm/drop_caches", "2");
}

long module_users(void)
{
	return read_number("/sys/module/bindery/refcnt");
}
