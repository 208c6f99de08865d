// SPDX-License-Identifier: GPL-2.0
/* Priority inheritance: nice values on both drivers, real-time policies on Bindery. */
#include <sched.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/syscall.h>

#include "selftests/support/test.h"

#define POLICY(policy, priority) ((policy) << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT | (priority))
#define INHERIT_RT (NO_MIN_PRIORITY | FLAT_BINDER_FLAG_INHERIT_RT)

/*
 * One thread plays both sides. It takes on the caller's priority to send, and the server's to
 * read, and what the driver then does to it is what it would do to the server.
 */
struct priority {
	int policy;
	int value; /* a nice value, or a real-time priority */
};

#define NICE(value) ((struct priority){ SCHED_OTHER, value })
#define FIFO(value) ((struct priority){ SCHED_FIFO, value })
#define RR(value) ((struct priority){ SCHED_RR, value })

static void assume(struct priority priority)
{
	const bool realtime = priority.policy != SCHED_OTHER;
	const struct sched_param param = { .sched_priority = realtime ? priority.value : 0 };

	CHECK_EQ(0, sched_setscheduler(0, priority.policy, &param));
	CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, realtime ? 0 : priority.value));
}

static void expect_priority(struct priority priority)
{
	struct sched_param param;

	CHECK_EQ(0, sched_getparam(0, &param));
	CHECK_EQ(priority.policy, sched_getscheduler(0) & ~SCHED_RESET_ON_FORK);
	CHECK_EQ(priority.value, param.sched_priority ?: getpriority(PRIO_PROCESS, 0));
}
#define expect_priority(...) LOCATED(expect_priority(__VA_ARGS__))

static void send_as(struct priority caller, const struct endpoint *client, uint32_t handle,
		    uint32_t flags)
{
	assume(caller);
	send_transaction(client, handle, 0, flags, NULL);
}

struct scenario {
	uint32_t node_flags, call_flags;
	struct priority caller, server, serving;
	/* If set, the server has no capability, but this much of this limit. */
	bool limited;
	int resource;
	rlim_t limit;
};

/* Returns the server, which has read the call and has the priority expected of it. */
static struct endpoint *start_serving(const struct scenario *scenario)
{
	struct endpoint *client = endpoint_open(), *server;
	uint32_t handle;

	assume(scenario->server);
	server = endpoint_open();
	handle = introduce_with_flags(client, server, SERVICE, scenario->node_flags);
	send_as(scenario->caller, client, handle, scenario->call_flags);
	assume(scenario->server);
	if (scenario->limited) {
		const struct rlimit limit = { scenario->limit, scenario->limit };

		CHECK_EQ(0, setrlimit(scenario->resource, &limit));
		CHECK_EQ(0, seteuid(ALICE));
	}
	expect_call(server);
	expect_priority(scenario->serving);
	return server;
}

static void play(const struct scenario *scenario)
{
	struct endpoint *server = start_serving(scenario);

	if (scenario->call_flags & TF_ONE_WAY)
		expect_nothing(server);
	else
		send_reply(server, NULL);
	expect_priority(scenario->server);
}

#define SCENARIO(name, ...)                              \
	TEST(name)                                       \
	{                                                \
		play(&(struct scenario){ __VA_ARGS__ }); \
	}
#define UNLIMITED false, 0, 0
#define LIMITED(resource, limit) true, resource, limit

