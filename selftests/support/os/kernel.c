// SPDX-License-Identifier: GPL-2.0
#include "kernel.h"

#include "files.h"

void run_shrinkers(void)
{
	write_file("/proc/sys/vm/drop_caches", "2");
}

long module_users(void)
{
	return read_number("/sys/module/bindery/refcnt");
}
