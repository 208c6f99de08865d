// SPDX-License-Identifier: GPL-2.0
/* The bytes of each version, and what becomes of a peer that sends others, or none. */
#include <netinet/in.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/timerfd.h>

#include "raw.h"
#include "selftests/support/harness.h"

#define HANDLER_SIZE sizeof(handler_fn *)
#define ASK(question) WORDS(RAW_TRANSACT, 40, 0, 0, 0, 0, question, 0, 0, 0, 0, 0, 0, 0)

/* The library's monotonic clock runs 100 times too fast once this is set. */
static bool is_hurried;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
int __real_clock_gettime(clockid_t clock, struct timespec *now);
int __wrap_clock_gettime(clockid_t clock, struct timespec *now);
int __real_timerfd_settime(int fd, int flags, const struct itimerspec *when,
			   struct itimerspec *old);
int __wrap_timerfd_settime(int fd, int flags, const struct itimerspec *when,
			   struct itimerspec *old);

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
	const int result = __real_clock_gettime(clock, now);

	if (is_hurried && clock == CLOCK_MONOTONIC)
		*now = (struct timespec){ now->tv_sec * 100 + now->tv_nsec / 10000000, 0 };
	return result;
}

int __wrap_timerfd_settime(int fd, int flags, const struct itimerspec *when, struct itimerspec *old)
{
	const struct itimerspec real = { .it_value = { when->it_value.tv_sec / 100,
						       when->it_value.tv_sec % 100 * 10000000 } };

	return __real_timerfd_settime(fd, flags, is_hurried ? &real : when, old);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static bnd_status echo_token(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	OK(bnd_read_token(data, "I"));
	bnd_write_token(reply, "I");
	return bnd_write_binder(reply, NULL);
}

SOCKET_TEST(call_is_answered_by_a_return_and_a_reply)
{
	start_root_actor();
	for (uint32_t version = 0; version <= 2; version++) {
		const int fd = raw_open(version);

		send_request(fd, 0, 0, echo_token, WORDS(1, 'I'), 0);
		RAW_EXPECT(fd, RAW_DEC_STRONG, 16, 0, 0, RAW_OF_SERVER, 0, 1, 0);
		if (version)
			RAW_EXPECT(fd, RAW_REPLY, 36, 0, 0, 0, 16, 0, 0, 0, 1, 'I', 0, 0);
		else
			RAW_EXPECT(fd, RAW_REPLY, 20, 0, 0, 0, 1, 'I', 0, 0);
	}
}

SOCKET_TEST(newer_client_gets_version_two)
{
	int fd;

	start_root_actor();
	fd = raw_connect();
	raw_send(fd, WORDS(0xf0000000, 0, 0, 0, RAW_INIT), -1);
	RAW_EXPECT(fd, 2, 0);
}

static bnd_status read_twice(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *first = NULL, *second = NULL;
	const bnd_status status = bnd_read_binder(data, &first);

	if (status)
		return status;
	OK(bnd_parcel_seek(data, HANDLER_SIZE));
	second = take_binder(data);
	CHECK(first == second);
	return BND_OK;
}

SOCKET_TEST(binder_counts_once_and_must_be_listed_in_version_two)
{
	start_root_actor();
	for (uint32_t version = 0; version <= 2; version++) {
		const int fd = raw_open(version);

		if (version == 2) {
			send_request(fd, 0, 0, read_twice, WORDS(1, RAW_OF_CLIENT, 7, 0x0c), 0);
			CHECK_STATUS(BND_BAD_TYPE, raw_await_reply(fd).at[0]);
			send_request(fd, 0, 0, read_twice,
				     WORDS(1, RAW_OF_CLIENT, 7, 0x0c, HANDLER_SIZE), 1);
		} else {
			send_request(fd, 0, 0, read_twice, WORDS(1, RAW_OF_CLIENT, 7, 0x0c), 0);
		}
		RAW_EXPECT(fd, RAW_DEC_STRONG, 16, 0, 0, RAW_OF_CLIENT, 7, 1, 0);
		RAW_EXPECT(fd, RAW_DEC_STRONG, 16, 0, 0, RAW_OF_SERVER, 0, 1, 0);
		CHECK_EQ(BND_OK, raw_await_reply(fd).at[0]);
	}
}

static bnd_status count_up(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	CHECK_EQ(posted(ENTERED), take_int(data));
	post(ENTERED);
	return BND_OK;
}

SOCKET_TEST(oneway_calls_run_by_their_numbers_even_after_a_hang_up)
{
	static const uint32_t order[] = { 3, 1, 4, 7, 0, 2, 5 };
	int fd;

	start_root_actor();
	fd = raw_open(1);
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		send_request(fd, BND_FLAG_ONEWAY, order[i], count_up, WORDS(order[i]), 0);
	close(fd);
	WAIT_UNTIL(posted(ENTERED) == 6);
}

#define PING_WITH(parcel_size, words)                                                              \
	RAW_TRANSACT, 40 + 4 * (words), 0, 0, 3, 0, BND_PING_TRANSACTION, 0, 0, 0, parcel_size, 0, \
		0, 0

SOCKET_TEST(malformed_message_ends_its_own_session)
{
	const struct words *faults[] = {
		WORDS(3, 16, 0, 0),
		WORDS(RAW_TRANSACT, 614401, 0, 0),
		WORDS(RAW_TRANSACT, 0, 0, 0),
		WORDS(RAW_TRANSACT, 4, 0, 0, 0),
		WORDS(RAW_REPLY, 20, 0, 0, 0, 0, 0, 0, 0),
		WORDS(RAW_DEC_STRONG, 12, 0, 0),
		WORDS(RAW_DEC_STRONG, 16, 0, 0, 3, 0, 2, 0),
		WORDS(RAW_DEC_STRONG, 16, 0, 0, 3, 9, 1, 0),
		WORDS(RAW_TRANSACT, 40, 0, 0, 3, 9, 1, 0, 0, 0, 0, 0, 0, 0),
		WORDS(PING_WITH(8, 1), 0),
		WORDS(PING_WITH(4, 2), 1, 0),
		WORDS(PING_WITH(4, 2), 1, 0xfffffffc),
		WORDS(PING_WITH(12, 4), 1, 3, 9, 0),
		WORDS(PING_WITH(12, 4), 1, 5, 0, 0),
		WORDS(PING_WITH(12, 4), 7, 1, 0, 0),
		WORDS(PING_WITH(12, 5), 1, 1, 0, 0, 0),
	};
	const pid_t server = start_root_actor();
	const int bystander = raw_open(2), fds = count_fds(server);

	for (size_t i = 0; i < 2 * ARRAY_SIZE(faults); i++) {
		const int fd = raw_open(2);

		raw_send(fd, faults[i / 2], i % 2 ? STDERR_FILENO : -1);
		raw_expect_hang_up(fd);
		check_alive(bystander);
	}
	CHECK_EQ(fds, count_fds(server));
}

/* Android's clients send these over TCP, which drops the descriptor. */
SOCKET_TEST(missing_descriptor_fails_only_its_call)
{
	int fd;

	start_root_actor();
	fd = raw_open(1);
	raw_send(fd, WORDS(PING_WITH(8, 3), 2, 0, 0), -1);
	CHECK_STATUS(BND_BAD_VALUE, raw_await_reply(fd).at[0]);
	raw_send(fd, WORDS(PING_WITH(8, 3), 2, 1, 0), STDERR_FILENO);
	CHECK_STATUS(BND_BAD_VALUE, raw_await_reply(fd).at[0]);
	check_alive(fd);
}

SOCKET_TEST(malformed_hello_is_turned_away)
{
	const struct words *faults[] = {
		WORDS(1, 1, 0, 0),
		WORDS(1, 0x200, 0, 0),
		WORDS(1, 0, 0, 31 << 16),
		WORDS(1, 0, 0, 32 << 16, 1, 2, 3, 4, 5, 6, 7, 8),
		WORDS(1, 0, 0, 0, 0x20544547, 0),
	};

	start_root_actor();
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		const int fd = raw_connect();

		raw_send(fd, faults[i], -1);
		raw_expect_hang_up(fd);
	}
	check_alive(raw_open(1));
}

