// SPDX-License-Identifier: GPL-2.0
/* The thread pool: who is woken, and when the driver asks for another thread. */
#include "selftests/support/test.h"

static void set_max_threads(const struct endpoint *server, uint32_t count)
{
	CHECK_EQ(0, endpoint_ioctl(server, BINDER_SET_MAX_THREADS, &count));
}

/* Makes the server read one call, and says whether a request for a thread came before it. */
static bool is_asked_to_spawn(struct endpoint *client, uint32_t handle, struct endpoint *server)
{
	struct binder_return first;
	bool asked;

	post_oneway(client, handle, 0, NULL);
	first = next_return(server);
	asked = first.code == BR_SPAWN_LOOPER;
	if (asked)
		first = next_return(server);
	CHECK_EQ(BR_TRANSACTION, first.code);
	free_buffer(server, &first.transaction);
	return asked;
}

static void run_command(struct endpoint *server, void *code)
{
	command(server, *(const uint32_t *)code, NULL);
}

static void command_from_new_thread(const struct endpoint *server, uint32_t code)
{
	worker_join(worker_start(server, run_command, &code));
}

PAIR_TEST(no_thread_is_asked_for_by_default)
{
	command(server, BC_ENTER_LOOPER, NULL);
	ASSERT_FALSE(is_asked_to_spawn(client, handle, server));
}

PAIR_TEST(only_a_looper_is_asked)
{
	set_max_threads(server, 1);
	ASSERT_FALSE(is_asked_to_spawn(client, handle, server));
	command(server, BC_ENTER_LOOPER, NULL);
	ASSERT_TRUE(is_asked_to_spawn(client, handle, server));
}

PAIR_TEST(a_read_that_faults_loses_no_request)
{
	struct binder_write_read io = { .read_size = 256,
					.read_buffer = address_of(before_a_hole(16)) };

	set_max_threads(server, 1);
	command(server, BC_ENTER_LOOPER, NULL);
	send_call(client, handle, NULL);
	ASSERT_EQ(EFAULT, endpoint_ioctl(server, BINDER_WRITE_READ, &io));
	expect_no_reply(client, BR_FAILED_REPLY);
	ASSERT_TRUE(is_asked_to_spawn(client, handle, server));
}

PAIR_TEST(threads_are_asked_for_one_at_a_time_up_to_the_maximum)
{
	set_max_threads(server, 2);
	command(server, BC_ENTER_LOOPER, NULL);
	for (int i = 0; i < 2; i++) {
		ASSERT_TRUE(is_asked_to_spawn(client, handle, server));
		ASSERT_FALSE(is_asked_to_spawn(client, handle, server));
		command_from_new_thread(server, BC_REGISTER_LOOPER);
	}
	ASSERT_FALSE(is_asked_to_spawn(client, handle, server));
	set_max_threads(server, 3);
	ASSERT_TRUE(is_asked_to_spawn(client, handle, server));
}

PAIR_TEST(threads_that_were_not_asked_for_do_not_count)
{
	set_max_threads(server, 2);
	command_from_new_thread(server, BC_REGISTER_LOOPER);
	command_from_new_thread(server, BC_REGISTER_LOOPER);
	command(server, BC_ENTER_LOOPER, NULL);
	ASSERT_TRUE(is_asked_to_spawn(client, handle, server));
	command_from_new_thread(server, BC_ENTER_LOOPER);
	command(server, BC_REGISTER_LOOPER, NULL);
	ASSERT_FALSE(is_asked_to_spawn(client, handle, server));
}

PAIR_TEST(looper_commands_in_any_order_leave_a_thread_usable)
{
	static const uint32_t codes[] = { BC_EXIT_LOOPER,  BC_REGISTER_LOOPER, BC_ENTER_LOOPER,
					  BC_ENTER_LOOPER, BC_REGISTER_LOOPER, BC_EXIT_LOOPER };

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		command(server, codes[i], NULL);
		round_trip(client, handle, server);
	}
}

struct pool {
	atomic_int calls;
	atomic_int requests;
};

static void take_one_call(struct endpoint *server, void *argument)
{
	struct pool *pool = argument;
	uint32_t code;

	command(server, BC_ENTER_LOOPER, NULL);
	while ((code = next_return(server).code) == BR_SPAWN_LOOPER)
		pool->requests++;
	CHECK_EQ(BR_TRANSACTION, code);
	pool->calls++;
}

PAIR_TEST(each_call_wakes_one_looper_and_the_last_asks_for_more)
{
	struct worker *loopers[3];
	struct pool pool = { 0 };
	uint32_t handles[3];

	for (int i = 0; i < 3; i++)
		handles[i] = introduce(client, server, SERVICE + 1 + i);
	for (int i = 0; i < 3; i++)
		loopers[i] = worker_start_blocked(server, take_one_call, &pool);
	set_max_threads(server, 8);
	for (int i = 0; i < 3; i++) {
		ASSERT_EQ(0, (int)pool.requests);
		post_oneway(client, handles[i], 0, NULL);
		WAIT_UNTIL(pool.calls == i + 1);
	}
	for (int i = 0; i < 3; i++)
		worker_join(loopers[i]);
	ASSERT_EQ(1, (int)pool.requests);
}

PAIR_TEST(a_burst_wakes_as_many_loopers_as_it_needs)
{
	struct worker *loopers[4];

	for (size_t i = 0; i < ARRAY_SIZE(loopers); i++)
		loopers[i] = worker_start_blocked(server, serve_one_call, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(loopers); i++)
		post_oneway(client, handle, 0, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(loopers); i++)
		worker_join(loopers[i]);
}

static void hear_of_release(struct endpoint *server, void *unused)
{
	command(server, BC_ENTER_LOOPER, NULL);
	expect_released(server, SERVICE);
}

PAIR_TEST(a_release_wakes_a_looper)
{
	struct worker *looper = worker_start_blocked(server, hear_of_release, NULL);

	endpoint_close(client);
	worker_join(looper);
}

TEST_HARNESS_MAIN
