// SPDX-License-Identifier: GPL-2.0
/* The parameter handoff: on which CPU a call is served. */
#include <fcntl.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/syscall.h>

#include "selftests/support/os/cgroup.h"
#include "selftests/support/os/kernel.h"
#include "selftests/support/test.h"

#define HANDOFF "/sys/module/bindery/parameters/handoff"
#define CALLS 200
#define PAIRS 6
#define BOTH_CPUS 3
#define REPLY_TO_A_SLEEPER 1

struct server {
	struct endpoint *client;
	uint32_t handle;
	struct peer peer;
	atomic_uint *served; /* on each of the two CPUs */
};

static void allow_cpus(pid_t tid, unsigned long mask)
{
	CHECK_EQ(0, syscall(SYS_sched_setaffinity, tid, sizeof(mask), &mask));
}

static void serve(const struct peer *parent, void *argument)
{
	struct endpoint *endpoint = endpoint_open();
	atomic_uint *served = argument;

	publish(endpoint, SERVICE, DEFAULT_NODE_FLAGS);
	endpoint_set_blocking(endpoint, true);
	for (;;) {
		const struct binder_transaction_data call = expect_call(endpoint);

		served[sched_getcpu()]++;
		free_buffer(endpoint, &call);
		if (call.code == REPLY_TO_A_SLEEPER)
			wait_until_asleep(call.sender_pid, SYS_ioctl);
		if (!(call.flags & TF_ONE_WAY))
			post_reply(endpoint, NULL);
	}
}

static struct server start_server(void)
{
	struct server server = { .client = endpoint_open(),
				 .served = map_shared(2 * sizeof(*server.served)) };

	broker();
	server.peer = peer_start(serve, server.served);
	server.handle = take_published(server.client);
	endpoint_set_blocking(server.client, true);
	return server;
}

static void call(const struct server *server, uint32_t flags)
{
	const unsigned int before = server->served[0] + server->served[1];

	if (flags & TF_ONE_WAY) {
		post_oneway(server->client, server->handle, 0, NULL);
		WAIT_UNTIL(server->served[0] + server->served[1] > before);
	} else {
		send_call(server->client, server->handle, NULL);
		finish_call(server->client);
	}
}

/* Each call finds the server asleep on CPU 1, with @mask. Returns how many it served on CPU 0. */
static unsigned int count_pulled(const struct server *server, unsigned long mask, uint32_t flags)
{
	allow_cpus(0, 1);
	for (int i = 0; i < CALLS / 5; i++) {
		allow_cpus(server->peer.pid, 2);
		call(server, 0);
		wait_until_asleep(server->peer.pid, SYS_ioctl);
		allow_cpus(server->peer.pid, mask);
		call(server, flags);
	}
	return server->served[0] * 5;
}

FIXTURE(on){};

FIXTURE_SETUP(on)
{
	NEEDS(CAN_HAND_OFF);
	allow_cpus(0, BOTH_CPUS);
	write_file(HANDOFF, "1");
}

FIXTURE_TEARDOWN(on)
{
	write_file(HANDOFF, "0");
}

TEST(it_is_off_by_default_and_an_old_kernel_says_that_it_cannot)
{
	int parameter = open(HANDOFF, O_WRONLY);

	EXPECT_TRUE(file_has(HANDOFF, "N"));
	EXPECT_EQ(EINVAL, error_of(write(parameter, "?", 1)));
	EXPECT_EQ(CAN_HAND_OFF ? 0 : EOPNOTSUPP, error_of(write(parameter, "1", 1)));
	EXPECT_TRUE(file_has(HANDOFF, CAN_HAND_OFF ? "Y" : "N"));
	write_file(HANDOFF, "0");
}

/* The balancer may still move a thread that is waiting for its turn, so these count majorities. */
TEST_F(on, a_call_pulls_its_server_from_an_idle_cpu)
{
	const struct server server = start_server();

	EXPECT_GT(count_pulled(&server, BOTH_CPUS, 0), CALLS * 3 / 4);
}

TEST_F(on, a_oneway_call_does_not)
{
	const struct server server = start_server();

	EXPECT_LT(count_pulled(&server, BOTH_CPUS, TF_ONE_WAY), CALLS / 2);
}

TEST_F(on, affinity_is_respected)
{
	const struct server server = start_server();

	EXPECT_EQ(0, count_pulled(&server, 2, 0));
}

TEST_F(on, so_is_a_cpuset)
{
	const struct server server = start_server();

	if (!file_has(CGROUPS "cgroup.controllers", "cpuset"))
		SKIP(return, "this kernel has no cpusets");
	write_file(CGROUPS "cgroup.subtree_control", "+cpuset");
	move_to_cgroup("second_cpu", server.peer.pid);
	write_file(CGROUPS "second_cpu/cpuset.cpus", "1");
	EXPECT_EQ(0, count_pulled(&server, BOTH_CPUS, 0));
	write_file(CGROUPS "cgroup.subtree_control", "-cpuset");
}

TEST_F(on, a_reply_pulls_its_caller)
{
	const struct server server = start_server();
	unsigned int pulled = 0;

	allow_cpus(server.peer.pid, 2);
	for (int i = 0; i < CALLS; i++) {
		allow_cpus(0, 1);
		allow_cpus(0, BOTH_CPUS);
		send_transaction(server.client, server.handle, REPLY_TO_A_SLEEPER, 0, NULL);
		finish_call(server.client);
		pulled += sched_getcpu() == 1;
	}
	EXPECT_GT(pulled, CALLS / 2);
}

static void call_for_ever(const struct peer *parent, void *server)
{
	for (;;)
		call(server, 0);
}

static int count_busy(const struct server *servers, int cpu)
{
	int count = 0;

	for (int i = 0; i < PAIRS; i++)
		count += servers[i].served[cpu] > CALLS;
	return count;
}

TEST_F(on, busy_pairs_that_start_on_one_cpu_spread_to_both)
{
	struct server servers[PAIRS];
	struct peer clients[PAIRS];

	allow_cpus(0, 1);
	for (int i = 0; i < PAIRS; i++)
		servers[i] = start_server();
	for (int i = 0; i < PAIRS; i++)
		clients[i] = peer_start(call_for_ever, &servers[i]);
	for (int i = 0; i < PAIRS; i++) {
		allow_cpus(servers[i].peer.pid, BOTH_CPUS);
		allow_cpus(clients[i].pid, BOTH_CPUS);
		servers[i].served[0] = 0;
	}
	WAIT_UNTIL(count_busy(servers, 0) >= 2 && count_busy(servers, 1) >= 2);
}

TEST_HARNESS_MAIN
