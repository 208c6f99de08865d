// SPDX-License-Identifier: GPL-2.0
/* A peer that sends too much, or reads or answers too little, loses only its own session. */
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>

#include "raw.h"
#include "selftests/support/harness.h"

SOCKET_TEST(flood_of_oneway_calls_out_of_order_ends_its_session)
{
	int fd, bystander;

	start_root_actor();
	fd = raw_open(1);
	bystander = raw_open(1);
	for (uint32_t number = 1; number <= 10000; number++)
		CHECK(send_request(fd, BND_FLAG_ONEWAY, number, hold, NO_WORDS, 0));
	check_alive(fd);
	send_request(fd, BND_FLAG_ONEWAY, 10001, hold, NO_WORDS, 0);
	raw_expect_hang_up(fd);
	check_alive(bystander);
}

static bnd_status reply_much(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static const char zeroes[600000];

	post(ENTERED);
	return bnd_write_raw(reply, zeroes, sizeof(zeroes));
}

static void serve_on_one_thread(void)
{
	become_server();
	OK(bnd_context_become_manager(NULL, actor_new()));
	post(READY);
	OK(bnd_pool_join(NULL));
}

SOCKET_TEST(peer_that_never_reads_holds_no_thread_and_is_dropped_at_64_mib)
{
	int fd, bystander, calls = 0;

	spawn(serve_on_one_thread);
	AWAIT(READY);
	fd = raw_open(1);
	bystander = raw_open(1);
	while (send_request(fd, 0, 0, reply_much, NO_WORDS, 0)) {
		CHECK(++calls < 200);
		/* Once the thread is free, it has replied, and the next call is not out of turn. */
		AWAIT(ENTERED);
		check_alive(bystander);
	}
	CHECK(calls >= 112);
	check_alive(bystander);
}

SOCKET_TEST(peer_that_stops_reading_raises_no_sigpipe)
{
	int fd, bystander;

	CHECK(signal(SIGPIPE, SIG_DFL) != SIG_ERR);
	start_root_actor();
	fd = raw_open(1);
	bystander = raw_open(1);
	CHECK_EQ(0, shutdown(fd, SHUT_RD));
	WAIT_UNTIL(!send_request(fd, 0, 0, make_actor, NO_WORDS, 0));
	check_alive(bystander);
}

static bnd_status do_nothing(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return BND_OK;
}

/* Oneway calls from @first on. Each weighs a little over 128 KiB, for its descriptor. */
static void send_heavy(int fd, uint32_t first, uint32_t count)
{
	const struct words parcel = raw_request(do_nothing, NO_WORDS);

	for (uint32_t number = first; number < first + count; number++) {
		const struct words call =
			raw_call(0, RUN_HANDLER, BND_FLAG_ONEWAY, number, &parcel, 0);

		CHECK(raw_send(fd, &call, STDERR_FILENO));
	}
}

/* They never run, since number 0 does not come. */
static int open_with_parked(uint32_t count)
{
	const int fd = raw_open(1);

	send_heavy(fd, 1, count);
	check_alive(fd);
	return fd;
}

SOCKET_TEST(session_with_too_much_waiting_ends)
{
	const pid_t server = start_root_actor();
	const int bystander = raw_open(1), fds = count_fds(server), fd = open_with_parked(507);

	send_heavy(fd, 508, 1);
	raw_expect_hang_up(fd);
	check_alive(bystander);
	CHECK_EQ(fds, count_fds(server));
}

/* It has room for 2,031 such calls. */
SOCKET_TEST(heaviest_session_goes_when_the_listener_has_too_much_waiting)
{
	const pid_t server = start_root_actor();
	const int bystander = raw_open(1), fds = count_fds(server), gone = raw_open(1);
	int heaviest, others[5];

	/* One that has hung up still counts, for as long as its calls wait behind a slow one. */
	CHECK(send_request(gone, BND_FLAG_ONEWAY, 0, hold, NO_WORDS, 0));
	AWAIT(ENTERED);
	send_heavy(gone, 1, 20);
	send_heavy(gone, 22, 480);
	check_alive(gone);
	close(gone);
	WAIT_UNTIL(count_fds(server) == fds + 500);

	heaviest = open_with_parked(450);
	for (int i = 0; i < 3; i++)
		others[i] = open_with_parked(400);
	CHECK_EQ(fds + 4 + 450 + 3 * 400, count_fds(server));
	others[3] = open_with_parked(300);
	check_alive(heaviest);
	others[4] = open_with_parked(100);
	raw_expect_hang_up(heaviest);
	post(PROCEED);
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		check_alive(others[i]);
		close(others[i]);
	}
	check_alive(bystander);
	WAIT_UNTIL(count_fds(server) == fds);
}

/* It may have inherited some beyond its limit. */
static int count_free_fds(pid_t pid)
{
	char path[48];
	int count = 0;

	for (int fd = 0; fd < FEW_FDS; fd++) {
		snprintf(path, sizeof(path), "/proc/%d/fd/%d", pid, fd);
		count += access(path, F_OK) != 0;
	}
	return count;
}

