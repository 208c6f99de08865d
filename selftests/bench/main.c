// SPDX-License-Identifier: GPL-2.0
/* In the guest: runs the workloads on whichever driver is loaded. */

#include <fcntl.h>
#include <regex.h>
#include <selftests/support/os/check.h>
#include <selftests/support/raw/broker.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <uapi/bindery.h>
#include <unistd.h>

#include "measure.h"
#include "wire.h"

#define BURST 31

static const struct workload {
	const char *name;
	void (*other)(const char *name);
	unsigned int size; /* 64 if zero */
	bool oneway, fd, object, share_server;
	/* What is there besides; and how many clients, each with a server unless they share. */
	unsigned int handles, buffers, threads, connections, clients;
	unsigned int in_flight; /* detached calls, which only Bindery has */
	unsigned int runs;	/* in a batch, if not the usual number */
} workloads[] = {
	{ .name = "memory", .other = measure_footprint },
	{ .name = "socket", .other = measure_socket },
	{ .name = "futex", .other = measure_futex },
	{ .name = "library", .other = measure_library },
	{ .name = "library-unix", .other = measure_library_on_socket },
	{ .name = "call-64" },
	{ .name = "oneway-64", .oneway = true },
	{ .name = "oneway-short", .oneway = true, .runs = 30 },
	{ .name = "call-4k", .size = 4 << 10 },
	{ .name = "call-64k", .size = 64 << 10 },
	{ .name = "call-512k", .size = 512 << 10 },
	{ .name = "fd", .fd = true },
	{ .name = "object", .object = true },
	{ .name = "priority", .other = measure_priority },
	{ .name = "nested", .other = measure_nested },
	{ .name = "listener", .other = measure_listener },
	{ .name = "passed-handle", .other = measure_passed_handle },
	{ .name = "link", .other = measure_link },
	{ .name = "cleared", .other = measure_cleared },
	{ .name = "polled", .other = measure_polled },
	{ .name = "hidl-strings", .other = measure_hidl_strings },
	{ .name = "hidl-handle", .other = measure_hidl_handle },
	{ .name = "short-lived", .other = measure_short_lived },
	{ .name = "handles-10000", .object = true, .handles = 10000 },
	{ .name = "handles-100000", .object = true, .handles = 100000 },
	{ .name = "buffers-100", .buffers = 100 },
	{ .name = "buffers-1000", .buffers = 1000 },
	{ .name = "threads-100", .threads = 100 },
	{ .name = "threads-1000", .threads = 1000 },
	{ .name = "connections-100", .connections = 100 },
	{ .name = "connections-1000", .connections = 1000 },
	{ .name = "pairs-8", .clients = 8 },
	{ .name = "pairs-32", .clients = 32 },
	{ .name = "pool-32", .clients = 32, .share_server = true, .threads = 16 },
	{ .name = "in-flight-32", .in_flight = 32 },
	{ .name = "in-flight-320", .in_flight = 320 },
	{ .name = "handoff", .other = measure_handoff },
};

struct client {
	const struct workload *workload;
	struct endpoint *endpoint;
	struct wire wire;
	struct binder_transaction_data call;
	struct flat_binder_object *object;
};

static void make_calls(void *state)
{
	struct client *client = state;

	if (client->workload->in_flight) {
		wire_keep_in_flight(&client->wire, &client->call, client->workload->in_flight,
				    BURST + 1);
		return;
	}
	if (client->workload->object)
		client->object->binder++;
	if (client->workload->oneway) {
		client->call.flags = TF_ONE_WAY;
		for (int i = 0; i < BURST; i++)
			wire_call(&client->wire, &client->call);
		client->call.flags = 0;
	}
	wire_call(&client->wire, &client->call);
}

static struct client *client_new(const struct workload *workload, const struct client *first)
{
	static const binder_size_t offset;
	size_t size = workload->size ?: 64;
	struct client *client = calloc(1, sizeof(*client));