static struct words join_message;

static void learn_id(int fd)
{
	struct words reply;

	raw_send(fd, ASK(RAW_GET_ID), -1);
	reply = raw_await_reply(fd);
	CHECK_EQ(32, reply.at[5]);
	join_message = *WORDS(1, 1, 0, 32 << 16, 0, 0, 0, 0, 0, 0, 0, 0);
	memcpy(&join_message.at[4], &reply.at[6], 32);
}

/* Returns -1 if the server would not have it. */
static int join(void)
{
	const int fd = raw_connect();
	char init[8];

	if (raw_send(fd, &join_message, -1) && read(fd, init, sizeof(init)) == sizeof(init))
		return fd;
	close(fd);
	return -1;
}

static void join_as_another_user(void)
{
	become_user(1234);
	CHECK_EQ(-1, join());
}

SOCKET_TEST(only_the_same_user_joins_a_session)
{
	int fd;

	if (geteuid())
		skip_test("only root can change user");
	start_root_actor();
	fd = raw_open(1);
	learn_id(fd);
	reap(spawn(join_as_another_user));
	CHECK(join() >= 0);
	check_alive(fd);
}

SOCKET_TEST(one_session_cannot_take_every_descriptor)
{
	int fd, joined = 0;

	start_with_few_fds(start_root_actor);
	fd = raw_open(1);
	learn_id(fd);
	while (join() >= 0)
		joined++;
	CHECK_EQ(FEW_FDS / 2 - 1, joined);
	check_alive(fd);
	check_alive(raw_open(1));
}

