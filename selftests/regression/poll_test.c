// SPDX-License-Identifier: GPL-2.0
/* Wait queues that outlive their thread, and wake-ups that must not be missed. */
#include <sys/epoll.h>

#include "selftests/support/test.h"

static int count_events(int epoll)
{
	struct epoll_event event;

	return epoll_wait(epoll, &event, 1, 0);
}

PAIR_TEST(a_thread_exits_while_registered_with_epoll)
{
	for (int round = 0; round < 4; round++) {
		const int epoll = watch_with_epoll(server, EPOLLIN);

		endpoint_exit_thread(server);
		round_trip(client, handle, server);
		if (round % 2)
			CHECK_EQ(0, epoll_ctl(epoll, EPOLL_CTL_DEL, server->fd, NULL));
		close(epoll);
	}
}

PAIR_TEST(epoll_outlives_the_thread_and_the_file)
{
	const int epoll = watch_with_epoll(server, EPOLLIN);

	endpoint_exit_thread(server);
	close_and_wait(server);
	ASSERT_EQ(0, count_events(epoll));
	ASSERT_EQ(0, close(epoll));
}

PAIR_TEST(a_write_without_a_read_wakes_the_writers_epoll)
{
	const int epoll = watch_with_epoll(client, EPOLLIN);

	ASSERT_EQ(0, count_events(epoll));
	send_transaction(client, handle, 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(1, count_events(epoll));
	expect_return(client, BR_TRANSACTION_COMPLETE);
	ASSERT_EQ(0, count_events(epoll));

	send_call(client, 77, NULL);
	ASSERT_EQ(1, count_events(epoll));
	expect_return(client, BR_FAILED_REPLY);
	ASSERT_EQ(0, count_events(epoll));

	command(client, BC_ENTER_LOOPER, NULL);
	play_watch_script(&death_watch, "rc", client, handle, server);
	ASSERT_EQ(1, count_events(epoll));
}

PAIR_TEST(freeing_a_oneway_call_wakes_epoll_for_the_next)
{
	const int epoll = watch_with_epoll(server, EPOLLIN);
	struct binder_transaction_data call;

	post_oneway(client, handle, 0, NULL);
	post_oneway(client, handle, 0, NULL);
	call = expect_call(server);
	ASSERT_EQ(0, count_events(epoll));
	free_buffer(server, &call);
	ASSERT_EQ(1, count_events(epoll));
}

PAIR_TEST(work_that_came_during_a_call_wakes_epoll_after_it)
{
	const int epoll = watch_with_epoll(server, EPOLLIN);

	send_call(client, handle, NULL);
	expect_call(server);
	post_oneway(client, handle, 0, NULL);
	ASSERT_EQ(0, count_events(epoll));
	post_reply(server, NULL);
	ASSERT_EQ(1, count_events(epoll));
}

TEST_HARNESS_MAIN
