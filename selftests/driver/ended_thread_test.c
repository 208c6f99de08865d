// SPDX-License-Identifier: GPL-2.0
/* Threads whose tasks end without BINDER_THREAD_EXIT. A worker is one. */
#include "selftests/support/test.h"

#define SHORT_LIVED 600
#define BUCKETS 64

static void take_call(struct endpoint *server, void *unused)
{
	command(server, BC_ENTER_LOOPER, NULL);
	expect_call(server);
}

PAIR_TEST(the_caller_is_not_left_waiting)
{
	send_call(client, handle, NULL);
	worker_join(worker_start(server, take_call, NULL));
	expect_return(client, BR_TRANSACTION_COMPLETE);
	expect_return(client, BR_DEAD_REPLY);
	round_trip(client, handle, server);
}

static void take_call_and_exit(const struct peer *parent, void *server)
{
	take_call(server, NULL);
}

FOREIGN_PAIR_TEST(nor_if_the_opener_has_gone_and_the_file_stays_open)
{
	struct peer child;

	send_call(client, handle, NULL);
	child = peer_start(take_call_and_exit, server);
	peer_join(&child);
	expect_no_reply(client, BR_DEAD_REPLY);
	expect_error_record(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
}

/* As for a process that is killed while the reaper is among its threads. */
FOREIGN_PAIR_TEST(the_reason_does_not_wait_for_the_reaper)
{
	send_call(client, handle, NULL);
	take_call(server, NULL);
	endpoint_exit_thread(server);
	expect_no_reply(client, BR_DEAD_REPLY);
	expect_error_record(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
}

static void send_callback(struct endpoint *client, void *handle)
{
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, CALLBACK);
	send_transaction(client, *(const uint32_t *)handle, 0, TF_ONE_WAY, &parcel);
}

PAIR_TEST(the_next_sender_of_an_object_hears_what_the_first_never_read)
{
	worker_join(worker_start(client, send_callback, &handle));
	send_callback(client, &handle);
	expect_held(client, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
}

/* As if the reaper had come in between. */
PAIR_TEST(also_once_the_first_has_been_cleared_away)
{
	send_callback(client, &handle);
	endpoint_exit_thread(client);
	send_callback(client, &handle);
	expect_held(client, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
}

PAIR_TEST(without_another_sender_the_process_hears_it)
{
	worker_join(worker_start(client, send_callback, &handle));
	expect_held(client, CALLBACK);
}

static void call_and_end(struct endpoint *client, void *handle)
{
	send_call(client, *(const uint32_t *)handle, NULL);
}

PAIR_TEST(an_unread_reply_is_freed)
{
	const struct tracer tracer = tracer_open();
	struct parcel parcel = { 0 };

	worker_join(worker_start(client, call_and_end, &handle));
	expect_call(server);
	parcel_add_fd(&parcel, tracer.fd);
	post_reply(server, &parcel);
	close(tracer.fd);
	WAIT_UNTIL(!tracer_is_held(&tracer));
}

static long count_threads(void)
{
	static char state[1 << 16];
	char path[64];
	long count = 0;

	snprintf(path, sizeof(path), "/sys/kernel/debug/binder/proc/%d", getpid());
	read_file(path, state, sizeof(state));
	for (const char *line = state; (line = strstr(line, "\n  thread ")); line++)
		count++;
	return count;
}

TEST(they_do_not_pile_up_and_soon_none_is_left)
{
	struct endpoint *endpoint = endpoint_open();

	expect_nothing(endpoint);
	for (int i = 0; i < SHORT_LIVED; i++) {
		worker_join(worker_start(endpoint, find_nothing, NULL));
		if (i % 50 == 0)
			ASSERT_LE(count_threads(), 2 * BUCKETS);
	}
	WAIT_UNTIL(count_threads() == 1);
}

TEST_HARNESS_MAIN
