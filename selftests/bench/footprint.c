// SPDX-License-Identifier: GPL-2.0
/* Kernel memory for each object, from the growth of /proc/meminfo as many are made. */

#include <selftests/support/os/check.h>
#include <selftests/support/os/files.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "measure.h"
#include "wire.h"

#define CONNECTIONS 1000
#define OBJECTS 50000

static long kernel_bytes(void)
{
	static const char *const kinds[] = { "Slab:", "PageTables:", "VmallocUsed:", "Percpu:" };
	char text[4096];
	long total = 0;

	write_file("/proc/sys/vm/stat_refresh", "1");
	read_file("/proc/meminfo", text, sizeof(text));
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		total += strtol(strstr(text, kinds[i]) + strlen(kinds[i]), NULL, 10) * 1024;
	return total;
}

static void open_connections(unsigned int count)
{
	struct binder_version version;

	while (count--)
		CHECK(!endpoint_ioctl(endpoint_open_at(DEFAULT_DEVICE, BENCH_MAP_SIZE),
				      BINDER_VERSION, &version));
}

/* Each figure is the second of two equal steps: the first uses up what the slabs had spare. */
void measure_footprint(const char *unused)
{
	struct endpoint *client = endpoint_open();
	uint32_t first = wire_start_server(client, (struct server){});
	uint32_t second = wire_start_server(client, (struct server){});
	struct wire wire = { .fd = client->fd };
	long before, with_node, handle;

	endpoint_set_blocking(client, true);
	wire_give_objects(&wire, first, 1 + OBJECTS, OBJECTS);
	before = kernel_bytes();
	wire_give_objects(&wire, first, 1, OBJECTS);
	with_node = kernel_bytes() - before;
	wire_give_objects(&wire, second, 1, OBJECTS);
	handle = kernel_bytes() - before - with_node;
	printf("memory-node %ld\nmemory-handle %ld\n", (with_node - handle) / OBJECTS,
	       handle / OBJECTS);

	open_connections(CONNECTIONS);
	before = kernel_bytes();
	open_connections(CONNECTIONS);
	printf("memory-connection %ld\n", (kernel_bytes() - before) / CONNECTIONS);
}
