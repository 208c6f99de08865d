// SPDX-License-Identifier: GPL-2.0
/* Deferred replies. The client asks for no extension. */
#include <sched.h>
#include <sys/resource.h>

#include "selftests/support/raw/extended.h"
#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

static void answer_deferred(struct endpoint *server, void *cookie)
{
	command(server, BC_BINDERY_RESUME, cookie);
	post_reply(server, NULL);
}

PAIR_TEST(one_thread_serves_on_and_another_answers)
{
	struct endpoint *other = endpoint_open();
	const uint32_t others_handle = share_handle(other, client, handle);
	uint64_t cookie;

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	cookie = defer_call(server);
	round_trip(other, others_handle, server);
	expect_nothing(client);

	worker_join(worker_start(server, answer_deferred, &cookie));
	finish_call(client);
	EXPECT_EQ(EINVAL, try_command(server, BC_BINDERY_RESUME, &cookie));
}

PAIR_TEST(each_misuse_is_refused_and_loses_nothing)
{
	struct endpoint *third = endpoint_open();
	const uint32_t onward = introduce(server, third, SERVICE);
	uint64_t cookie = 0;

	enable_extended_calls(server);
	EXPECT_EQ(EINVAL, try_command(server, BC_BINDERY_DEFER, &cookie));
	post_oneway(client, handle, 0, NULL);
	expect_call(server);
	EXPECT_EQ(EINVAL, try_command(server, BC_BINDERY_DEFER, &cookie));

	send_call(client, handle, NULL);
	cookie = defer_call(server);
	send_reply(server, NULL);
	expect_failure(server, BR_FAILED_REPLY, EPROTO, BINDERY_REASON_NO_CALL_TO_ANSWER);
	send_call(server, onward, NULL);
	EXPECT_EQ(EINVAL, try_command(server, BC_BINDERY_DEFER, &cookie));
	EXPECT_EQ(EINVAL, try_command(server, BC_BINDERY_RESUME, &cookie));
	serve_call(third);
	finish_call(server);

	answer_deferred(server, &cookie);
	finish_call(client);
}

PAIR_TEST(one_can_be_answered_in_the_middle_of_another)
{
	struct endpoint *other = endpoint_open();
	const uint32_t others_handle = share_handle(other, client, handle);
	uint64_t cookie;

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	cookie = defer_call(server);
	send_call(other, others_handle, NULL);
	expect_call(server);

	answer_deferred(server, &cookie);
	finish_call(client);
	expect_nothing(other);
	post_reply(server, NULL);
	finish_call(other);
}

PAIR_TEST(a_resumed_call_nests_again)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	command_cookie(server, BC_BINDERY_RESUME, defer_call(server));
	send_call(server, callback, NULL);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	serve_call(client);
	finish_call(server);
	post_reply(server, NULL);
	expect_return(client, BR_REPLY);
}

PAIR_TEST(it_outlives_its_thread_but_not_its_process)
{
	enable_extended_calls(server);
	send_call(client, handle, NULL);
	defer_call(server);
	endpoint_exit_thread(server);
	expect_nothing(client);
	endpoint_close(server);
	expect_no_reply(client, BR_DEAD_REPLY);
}

FOREIGN_PAIR_TEST(it_stands_in_the_way_of_a_freeze)
{
	uint64_t cookie;

	enable_extended_calls(server);
	send_call(client, handle, NULL);
	cookie = defer_call(server);
	EXPECT_EQ(EAGAIN, try_freeze(broker(), server->pid, true, 0));
	answer_deferred(server, &cookie);
	freeze(server);
}

TEST(the_priority_is_given_back_when_the_call_is_put_aside)
{
	struct endpoint *client = endpoint_open(), *server = endpoint_open();
	const uint32_t realtime = SCHED_FIFO << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT | 10;
	const uint32_t handle = introduce_with_flags(client, server, SERVICE, realtime);
	uint64_t cookie = 0;

	enable_extended_calls(server);
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, 7));
	send_call(client, handle, NULL);
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, 0));
	expect_call(server);
	EXPECT_EQ(CAN_LEND_REAL_TIME ? SCHED_FIFO : SCHED_OTHER,
		  sched_getscheduler(0) & ~SCHED_RESET_ON_FORK);
	command(server, BC_BINDERY_DEFER, &cookie);
	EXPECT_EQ(SCHED_OTHER, sched_getscheduler(0));
	EXPECT_EQ(0, getpriority(PRIO_PROCESS, 0));

	/* Whoever answers had nothing from the call, and keeps what it has. */
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, 3));
	answer_deferred(server, &cookie);
	EXPECT_EQ(3, getpriority(PRIO_PROCESS, 0));
}

TEST_HARNESS_MAIN