/* Node flags, call flags; the priority of the caller, of the idle server, and while it serves. */
SCENARIO(a_high_priority_is_lent, 19, 0, NICE(-15), NICE(0), NICE(-15), UNLIMITED)
SCENARIO(so_is_a_low_one, 19, 0, NICE(10), NICE(-3), NICE(10), UNLIMITED)
SCENARIO(the_nodes_minimum_lifts_it, 5, 0, NICE(10), NICE(0), NICE(5), UNLIMITED)
SCENARIO(but_never_lowers_it, 5, 0, NICE(2), NICE(0), NICE(2), UNLIMITED)
SCENARIO(no_flags_mean_nice_0, 0, 0, NICE(10), NICE(7), NICE(0), UNLIMITED)
SCENARIO(a_minimum_above_19_is_none, 0x7f, 0, NICE(19), NICE(0), NICE(19), UNLIMITED)
SCENARIO(a_minimum_is_signed, (uint8_t)-10, 0, NICE(3), NICE(0), NICE(BY_DRIVER(-10, 3)), UNLIMITED)
SCENARIO(oneway_lends_nothing, 19, TF_ONE_WAY, NICE(-15), NICE(4), NICE(4), UNLIMITED)
SCENARIO(oneway_has_the_minimum, 2, TF_ONE_WAY, NICE(-15), NICE(4), NICE(2), UNLIMITED)
SCENARIO(rlimit_nice_caps_it, 19, 0, NICE(-15), NICE(0), NICE(-5), LIMITED(RLIMIT_NICE, 25))
SCENARIO(no_allowance_no_gain, 19, 0, NICE(-15), NICE(0), NICE(0), LIMITED(RLIMIT_NICE, 0))
SCENARIO(no_allowance_no_loss, 19, 0, NICE(10), NICE(0), NICE(0), LIMITED(RLIMIT_NICE, 0))
SCENARIO(a_minimum_is_capped_too, 0, 0, NICE(10), NICE(10), NICE(10), LIMITED(RLIMIT_NICE, 0))

TEST(a_server_past_its_limit_stays_there)
{
	start_serving(&(struct scenario){ 19, 0, NICE(-15), NICE(-10), NICE(BY_DRIVER(-10, -5)),
					  LIMITED(RLIMIT_NICE, 25) });
}

TEST(a_server_past_its_limit_returns_there)
{
	const struct scenario scenario = { 19,	    0,	      NICE(10),
					   NICE(0), NICE(10), LIMITED(RLIMIT_NICE, 15) };

	send_reply(start_serving(&scenario), NULL);
	expect_priority(NICE(BY_DRIVER(0, 5)));
}

/* The in-tree driver ignores the policy bits and FLAT_BINDER_FLAG_INHERIT_RT. So does ours on 5.10. */
#define LENDS_RT BY_DRIVER(CAN_LEND_REAL_TIME, false)
#define RT(priority) (LENDS_RT ? (priority) : NICE(0))

SCENARIO(real_time_is_not_lent_unasked, 19, 0, FIFO(40), NICE(0), NICE(0), UNLIMITED)
SCENARIO(fifo_is_lent, INHERIT_RT, 0, FIFO(40), NICE(0), RT(FIFO(40)), UNLIMITED)
SCENARIO(round_robin_is_lent, INHERIT_RT, 0, RR(30), NICE(0), RT(RR(30)), UNLIMITED)
SCENARIO(real_time_is_never_lowered, INHERIT_RT, 0, RR(10), FIFO(20), FIFO(20), UNLIMITED)
SCENARIO(real_time_is_never_taken, INHERIT_RT, 0, NICE(0), FIFO(20), FIFO(20), UNLIMITED)
SCENARIO(real_time_is_raised, INHERIT_RT, 0, RR(30), FIFO(20), LENDS_RT ? RR(30) : FIFO(20),
	 UNLIMITED)
SCENARIO(oneway_lends_no_real_time, INHERIT_RT, TF_ONE_WAY, FIFO(40), NICE(0), NICE(0), UNLIMITED)
SCENARIO(a_node_has_a_policy, POLICY(SCHED_RR, 25), 0, NICE(0), NICE(0), RT(RR(25)), UNLIMITED)
SCENARIO(a_nodes_policy_holds_for_oneway, POLICY(SCHED_FIFO, 25), TF_ONE_WAY, NICE(0), NICE(0),
	 RT(FIFO(25)), UNLIMITED)
SCENARIO(a_higher_caller_beats_the_node, POLICY(SCHED_RR, 25) | FLAT_BINDER_FLAG_INHERIT_RT, 0,
	 FIFO(40), NICE(0), RT(FIFO(40)), UNLIMITED)
SCENARIO(a_higher_node_beats_the_caller, POLICY(SCHED_RR, 25) | FLAT_BINDER_FLAG_INHERIT_RT, 0,
	 FIFO(10), NICE(0), RT(RR(25)), UNLIMITED)
SCENARIO(a_nodes_priority_stops_at_99, POLICY(SCHED_FIFO, 127), 0, NICE(0), NICE(0), RT(FIFO(99)),
	 UNLIMITED)