SOCKET_TEST(burst_of_silent_connections_keeps_nobody_out)
{
	BND_AUTO_BINDER *root = NULL;

	start_with_few_fds(start_root_actor);
	for (int i = 0; i < FEW_FDS; i++)
		raw_connect();
	OK(bnd_context_object(NULL, &root));
	OK(bnd_ping(root));
}

SOCKET_TEST(client_of_a_full_listener_hears_that_it_may_be_full)
{
	BND_AUTO_BINDER *root = NULL;

	start_with_few_fds(start_root_actor);
	for (int i = 0; i < FEW_FDS / 4 * 3; i++)
		check_alive(raw_open(1));
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "may be full",
		      bnd_context_object(NULL, &root));
}

#define SESSIONS_OF_USER 768

/* The listener has @room for this user's sessions of one connection. */
static void check_that_silence_gives_way(int room)
{
	const int idle = raw_open(1), oldest = raw_open(1);
	BND_AUTO_BINDER *root = NULL;
	int newest = -1;

	check_alive(idle);
	for (int i = 2; i < room; i++)
		newest = raw_open(1);
	CHECK(raw_send(oldest, ASK(RAW_GET_THREADS), -1));
	CHECK_EQ(BND_OK, raw_await_reply(oldest).at[0]);

	OK(bnd_context_object(NULL, &root));
	OK(bnd_ping(root));
	raw_expect_hang_up(oldest);
	check_alive(idle);
	check_alive(newest);
}

SOCKET_TEST(session_that_never_called_gives_way_when_connections_run_out)
{
	start_with_few_fds(start_root_actor);
	check_that_silence_gives_way(FEW_FDS / 4 * 3);
}

SOCKET_TEST(session_that_never_called_gives_way_when_sessions_run_out)
{
	start_root_actor();
	check_that_silence_gives_way(SESSIONS_OF_USER);
}

SOCKET_TEST(sessions_that_have_called_never_give_way)
{
	BND_AUTO_BINDER *root = NULL;
	int fds[SESSIONS_OF_USER];

	start_root_actor();
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		fds[i] = raw_open(1);
		check_alive(fds[i]);
	}
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "may be full",
		      bnd_context_object(NULL, &root));
	for (size_t i = 0; i < ARRAY_SIZE(fds); i++)
		check_alive(fds[i]);
}

static struct sockaddr_in tcp_server;

static int socket_on_loopback(uint8_t host)
{
	const struct sockaddr_in own = { AF_INET, .sin_addr = { htonl(127 << 24 | host) } };
	const struct timeval patience = { .tv_sec = PATIENCE_SECONDS };
	const int fd = socket(AF_INET, SOCK_STREAM, 0);

	CHECK_EQ(0, setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)));
	CHECK_EQ(0, bind(fd, (const struct sockaddr *)&own, sizeof(own)));
	return fd;
}

static int connect_from(uint8_t host)
{
	const int fd = socket_on_loopback(host);

	CHECK_EQ(0, connect(fd, (struct sockaddr *)&tcp_server, sizeof(tcp_server)));
	return fd;
}

static void serve_as_named(void)
{
	OK(bnd_context_become_manager(NULL, actor_new()));
	post(READY);
	OK(bnd_pool_join(NULL));
}

static pid_t start_as_named(void)
{
	const pid_t pid = spawn(serve_as_named);

	AWAIT(READY);
	return pid;
}

SOCKET_TEST(each_tcp_host_has_a_share_of_its_own)
{
	const int fd = socket_on_loopback(1);
	socklen_t size = sizeof(tcp_server);
	int bystander, silent;
	char name[32];

	CHECK_EQ(0, getsockname(fd, (struct sockaddr *)&tcp_server, &size));
	CHECK_EQ(0, listen(fd, FEW_FDS));
	snprintf(name, sizeof(name), "listen:fd:%d", fd);
	CHECK_EQ(0, setenv("BINDERY_DEVICE", name, true));
	start_with_few_fds(start_as_named);

	/* A host that has used up its share displaces no other's session, even a silent one. */
	bystander = raw_open_on(connect_from(1), 1);
	for (int i = 0; i < FEW_FDS / 4 * 3; i++)
		check_alive(raw_open_on(connect_from(2), 1));
	raw_expect_hang_up(connect_from(2));
	check_alive(bystander);

	/* When the whole listener is full, any host's gives way. */
	silent = raw_open_on(connect_from(3), 1);
	for (int i = 2; i < FEW_FDS / 8; i++)
		raw_open_on(connect_from(3), 1);
	check_alive(raw_open_on(connect_from(1), 1));
	raw_expect_hang_up(silent);
}

