// SPDX-License-Identifier: GPL-2.0
/* What is particular to sessions: the built-in manager, who calls, what may cross, and how much. */
#include <fcntl.h>
#include <signal.h>

#include "raw.h"
#include "selftests/lib/outcome.h"
#include "selftests/support/harness.h"

static bnd_status add_late(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return offer(NULL, "late");
}

static void *wait_for_late(void *unused)
{
	BND_AUTO_BINDER *late = NULL;

	OK(bnd_wait_for_service(NULL, "late", BND_FOREVER, &late));
	return NULL;
}

SOCKET_TEST(manager_has_the_names_of_its_own_process)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *own = actor_new();
	const pthread_t waiter = start_thread(wait_for_late, NULL);
	char **names;

	CHECK_FAILURE(BND_PERMISSION_DENIED, BND_CAUSE_OTHER, "a server puts listen: before",
		      bnd_add_service(NULL, "peer", own, false));
	CHECK_STATUS(BND_INVALID_OPERATION, bnd_context_become_manager(NULL, own));
	OK(run(peer, add_late));
	CHECK_EQ(0, pthread_join(waiter, NULL));
	OK(run(peer, add_late));
	AWAIT(DESTROYED);
	OK(bnd_list_services(NULL, &names));
	CHECK_TEXT("late", names[0]);
	CHECK_TEXT("manager", names[1]);
	CHECK_TEXT("peer", names[2]);
	CHECK(!names[3]);
	bnd_names_free(names);
}

SOCKET_TEST(manager_speaks_each_release)
{
	static const char *const releases[] = { "11", "12", "13", "14", "15r6", "15r20", "16" };

	for (size_t i = 0; i < ARRAY_SIZE(releases); i++) {
		BND_AUTO_BINDER *service = NULL;
		bnd_context *server, *client;

		CHECK_EQ(0, setenv("BINDERY_ANDROID", releases[i], 1));
		server = open_server();
		OK(bnd_pool_start(server, 1));
		CHECK_STATUS(BND_BAD_VALUE, offer(server, "no spaces"));
		OK(bnd_context_open(NULL, &client));
		OK(bnd_check_service(client, "manager", &service));
		OK(bnd_ping(service));
		bnd_context_close(client);
		bnd_context_close(server);
	}
}

SOCKET_TEST(root_is_set_once)
{
	BND_AUTO_BINDER *own = actor_new(), *root = NULL;
	bnd_context *server = open_server();

	OK(bnd_context_become_manager(server, own));
	CHECK_STATUS(BND_ALREADY_EXISTS, bnd_context_become_manager(server, own));
	OK(bnd_pool_start(server, 1));
	OK(bnd_context_object(NULL, &root));
	CHECK(bnd_is_rpc_binder(root) && !bnd_is_rpc_binder(own) && !bnd_is_rpc_binder(NULL));
	OK(run(root, make_actor));
	bnd_context_close(server);
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "hung up", bnd_ping(root));
}

static bnd_status check_caller(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	CHECK_EQ(over_unix() ? getppid() : -1, bnd_calling_pid());
	CHECK_EQ(over_unix() ? geteuid() : (uid_t)-1, bnd_calling_uid());
	return BND_OK;
}

SOCKET_TEST(caller_is_known_only_on_a_unix_socket)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(run(peer, check_caller));
	CHECK_STATUS(over_unix() ? BND_OK : BND_FDS_NOT_ALLOWED, bnd_dump(peer, 2, 0, NULL));
}

SOCKET_TEST(proxy_of_another_session_cannot_cross)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *twin = NULL;
	bnd_context *second;

	OK(bnd_context_open(NULL, &second));
	OK(bnd_check_service(second, "peer", &twin));
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "another session",
		      run_with(peer, make_actor, twin));
	OK(run_with(twin, make_actor, twin));
	bnd_context_close(second);
}

