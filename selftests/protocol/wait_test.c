// SPDX-License-Identifier: GPL-2.0
/* Waiting for work: O_NONBLOCK, poll and epoll, signals and flush. */
#include <poll.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/syscall.h>

#include "selftests/support/test.h"

static void expect_empty_read(struct endpoint *endpoint)
{
	CHECK_EQ(0, read_returns(endpoint));
	CHECK_EQ(sizeof(uint32_t), endpoint->returns_size);
	CHECK_EQ(0, memcmp(&(uint32_t){ BR_NOOP }, endpoint->returns, sizeof(uint32_t)));
	endpoint->returns_taken = endpoint->returns_size;
}

TEST(a_threads_first_ioctl_never_waits)
{
	struct endpoint *endpoint = endpoint_open();

	endpoint_set_blocking(endpoint, true);
	expect_empty_read(endpoint);
	endpoint_set_blocking(endpoint, false);
	ASSERT_EQ(EAGAIN, read_returns(endpoint));
	ASSERT_EQ(0, endpoint->returns_size);
}

PAIR_TEST(poll_follows_the_queue)
{
	struct pollfd all = { .fd = server->fd, .events = POLLIN | POLLOUT | POLLPRI };

	ASSERT_EQ(0, poll(&all, 1, 0));
	send_call(client, handle, NULL);
	ASSERT_FALSE(is_readable(client));
	ASSERT_EQ(1, poll(&all, 1, 0));
	ASSERT_EQ(POLLIN, all.revents);
	expect_call(server);
	ASSERT_FALSE(is_readable(server));
	send_reply(server, NULL);
	ASSERT_TRUE(is_readable(server));
	ASSERT_TRUE(is_readable(client));
	finish_call(client);
	ASSERT_FALSE(is_readable(client));
}

static void find_unreadable(struct endpoint *endpoint, void *unused)
{
	command(endpoint, BC_ENTER_LOOPER, NULL);
	CHECK(!is_readable(endpoint));
}

PAIR_TEST(poll_shows_only_what_this_thread_can_read)
{
	struct endpoint *second = endpoint_open();
	const uint32_t second_handle = share_handle(second, client, handle);

	send_call(client, handle, NULL);
	expect_call(server);
	send_call(second, second_handle, NULL);
	ASSERT_FALSE(is_readable(server));
	post_reply(server, NULL);
	ASSERT_TRUE(is_readable(server));
	worker_join(worker_start(client, find_unreadable, NULL));
}

static void serve_from_epoll(struct endpoint *server, void *unused)
{
	struct epoll_event event;
	int epoll;

	command(server, BC_ENTER_LOOPER, NULL);
	epoll = watch_with_epoll(server, EPOLLIN);
	for (int i = 0; i < 3; i++) {
		CHECK_EQ(1, epoll_pwait(epoll, &event, 1, -1, NULL));
		CHECK_EQ(EPOLLIN, event.events);
		serve_call(server);
	}
}

PAIR_TEST(a_call_wakes_epoll)
{
	struct worker *looper = worker_start(server, serve_from_epoll, NULL);

	for (int i = 0; i < 3; i++) {
		wait_until_asleep(looper->tid, SYS_epoll_pwait);
		send_call(client, handle, NULL);
		finish_call(client);
	}
	worker_join(looper);
}

PAIR_TEST(each_arrival_is_an_edge)
{
	const uint32_t other = introduce(client, server, SERVICE + 1);
	const int epoll = watch_with_epoll(server, EPOLLIN | EPOLLET);
	struct epoll_event event;

	ASSERT_EQ(0, epoll_wait(epoll, &event, 1, 0));
	post_oneway(client, handle, 0, NULL);
	ASSERT_EQ(1, epoll_wait(epoll, &event, 1, 0));
	ASSERT_EQ(0, epoll_wait(epoll, &event, 1, 0));
	post_oneway(client, other, 0, NULL);
	ASSERT_EQ(1, epoll_wait(epoll, &event, 1, 0));
}