static void serve_in_a_hurry(void)
{
	become_server();
	OK(bnd_context_become_manager(NULL, actor_new()));
	is_hurried = true;
	post(READY);
	OK(bnd_pool_join(NULL));
}

/* The server has one thread, and none of them holds it. The idle one came before the hurry bites. */
SOCKET_TEST(peer_that_stalls_is_dropped_and_an_idle_one_is_not)
{
	BND_AUTO_BINDER *root = NULL;
	int silent, half_hello, half_message;

	spawn(serve_in_a_hurry);
	AWAIT(READY);
	WAIT_UNTIL(!bnd_context_object(NULL, &root));
	silent = raw_connect();
	half_hello = raw_connect();
	half_message = raw_connect();
	raw_send(half_hello, WORDS(1, 0), -1);
	raw_send(half_message, WORDS(1, 0, 0, 0, RAW_INIT, RAW_TRANSACT, 600000, 0, 0, 3), -1);
	OK(bnd_ping(root));
	raw_expect_hang_up(silent);
	raw_expect_hang_up(half_hello);
	raw_expect_hang_up(half_message);
	OK(bnd_ping(root));
}

/* Plays a server of Android 13: version 0, one thread, and no descriptors. */
static int listener;

static void answer_as_android(void)
{
	int fd = accept(listener, NULL, NULL), back;
	struct words ignored;

	RAW_EXPECT(fd, 2, 0x100, 0, 0, RAW_INIT);
	raw_send(fd, WORDS(0, 0), -1);
	close(fd);

	fd = accept(listener, NULL, NULL);
	RAW_EXPECT(fd, 2, 0, 0, 0, RAW_INIT);
	raw_expect(THIS_LINE, fd, ASK(RAW_GET_THREADS));
	raw_send(fd, WORDS(0, 0, RAW_REPLY, 8, 0, 0, 0, 1), -1);
	raw_expect(THIS_LINE, fd, ASK(RAW_GET_ID));
	raw_send(fd, WORDS(RAW_REPLY, 40, 0, 0, 0, 32, 1, 2, 3, 4, 5, 6, 7, 8), -1);
	back = accept(listener, NULL, NULL);
	RAW_EXPECT(back, 0, 1, 0, 32 << 16, 1, 2, 3, 4, 5, 6, 7, 8);
	raw_send(back, WORDS(RAW_INIT), -1);
	raw_expect(THIS_LINE, fd, ASK(RAW_GET_ROOT));
	raw_send(fd, WORDS(RAW_REPLY, 20, 0, 0, 0, 1, RAW_OF_SERVER, 5, 0x0c), -1);

	/*
	 * It returns each target on the way back, and would block if nobody read there. The first
	 * call asks whether the root is a service manager.
	 */
	for (int i = 0; i < 1 + 2000; i++) {
		raw_read(fd, &ignored, 14);
		raw_send(back, WORDS(RAW_DEC_STRONG, 16, 0, 0, RAW_OF_SERVER, 5, 1, 0), -1);
		raw_send(fd, WORDS(RAW_REPLY, 4, 0, 0, 0), -1);
	}
	raw_read(fd, &ignored, 14);
	raw_send(fd, WORDS(RAW_REPLY, 0x7fffffff, 0, 0), -1);
	raw_expect_hang_up(fd);
}

SOCKET_TEST(client_suits_itself_to_an_old_server_and_leaves_a_broken_one)
{
	BND_AUTO_BINDER *root = NULL;
	pid_t server;

	listener = raw_listen();
	server = spawn(answer_as_android);
	OK(bnd_context_object(NULL, &root));
	CHECK_FAILURE(BND_FDS_NOT_ALLOWED, BND_CAUSE_FDS_NOT_ACCEPTED, "does not take",
		      bnd_dump(root, STDERR_FILENO, 0, NULL));
	for (int i = 0; i < 2000; i++)
		OK(bnd_ping(root));
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "too large", bnd_ping(root));
	reap(server);
}

TEST_HARNESS_MAIN