static bnd_status pass_on(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *sender = take_binder(data);

	if (bnd_remote_binder(sender))
		return bnd_transact(sender, RUN_HANDLER, data, NULL, 0);
	post(DONE);
	return BND_OK;
}

SOCKET_TEST(received_parcel_can_be_sent_on)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_binder *own = actor_new();

	OK(run_with(peer, pass_on, own));
	AWAIT(DONE);
	bnd_binder_unref(own);
	WAIT_UNTIL(!bnd_ping(peer) && posted(DESTROYED));
}

static bnd_status send_bytes(bnd_binder *peer, size_t size, size_t fds)
{
	static const char zeroes[614364];
	BND_AUTO_PARCEL *data = bnd_parcel_new(peer);

	bnd_write_raw(data, zeroes, size);
	while (fds--)
		bnd_write_fd(data, STDERR_FILENO);
	return bnd_transact(peer, BND_PING_TRANSACTION, data, NULL, 0);
}

SOCKET_TEST(largest_parcel_passes_and_a_larger_costs_only_its_call)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_REQUEST_TOO_LARGE, "614360",
		      send_bytes(peer, 614364, 0));
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "253", send_bytes(peer, 0, 254));
	OK(send_bytes(peer, 614360, 0));
	OK(send_bytes(peer, 500000, over_unix() ? 253 : 0));
}

static bnd_status nest_for_good(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *other = take_binder(data);

	post(ENTERED);
	return run_with(other, nest_for_good, self);
}

SOCKET_TEST(nesting_stops_at_its_limit)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *own = actor_new();

	CHECK_STATUS(BND_FAILED_TRANSACTION, run_with(peer, nest_for_good, own));
	CHECK_EQ(128, posted(ENTERED));
	OK(bnd_ping(peer));
}

#define BURST 30000

static bnd_status count_in_order(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static atomic_int next;

	CHECK_EQ(next++, take_int(data));
	if (next == BURST)
		post(DONE);
	return BND_OK;
}

static void send_burst(void)
{
	bnd_binder *peer = find("peer");

	OK(call_oneway(peer, request(peer, hold)));
	for (int i = 0; i < BURST; i++) {
		if (i == 5000)
			post(PROCEED);
		OK(call_oneway(peer, request_int(peer, count_in_order, i)));
	}
	/* TCP may drop what is unread when its sender goes. */
	if (!over_unix())
		AWAIT(NOTIFIED);
}

SOCKET_TEST(fast_sender_is_held_back_and_loses_nothing_by_leaving)
{
	pid_t sender;

	start_peer("peer", NULL);
	sender = spawn(send_burst);
	AWAIT(DONE);
	post(NOTIFIED);
	reap(sender);
}

static bnd_status flood_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static const char zeroes[100000];
	BND_AUTO_BINDER *callback = take_binder(data);
	BND_AUTO_PARCEL *news = bnd_parcel_new(callback);
	bnd_status status;

	hold(self, data, reply);
	bnd_write_raw(news, zeroes, sizeof(zeroes));
	while (!(status =
			 bnd_transact(callback, BND_PING_TRANSACTION, news, NULL, BND_FLAG_ONEWAY)))
		continue;
	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_OTHER, "has not read", status);
	post(DONE);
	return BND_OK;
}

SOCKET_TEST(client_that_reads_nothing_does_not_block_a_servers_callbacks)
{
	BND_AUTO_BINDER *peer = NULL, *own = actor_new();

	start_lone_peer();
	peer = find("peer");
	OK(call_oneway(peer, request_binder(peer, flood_back, own)));
	post(PROCEED);
	AWAIT(DONE);
	OK(bnd_ping(peer));
}

static void *hold_client(void *callback)
{
	OK(run(callback, hold));
	return NULL;
}

static bnd_status call_back_thrice(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);
	pthread_t threads[3];

	for (int i = 0; i < 3; i++)
		threads[i] = start_thread(hold_client, callback);
	for (int i = 0; i < 3; i++)
		CHECK_EQ(0, pthread_join(threads[i], NULL));
	post(DONE);
	return BND_OK;
}