SCENARIO(rlimit_rtprio_caps_it, INHERIT_RT, 0, FIFO(40), NICE(0), RT(FIFO(5)),
	 LIMITED(RLIMIT_RTPRIO, 5))
SCENARIO(a_node_cannot_grant_itself_real_time, POLICY(SCHED_FIFO, 99), 0, NICE(0), NICE(0), NICE(0),
	 LIMITED(RLIMIT_RTPRIO, 0))

static void expect_no_boost(const struct peer *parent, void *unused)
{
	expect_priority(NICE(0));
}

struct chain {
	uint32_t handle;
	struct priority outer, inner;
};

static void call_and_call_again(struct endpoint *client, void *argument)
{
	const struct chain *chain = argument;

	send_as(chain->outer, client, chain->handle, 0);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_call(client);
	send_as(chain->inner, client, chain->handle, 0);
	finish_call(client);
	post_reply(client, NULL);
	expect_return(client, BR_REPLY);
}

/* The server is called, calls back, and is called again from inside the callback. */
static void nest(struct priority outer, struct priority inner, bool are_lent)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	struct chain chain = { introduce_with_flags(client, server, SERVICE, INHERIT_RT), outer,
			       inner };
	const uint32_t callback = introduce(server, client, CALLBACK);
	struct worker *caller = worker_start(client, call_and_call_again, &chain);

	expect_call(server);
	expect_priority(are_lent ? outer : NICE(0));
	send_call(server, callback, NULL);
	expect_return(server, BR_TRANSACTION_COMPLETE);
	expect_call(server);
	expect_priority(are_lent ? inner : NICE(0));
	post_reply(server, NULL);
	expect_return(server, BR_REPLY);
	expect_priority(are_lent ? outer : NICE(0));
	send_reply(server, NULL);
	expect_priority(NICE(0));
	worker_join(caller);
}

TEST(nested_nice_values_unwind)
{
	nest(NICE(-5), NICE(-10), true);
}

TEST(nested_real_time_priorities_unwind)
{
	nest(RR(10), FIFO(20), LENDS_RT);
}

/* Leaves this thread serving a call from a real-time caller. */
static struct endpoint *serve_boosted(struct endpoint *client)
{
	struct endpoint *server = endpoint_open();

	send_as(FIFO(40), client, introduce_with_flags(client, server, SERVICE, INHERIT_RT), 0);
	assume(NICE(0));
	expect_call(server);
	expect_priority(RT(FIFO(40)));
	return server;
}

TEST(a_boost_passes_down_a_chain_of_calls)
{
	struct endpoint *third = endpoint_open(), *server = serve_boosted(endpoint_open());

	send_call(server, introduce_with_flags(server, third, SERVICE, INHERIT_RT), NULL);
	assume(NICE(0));
	expect_call(third);
	expect_priority(RT(FIFO(40)));
}

static void wake_and_then_read(struct endpoint *server, void *unused)
{
	struct epoll_event event;

	command(server, BC_ENTER_LOOPER, NULL);
	CHECK_EQ(1, epoll_pwait(watch_with_epoll(server, EPOLLIN), &event, 1, -1, NULL));
	expect_priority(NICE(0));
	expect_call(server);
	expect_priority(RT(FIFO(40)));
	post_reply(server, NULL);
}

TEST(a_boost_starts_with_the_read_not_the_wake_up)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	const uint32_t handle = introduce_with_flags(client, server, SERVICE, INHERIT_RT);
	struct worker *looper = worker_start(server, wake_and_then_read, NULL);

	wait_until_asleep(looper->tid, SYS_epoll_pwait);
	send_as(FIFO(40), client, handle, 0);
	finish_call(client);
	worker_join(looper);
}

static void serve_at(struct endpoint *server, void *nice)
{
	command(server, BC_ENTER_LOOPER, NULL);
	expect_call(server);
	expect_priority(NICE(*(int *)nice));
	post_reply(server, NULL);
	expect_priority(NICE(0));
}

