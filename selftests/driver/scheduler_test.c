// SPDX-License-Identifier: GPL-2.0
/* A lent priority obeys the scheduler's rules, and leaves the thread's settings as they were. */
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include "selftests/support/test.h"

#define REAL_TIME_NODE (SCHED_FIFO << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT | 10)
#define NS_PER_MS 1000000L

static void set_limit(int resource, rlim_t value)
{
	const struct rlimit limit = { value, value };

	CHECK_EQ(0, setrlimit(resource, &limit));
}

static int policy(void)
{
	return sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
}

/* Returns a server that has yet to read a call to a node with these flags. */
static struct endpoint *called_server(uint32_t node_flags)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();

	send_call(client, introduce_with_flags(client, server, SERVICE, node_flags), NULL);
	return server;
}

static void serve_unprivileged(uint32_t node_flags)
{
	struct endpoint *server = called_server(node_flags);

	CHECK_EQ(0, seteuid(ALICE));
	expect_call(server);
}

static void serve_one_boosted(void)
{
	struct endpoint *server = called_server(REAL_TIME_NODE);

	expect_call(server);
	CHECK_EQ(SCHED_FIFO, policy());
	send_reply(server, NULL);
	CHECK_EQ(SCHED_OTHER, policy());
}

static int policy_of_an_idle_server(rlim_t nice_limit)
{
	CHECK_EQ(0, sched_setscheduler(0, SCHED_IDLE, &(struct sched_param){ 0 }));
	set_limit(RLIMIT_RTPRIO, 10);
	set_limit(RLIMIT_NICE, nice_limit);
	serve_unprivileged(REAL_TIME_NODE);
	return policy();
}

TEST(leaving_sched_idle_takes_an_allowance_for_the_nice_value)
{
	EXPECT_EQ(SCHED_IDLE, policy_of_an_idle_server(19));
}

TEST(which_is_enough)
{
	NEEDS(CAN_LEND_REAL_TIME);
	EXPECT_EQ(SCHED_FIFO, policy_of_an_idle_server(20));
}

TEST(a_capped_raise_never_lowers)
{
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, -10));
	set_limit(RLIMIT_NICE, 25);
	serve_unprivileged((uint8_t)-15);
	EXPECT_EQ(-10, getpriority(PRIO_PROCESS, 0));
}

TEST(timer_slack_outlasts_a_boost)
{
	NEEDS(CAN_LEND_REAL_TIME);
	ASSERT_EQ(0, prctl(PR_SET_TIMERSLACK, 40 * NS_PER_MS));
	serve_one_boosted();
	EXPECT_EQ(40 * NS_PER_MS, prctl(PR_GET_TIMERSLACK));
}

/* The first version of struct sched_attr, whose header clashes with <sched.h>. */
struct attributes {
	uint32_t size, policy;
	uint64_t flags;
	int32_t nice;
	uint32_t priority;
	uint64_t runtime, deadline, period;
};

/* Zero on a kernel that lets no thread choose one. */
static uint64_t time_slice(void)
{
	struct attributes attributes;

	CHECK_EQ(0, syscall(SYS_sched_getattr, 0, &attributes, sizeof(attributes), 0));
	return attributes.runtime;
}

TEST(a_chosen_time_slice_outlasts_a_boost)
{
	const struct attributes chosen = { .size = sizeof(chosen), .runtime = 17 * NS_PER_MS };
	uint64_t before;

	NEEDS(CAN_LEND_REAL_TIME);
	ASSERT_EQ(0, syscall(SYS_sched_setattr, 0, &chosen, 0));
	before = time_slice();
	serve_one_boosted();
	EXPECT_EQ(before, time_slice());
}

static int64_t cpu_time(void)
{
	struct timespec now;

	CHECK_EQ(0, clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now));
	return (int64_t)now.tv_sec * 1000 * NS_PER_MS + now.tv_nsec;
}

/* The calls use four times the limit between them, and the scheduler kills whoever reaches it. */
TEST(rlimit_rttime_counts_each_boost_afresh)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	const uint32_t handle = introduce_with_flags(client, server, SERVICE, REAL_TIME_NODE);

	NEEDS(CAN_LEND_REAL_TIME);
	set_limit(RLIMIT_RTTIME, 500000);
	for (int i = 0; i < 200; i++) {
		struct binder_transaction_data call;

		send_call(client, handle, NULL);
		call = expect_call(server);
		ASSERT_EQ(SCHED_FIFO, policy());
		for (const int64_t end = cpu_time() + 10 * NS_PER_MS; cpu_time() < end;)
			;
		free_buffer(server, &call);
		post_reply(server, NULL);
		finish_call(client);
	}
}

/* Leaves this thread as an event loop is after a oneway call: about to poll. */
static struct endpoint *serve_oneway_call(uint32_t node_flags)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();

	post_oneway(client, introduce_with_flags(client, server, SERVICE, node_flags), 0, NULL);
	serve_call(server);
	return server;
}

TEST(poll_ends_a_oneway_calls_boost)
{
	const struct endpoint *server =
		serve_oneway_call(SCHED_FIFO << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT | 10);

	NEEDS(CAN_LEND_REAL_TIME);
	ASSERT_EQ(SCHED_FIFO, sched_getscheduler(0) & ~SCHED_RESET_ON_FORK);
	ASSERT_FALSE(is_readable(server));
	EXPECT_EQ(SCHED_OTHER, sched_getscheduler(0));
}

TEST(poll_ends_a_oneway_calls_nice_value_and_no_other)
{
	const struct endpoint *server = serve_oneway_call((uint8_t)-10);

	ASSERT_EQ(-10, getpriority(PRIO_PROCESS, 0));
	ASSERT_FALSE(is_readable(server));
	EXPECT_EQ(0, getpriority(PRIO_PROCESS, 0));

	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, -10));
	ASSERT_FALSE(is_readable(server));
	EXPECT_EQ(-10, getpriority(PRIO_PROCESS, 0));
}

TEST_HARNESS_MAIN
