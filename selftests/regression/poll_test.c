// SPDX-License-Identifier: GPL-2.0
/* Wait queues that outlive their thread, and wake-ups that must not be missed. */
#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/resource.h>

#include "selftests/support/test.h"

#define CALLS 50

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

static long count_sleeps(void)
{
	struct rusage usage;

	CHECK_EQ(0, getrusage(RUSAGE_THREAD, &usage));
	return usage.ru_nvcsw;
}

static void idle_in_poll(struct endpoint *endpoint, void *stop)
{
	struct pollfd fds[] = { { endpoint->fd, POLLIN, 0 }, { *(const int *)stop, POLLIN, 0 } };
	long before;

	expect_nothing(endpoint);
	before = count_sleeps();
	CHECK_EQ(1, ppoll(fds, 2, NULL, NULL));
	CHECK(count_sleeps() - before < CALLS / 2);
}

PAIR_TEST(a_threads_own_work_wakes_no_other_poller)
{
	int stop = eventfd(0, EFD_CLOEXEC);
	struct worker *idler = worker_start(client, idle_in_poll, &stop);

	watch_with_epoll(client, EPOLLIN);
	WAIT_UNTIL(idler->tid);
	for (int i = 0; i < CALLS; i++) {
		WAIT_UNTIL(is_asleep(idler->tid));
		round_trip(client, handle, server);
	}
	ASSERT_EQ(0, eventfd_write(stop, 1));
	worker_join(idler);
}

static void poll_for_reply(struct endpoint *client, void *handle)
{
	struct pollfd own = { client->fd, POLLIN, 0 };
	long before;

	expect_nothing(client);
	send_call(client, *(const uint32_t *)handle, NULL);
	before = count_sleeps();
	CHECK_EQ(1, ppoll(&own, 1, NULL, NULL));
	CHECK(count_sleeps() - before < CALLS / 2);
	finish_call(client);
}

PAIR_TEST(incoming_calls_wake_no_thread_that_polls_for_a_reply)
{
	struct endpoint *other = endpoint_open();
	const uint32_t callback = introduce(other, client, CALLBACK);
	struct worker *caller = worker_start(client, poll_for_reply, &handle);

	expect_call(server);
	for (int i = 0; i < CALLS; i++) {
		WAIT_UNTIL(is_asleep(caller->tid));
		round_trip(other, callback, client);
	}
	post_reply(server, NULL);
	worker_join(caller);
}

static void register_and_exit(struct endpoint *endpoint, void *epoll)
{
	expect_nothing(endpoint);
	*(int *)epoll = watch_with_epoll(endpoint, EPOLLIN);
	endpoint_exit_thread(endpoint);
}

/* The in-tree driver takes an epoll set off the queue of a thread that exits. */
PAIR_TEST(an_epoll_set_serves_the_threads_that_come_after_its_own)
{
	int epoll;

	worker_join(worker_start(server, register_and_exit, &epoll));
	ASSERT_EQ(0, count_events(epoll));
	send_call(client, handle, NULL);
	ASSERT_EQ(BY_DRIVER(1, 0), count_events(epoll));
}

TEST_HARNESS_MAIN