SOCKET_TEST(waiting_descriptors_keep_neither_a_call_nor_a_newcomer_out_for_long)
{
	const pid_t server = start_with_few_fds(start_root_actor);
	const struct words ping = raw_call(0, BND_PING_TRANSACTION, 0, 0, WORDS(2, 0, 0), 1);
	const int bystander = open_with_parked(3);

	for (int is_newcomer = 0; is_newcomer < 2; is_newcomer++) {
		const int fd = raw_open(1);

		send_heavy(fd, 1, count_free_fds(server));
		check_alive(fd);
		if (is_newcomer) {
			check_alive(raw_open(1));
		} else {
			CHECK(raw_send(bystander, &ping, STDERR_FILENO));
			CHECK_STATUS(BND_BAD_VALUE, raw_await_reply(bystander).at[0]);
		}
		raw_expect_hang_up(fd);
		CHECK(raw_send(bystander, &ping, STDERR_FILENO));
		CHECK_EQ(BND_OK, raw_await_reply(bystander).at[0]);
	}
}

SOCKET_TEST(filling_listener_holds_fast_senders_back_sooner)
{
	const pid_t server = start_root_actor();
	const int sender = raw_open(1), bystander = raw_open(1);
	int fds;

	for (int i = 0; i < 3; i++)
		open_with_parked(400);
	fds = count_fds(server);
	CHECK(send_request(sender, BND_FLAG_ONEWAY, 0, hold, NO_WORDS, 0));
	AWAIT(ENTERED);
	send_heavy(sender, 1, 20);
	CHECK(send_request(sender, BND_FLAG_ONEWAY, 21, hold, NO_WORDS, 0));
	WAIT_UNTIL(count_fds(server) > fds);
	check_alive(bystander);
	CHECK_EQ(fds + 1, count_fds(server));
	post(PROCEED);
	AWAIT(ENTERED);
}

/* A ping that is parked, and so keeps the @count objects that it lists. */
static void park_objects(int fd, uint32_t number, uint32_t first, uint32_t count)
{
	static uint32_t words[14 + 4 * 25000] = {
		RAW_TRANSACT, [4] = RAW_OF_SERVER, [6] = BND_PING_TRANSACTION, BND_FLAG_ONEWAY
	};
	const size_t size = (14 + 4 * (size_t)count) * 4;
	uint32_t *object = &words[14], *offsets = object + 3 * (size_t)count;

	words[1] = size - 16;
	words[8] = number;
	words[10] = 12 * count;
	for (uint32_t i = 0; i < count; i++, object += 3) {
		memcpy(object, (uint32_t[]){ 1, RAW_OF_CLIENT, first + i }, 12);
		offsets[i] = 12 * i;
	}
	CHECK_EQ(size, send(fd, words, size, MSG_NOSIGNAL));
}

SOCKET_TEST(peer_that_sends_too_many_objects_ends)
{
	int fd, bystander;

	start_root_actor();
	fd = raw_open(2);
	bystander = raw_open(2);
	for (uint32_t i = 0; i < 4; i++)
		park_objects(fd, 1 + i, 25000 * i, 25000);
	check_alive(fd);
	park_objects(fd, 5, 100000, 1);
	raw_expect_hang_up(fd);
	check_alive(bystander);
}

#define OWN_OBJECT WORDS(1, RAW_OF_CLIENT, 7, 0x0c)

static void await_ping(int fd)
{
	const struct words body = raw_await(fd, RAW_TRANSACT);

	CHECK_EQ(BND_PING_TRANSACTION, body.at[2]);
}

static bnd_status ping_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *caller = take_binder(data);

	CHECK_STATUS(BND_DEAD_OBJECT, bnd_ping(caller));
	post(DONE);
	return BND_OK;
}

SOCKET_TEST(peer_that_nests_too_deeply_ends)
{
	int fd, bystander;

	start_root_actor();
	fd = raw_open(1);
	bystander = raw_open(1);
	for (int depth = 0; depth < 128; depth += 2) {
		CHECK(send_request(fd, 0, 0, ping_back, OWN_OBJECT, 0));
		await_ping(fd);
	}
	check_alive(bystander);
	CHECK(send_request(fd, 0, 0, ping_back, OWN_OBJECT, 0));
	raw_expect_hang_up(fd);
	WAIT_UNTIL(posted(DONE) == 64);
	check_alive(bystander);
}

static bnd_status give_up_on_caller(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *caller = take_binder(data);
	bnd_status status;

	do {
		BND_DEADLINE(10);

		status = bnd_ping(caller);
	} while (bnd_error_cause(status) == BND_CAUSE_NOT_DELIVERED);
	CHECK_FAILURE(BND_TIMED_OUT, BND_CAUSE_DELIVERY_UNKNOWN, "timed out", status);
	post(DONE);
	return BND_OK;
}

/* There are more of them than the server has threads. */
SOCKET_TEST(calls_that_were_given_up_hold_only_the_silent_peers_connections)
{
	const pid_t server = start_root_actor();
	const int bystander = raw_open(1), fds = count_fds(server);
	int silent[8];

	for (size_t i = 0; i < ARRAY_SIZE(silent); i++) {
		silent[i] = raw_open(1);
		CHECK(send_request(silent[i], 0, 0, give_up_on_caller, OWN_OBJECT, 0));
		await_ping(silent[i]);
		AWAIT(DONE);
	}
	check_alive(bystander);
	for (size_t i = 0; i < ARRAY_SIZE(silent); i++)
		close(silent[i]);
	WAIT_UNTIL(count_fds(server) == fds);
}

TEST_HARNESS_MAIN