	CHECK(client);
	client->workload = workload;
	client->endpoint = endpoint_open_at(DEFAULT_DEVICE, BENCH_MAP_SIZE);
	client->wire.fd = client->endpoint->fd;
	client->object = memset(aligned_alloc(PAGE_BYTES, size + PAGE_BYTES), 1, size);
	*client->object = (struct flat_binder_object){
		.hdr.type = workload->fd ? BINDER_TYPE_FD : BINDER_TYPE_BINDER,
		.binder = workload->fd ? open("/dev/null", O_RDONLY) : 1 << 30,
	};
	client->call = (struct binder_transaction_data){
		.code = PLAIN,
		.data_size = size,
		.offsets_size = workload->fd || workload->object ? sizeof(offset) : 0,
		.data.ptr = { address_of(client->object), address_of(&offset) },
	};
	client->call.target.handle =
		first && workload->share_server ?
			share_handle(client->endpoint, first->endpoint, first->call.target.handle) :
			wire_start_server(client->endpoint,
					  (struct server){ .threads = workload->threads });
	return client;
}

static void add_load(const struct workload *workload, struct client *client)
{
	struct binder_transaction_data kept = client->call;

	kept.code = KEEP_BUFFER;
	for (unsigned int i = 0; i < workload->buffers; i++)
		wire_call(&client->wire, &kept);
	wire_give_objects(&client->wire, kept.target.handle, 1, workload->handles);
}

static bool enable_detached_calls(const struct endpoint *endpoint)
{
	uint32_t extensions = BINDERY_EXTENSION_CALLS;

	return !endpoint_ioctl(endpoint, BINDERY_ENABLE, &extensions);
}

static void measure_calls(const struct workload *workload)
{
	struct step step = { make_calls,
			     workload->oneway || workload->in_flight ? BURST + 1 : 1,
			     workload->clients ?: 1,
			     {},
			     workload->runs };
	struct client *first = NULL;

	if (workload->in_flight && !enable_detached_calls(endpoint_open()))
		return;
	for (unsigned int i = 0; i < step.clients; i++) {
		step.states[i] = client_new(workload, first);
		first = step.states[0];
	}
	for (unsigned int i = 0; i < workload->connections; i++)
		share_handle(endpoint_open(), first->endpoint, first->call.target.handle);
	for (unsigned int i = 0; i < step.clients; i++)
		endpoint_set_blocking(((struct client *)step.states[i])->endpoint, true);
	if (workload->in_flight)
		CHECK(enable_detached_calls(first->endpoint));
	add_load(workload, first);
	measure(workload->name, &step);
}

/* In a process group of its own, which is gone before the next one starts. */
static void run(const struct workload *workload)
{
	pid_t pid = fork();
	int status;

	if (!pid) {
		setpgid(0, 0);
		if (workload->other)
			workload->other(workload->name);
		else
			measure_calls(workload);
		exit(0);
	}
	CHECK(waitpid(pid, &status, 0) == pid && !status);
	kill(-pid, SIGKILL);
	while (wait(NULL) > 0)
		continue;
	/* What the kernel frees later must not land in the next workload's count. */
	usleep(300000);
}

int main(int argc, char **argv)
{
	const struct rlimit files = { 8192, 8192 };
	regex_t filter;

	if (argc != 3 || regcomp(&filter, argv[2], REG_EXTENDED | REG_NOSUB))
		FAIL("usage: binder-bench instructions|time PATTERN");
	counting_instructions = !strcmp(argv[1], "instructions");
	CHECK(!setrlimit(RLIMIT_NOFILE, &files) && !prctl(PR_SET_CHILD_SUBREAPER, 1));

	for (size_t i = 0; i < ARRAY_SIZE(workloads); i++)
		if (!regexec(&filter, workloads[i].name, 0, NULL, 0) &&
		    (counting_instructions || workloads[i].other != measure_footprint))
			run(&workloads[i]);
	return 0;
}