TEST(a_sleeping_server_wakes_to_the_same_nice_values)
{
	static struct {
		int caller, minimum, serving;
	} cases[] = { { 10, NO_MIN_PRIORITY, 10 }, { -10, NO_MIN_PRIORITY, -10 }, { 10, 3, 3 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct endpoint *client = endpoint_open(), *server = endpoint_open();
		const uint32_t handle =
			introduce_with_flags(client, server, SERVICE, cases[i].minimum);
		struct worker *looper = worker_start_blocked(server, serve_at, &cases[i].serving);

		send_as(NICE(cases[i].caller), client, handle, 0);
		assume(NICE(0));
		finish_call(client);
		worker_join(looper);
	}
}

static void serve_without_the_right(struct endpoint *server, void *unused)
{
	CHECK_EQ(0, syscall(SYS_setresuid, ALICE, ALICE, ALICE));
	serve_at(server, &(int){ 0 });
}

PAIR_TEST(a_sleeping_server_gets_no_more_than_it_may_have)
{
	struct worker *looper;

	ASSERT_EQ(0, setrlimit(RLIMIT_NICE, &(struct rlimit){ 0, 0 }));
	looper = worker_start_blocked(server, serve_without_the_right, NULL);
	send_as(NICE(-10), client, handle, 0);
	finish_call(client);
	worker_join(looper);
}

static void wake_with_no_room(struct endpoint *server, void *unused)
{
	uint32_t word;
	struct binder_write_read request = { .read_buffer = address_of(&word), .read_size = 4 };

	command(server, BC_ENTER_LOOPER, NULL);
	CHECK_EQ(0, endpoint_ioctl(server, BINDER_WRITE_READ, &request));
	expect_priority(NICE(0));
}

PAIR_TEST(one_that_is_woken_and_does_not_take_the_call_keeps_its_own)
{
	struct worker *looper = worker_start_blocked(server, wake_with_no_room, NULL);

	send_as(NICE(-10), client, handle, 0);
	worker_join(looper);
}

static void serve_only(struct endpoint *server, void *code)
{
	command(server, BC_ENTER_LOOPER, NULL);
	CHECK_EQ(*(uint32_t *)code, expect_call(server).code);
	post_reply(server, NULL);
}

static void serve_only_without_the_right(struct endpoint *server, void *code)
{
	CHECK_EQ(0, syscall(SYS_setresuid, ALICE, ALICE, ALICE));
	serve_only(server, code);
}

/* The urgent call must not be left to the thread that was woken for the background one. */
static void wake_two_sleepers(void (*serve)(struct endpoint *server, void *code))
{
	static uint32_t background = 1, urgent = 2;
	struct endpoint *client = endpoint_open(), *other = endpoint_open();
	struct endpoint *server = endpoint_open();
	const uint32_t handle = introduce(client, server, SERVICE);
	const uint32_t others_handle = share_handle(other, client, handle);
	struct worker *second, *first;

	CHECK_EQ(0, syscall(SYS_sched_setaffinity, 0, sizeof(long), &(long){ 1 }));
	second = worker_start_blocked(server, serve, &urgent);
	first = worker_start_blocked(server, serve, &background);
	/* Neither runs until both calls are in, and then the one that was woken second. */
	CHECK_EQ(0, sched_setscheduler(second->tid, SCHED_FIFO, &(struct sched_param){ 1 }));
	assume(FIFO(2));
	CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, 19));
	send_transaction(client, handle, background, 0, NULL);
	CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, -10));
	send_transaction(other, others_handle, urgent, 0, NULL);
	worker_join(first);
	worker_join(second);
}

TEST(each_of_two_sleepers_gets_the_call_that_woke_it)
{
	wake_two_sleepers(serve_only);
}

TEST(even_if_they_may_not_change_their_nice_values)
{
	ASSERT_EQ(0, setrlimit(RLIMIT_NICE, &(struct rlimit){ 0, 0 }));
	wake_two_sleepers(serve_only_without_the_right);
}

TEST(a_boost_is_not_forked)
{
	struct peer child;

	serve_boosted(endpoint_open());
	child = peer_start(expect_no_boost, NULL);
	peer_join(&child);
}

TEST(a_boost_ends_with_a_reply_to_a_dead_caller)
{
	struct endpoint *client = endpoint_open(), *server = serve_boosted(client);

	close_and_wait(client);
	send_reply(server, NULL);
	expect_priority(NICE(0));
}

TEST(a_boost_ends_with_thread_exit)
{
	endpoint_exit_thread(serve_boosted(endpoint_open()));
	expect_priority(NICE(0));
}

TEST_HARNESS_MAIN