SOCKET_TEST(callbacks_wait_for_a_pool_and_then_run_side_by_side)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *own = actor_new();

	OK(call_oneway(peer, request_binder(peer, call_back_thrice, own)));
	OK(bnd_pool_start(NULL, 4));
	for (int i = 0; i < 3; i++)
		AWAIT(ENTERED);
	for (int i = 0; i < 3; i++)
		post(PROCEED);
	AWAIT(DONE);
}

static bnd_status give_up_on_callback(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);
	bnd_status status;

	do {
		BND_DEADLINE(100);

		status = run(callback, hold);
	} while (bnd_error_cause(status) == BND_CAUSE_NOT_DELIVERED);
	CHECK_STATUS(BND_TIMED_OUT, status);
	post(PROCEED);
	return BND_PERMISSION_DENIED;
}

SOCKET_TEST(reply_is_not_mistaken_for_that_of_a_nested_call_given_up)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *own = actor_new();

	CHECK_STATUS(BND_PERMISSION_DENIED, run_with(peer, give_up_on_callback, own));
	OK(bnd_ping(peer));
}

SOCKET_TEST(stopped_server_holds_no_caller_past_its_deadline)
{
	const pid_t server = start_peer("peer", NULL);
	BND_AUTO_BINDER *peer = find("peer"), *root = NULL;
	bnd_context *second;
	int fds = 0;

	stop_peer(server);
	OK(bnd_context_open(NULL, &second));
	for (int i = 0; i < 10; i++) {
		BND_DEADLINE(10);

		CHECK_STATUS(BND_TIMED_OUT,
			     i % 2 ? bnd_context_object(second, &root) : bnd_ping(peer));
		fds = fds ?: count_entries("/proc/self/fd");
	}
	CHECK(count_entries("/proc/self/fd") <= fds + 1);
	CHECK_EQ(0, kill(server, SIGCONT));
	OK(bnd_ping(peer));
	bnd_context_close(second);
}

SOCKET_TEST(client_that_serves_nothing_releases_an_object_behind_its_oneway_calls)
{
	const pid_t server = start_peer("peer", NULL);
	BND_AUTO_BINDER *peer = find("peer");
	bnd_binder *made = ask_binder(peer, make_actor);

	stop_peer(server);
	OK(call_oneway(made, request(made, hold)));
	bnd_binder_unref(made);
	CHECK_EQ(0, kill(server, SIGCONT));
	AWAIT(ENTERED);
	CHECK_EQ(0, posted(DESTROYED));
	post(PROCEED);
	AWAIT(DESTROYED);
}

SOCKET_TEST(oneway_calls_keep_their_order_from_one_proxy_to_the_next)
{
	start_peer("peer", NULL);
	for (int i = 0; i < BURST;) {
		BND_AUTO_BINDER *peer = find("peer");

		for (int j = 0; j < 100; j++)
			OK(call_oneway(peer, request_int(peer, count_in_order, i++)));
	}
	AWAIT(DONE);
}

static bnd_status check_descriptors(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	for (int fd = 0; fd < 100; fd++)
		CHECK(fcntl(fd, F_GETFD) != 0);
	return BND_OK;
}

SOCKET_TEST(every_descriptor_closes_on_exec)
{
	BND_AUTO_BINDER *peer = NULL;
	bnd_parcel *data;

	for (int fd = 0; fd < 100; fd++)
		fcntl(fd, F_SETFD, FD_CLOEXEC);
	peer = connect_peer(NULL);
	data = request(peer, check_descriptors);
	if (over_unix())
		bnd_write_fd(data, STDERR_FILENO);
	OK(call(peer, data, NULL));
	check_descriptors(NULL, NULL, NULL);
}

TEST_HARNESS_MAIN