PAIR_TEST(replies_and_deaths_reach_epoll)
{
	const int epoll = watch_with_epoll(client, EPOLLIN);
	struct epoll_event event;

	command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, handle, 1);
	send_call(client, handle, NULL);
	ASSERT_EQ(0, epoll_wait(epoll, &event, 1, 0));
	serve_call(server);
	ASSERT_EQ(1, epoll_wait(epoll, &event, 1, 0));
	finish_call(client);
	ASSERT_EQ(0, epoll_wait(epoll, &event, 1, 0));
	close_and_wait(server);
	ASSERT_EQ(1, epoll_wait(epoll, &event, 1, 0));
	expect_cookie(client, BR_DEAD_BINDER, 1);
}

static void ignore_signal(int number)
{
}

/* SA_RESTART makes no difference: the caller must see how much was written. */
static void interrupt(const struct worker *worker)
{
	const struct sigaction action = { .sa_handler = ignore_signal, .sa_flags = SA_RESTART };

	CHECK_EQ(0, sigaction(SIGUSR1, &action, NULL));
	CHECK_EQ(0, pthread_kill(worker->thread, SIGUSR1));
}

struct interrupted_call {
	uint32_t handle;
	atomic_bool interrupted;
};

static void call_through_a_signal(struct endpoint *client, void *argument)
{
	struct interrupted_call *call = argument;
	const struct binder_transaction_data_sg sg = parcel_transaction(NULL, call->handle, 0, 0);
	struct commands commands = { 0 };
	struct binder_write_read io = {
		.write_buffer = address_of(commands.bytes),
		.read_size = sizeof(client->returns),
		.read_buffer = address_of(client->returns),
	};

	command(client, BC_ENTER_LOOPER, NULL);
	commands_add(&commands, BC_TRANSACTION, &sg);
	io.write_size = commands.size;
	CHECK_EQ(EINTR, endpoint_ioctl(client, BINDER_WRITE_READ, &io));
	CHECK_EQ(commands.size, io.write_consumed);
	CHECK_EQ(0, io.read_consumed);
	call->interrupted = true;

	CHECK_EQ(0, endpoint_ioctl(client, BINDER_WRITE_READ, &io));
	client->returns_size = io.read_consumed;
	finish_call(client);
}

PAIR_TEST(a_signal_interrupts_a_call_without_losing_or_repeating_it)
{
	struct interrupted_call call = { .handle = handle };
	struct worker *caller = worker_start_blocked(client, call_through_a_signal, &call);

	interrupt(caller);
	WAIT_UNTIL(call.interrupted);
	serve_call(server);
	worker_join(caller);
	expect_nothing(server);
}

static void be_interrupted(struct endpoint *server, void *unused)
{
	command(server, BC_ENTER_LOOPER, NULL);
	CHECK_EQ(EINTR, read_returns(server));
}

PAIR_TEST(an_interrupted_looper_is_given_no_more_work)
{
	struct worker *looper = worker_start_blocked(server, be_interrupted, NULL);

	interrupt(looper);
	worker_join(looper);
	round_trip(client, handle, server);
}

static void be_flushed(struct endpoint *server, void *unused)
{
	command(server, BC_ENTER_LOOPER, NULL);
	expect_empty_read(server);
}

PAIR_TEST(closing_any_descriptor_wakes_every_reader)
{
	struct worker *first = worker_start_blocked(server, be_flushed, NULL);
	struct worker *second = worker_start_blocked(server, be_flushed, NULL);

	ASSERT_EQ(0, close(dup(server->fd)));
	worker_join(first);
	worker_join(second);
	round_trip(client, handle, server);
}

PAIR_TEST(a_flush_ends_the_next_read_once_and_keeps_the_call)
{
	send_call(client, handle, NULL);
	ASSERT_EQ(0, close(dup(client->fd)));
	if (on_bindery())
		CHECK(is_readable(client));
	WAIT_UNTIL(is_readable(client));
	expect_return(client, BR_TRANSACTION_COMPLETE);
	ASSERT_EQ(EAGAIN, read_returns(client));
	serve_call(server);
	expect_return(client, BR_REPLY);
}

TEST_HARNESS_MAIN
