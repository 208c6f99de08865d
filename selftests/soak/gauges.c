// SPDX-License-Identifier: GPL-2.0
#include "gauges.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/support/os/cgroup.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/files.h"

/* Longer than the kernel's periodic clean-ups take to come round. An idle guest skips it. */
#define SETTLING_SECONDS 5

void let_kernel_settle(void)
{
	for (int i = 0; i < 2; i++) {
		sleep(SETTLING_SECONDS);
		write_file("/proc/sys/vm/drop_caches", "3");
	}
	sleep(SETTLING_SECONDS);
	write_file("/proc/sys/vm/stat_refresh", "1");
}

/* Adds up the numbers that follow the key, over all the lines that begin with it. */
static long sum_of(const char *path, const char *key)
{
	FILE *file = fopen(path, "re");
	bool is_found = false;
	char line[256];
	long sum = 0;

	CHECK(file);
	while (fgets(line, sizeof(line), file)) {
		const char *text = line + strspn(line, " ");

		if (!strncmp(text, key, strlen(key))) {
			sum += strtol(text + strlen(key), NULL, 10);
			is_found = true;
		}
	}
	CHECK(!fclose(file) && is_found);
	return sum;
}

/* The bytes of the free objects in slabs, which depend on where the live ones happen to lie. */
static long slab_slack(void)
{
	FILE *file = fopen("/proc/slabinfo", "re");
	char line[256];
	long slack = 0;

	CHECK(file);
	while (fgets(line, sizeof(line), file)) {
		char *next = line + strcspn(line, " ");
		const long used = strtol(next, &next, 10), all = strtol(next, &next, 10);

		slack += (all - used) * strtol(next, NULL, 10);
	}
	CHECK(!fclose(file));
	return slack;
}

/* All that is neither free nor userspace's, so that no kind of allocation is missed. */
long kernel_memory_kib(void)
{
	static const char *const others[] = { "MemFree:", "Active:", "Inactive:", "Unevictable:" };
	long kib = sum_of("/proc/meminfo", "MemTotal:");

	for (size_t i = 0; i < ARRAY_SIZE(others); i++)
		kib -= sum_of("/proc/meminfo", others[i]);
	/* MemFree leaves out the free pages that each processor keeps at hand. */
	return kib - (sum_of("/proc/zoneinfo", "count:") * getpagesize() + slab_slack()) / 1024;
}

long dying_cgroups(void)
{
	return sum_of(CGROUPS "cgroup.stat", "nr_dying_descendants");
}

long real_seconds(void)
{
	return read_number("/sys/class/rtc/rtc0/since_epoch");
}
