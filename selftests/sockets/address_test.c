// SPDX-License-Identifier: GPL-2.0
/* Addresses, socket files, and sockets that are handed in. */
#include <fcntl.h>
#include <netdb.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include "raw.h"
#include "selftests/support/harness.h"

static bnd_context *context;

__attribute__((format(printf, 1, 2))) static bnd_status open_at(const char *format, ...)
{
	char name[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(name, sizeof(name), format, arguments);
	va_end(arguments);
	return bnd_context_open(
		&(struct bnd_options){ .size = sizeof(struct bnd_options), .device = name },
		&context);
}

static void serve_peer(void)
{
	OK(offer(context, "peer"));
	post(READY);
	OK(bnd_pool_join(context));
}

static void ping_peer(void)
{
	BND_AUTO_BINDER *peer = NULL;

	OK(bnd_wait_for_service(context, "peer", BND_FOREVER, &peer));
	OK(bnd_ping(peer));
}

SOCKET_TEST(wrong_address_says_what_was_expected)
{
	static const char *const cases[][2] = {
		{ "listen:", "must follow" },
		{ "listen:/dev/binder", "must follow" },
		{ "unix:", "unix:PATH" },
		{ "listen:unix:@", "unix:PATH" },
		{ "tcp:localhost", "tcp:HOST:PORT" },
		{ "tcp:localhost:65536", "tcp:HOST:PORT" },
		{ "tcp:localhost:-1", "tcp:HOST:PORT" },
		{ "listen:tcp:5000", "tcp:HOST:PORT" },
		{ "listen:tcp::5000", "tcp:HOST:PORT" },
		{ "listen:tcp:*:5000", "tcp:HOST:PORT" },
		{ "listen:tcp:[]:5000", "tcp:HOST:PORT" },
		{ "listen:tcp:127.0.0.1:0", "tcp:HOST:PORT" },
		{ "tcp://localhost:5000", "tcp:HOST:PORT" },
		{ "listen:unix:@add\r", "stray" },
		{ "listen:unix:@add ", "stray" },
		{ "unix: /run/add", "stray" },
		{ "tcp:localhost:5000\n", "stray" },
		{ "vsock:3", "vsock:CID:PORT" },
		{ "vsock:4294967296:1", "vsock:CID:PORT" },
		{ "fd:three", "fd:NUMBER" },
		{ "fd:999", "not a stream socket" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, cases[i][1],
			      open_at("%s", cases[i][0]));
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "107", open_at("unix:%0108d", 0));
	CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "not bound",
		      open_at("listen:fd:%d", socket(AF_INET, SOCK_STREAM, 0)));
}

SOCKET_TEST(misspelt_address_is_not_blamed_on_the_driver)
{
	static const char *const names[] = { "UNIX:@add", " unix:@add", "\"unix:@add\"",
					     "\xef\xbb\xbfunix:@add", "localhost:5000" };

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_NO_DEVICE,
			      "starts with exactly unix:", open_at("%s", names[i]));
}

/* In place of the C library's, so that no name server is asked. */
int getaddrinfo(const char *name, const char *service, const struct addrinfo *req,
		struct addrinfo **pai)
{
	return EAI_NONAME;
}

SOCKET_TEST(unknown_host_is_called_that)
{
	bnd_binder *root;

	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_OTHER, "name cannot be resolved",
		      open_at("listen:tcp:localhost:5000"));
	OK(open_at("tcp:localhost:5000"));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_NO_DEVICE, "name cannot be resolved",
		      bnd_context_object(context, &root));
}

static char directory[] = "/tmp/bindery-test-XXXXXX";

static void enter_directory(void)
{
	CHECK(mkdtemp(directory));
	CHECK_EQ(0, chdir(directory));
}

static void serve_at_file(void)
{
	OK(open_at("listen:unix:socket"));
	serve_peer();
}

static void close_inherited(void)
{
	bnd_context_close(context);
}

SOCKET_TEST(dead_servers_file_is_taken_and_no_other)
{
	pid_t first;

	enter_directory();
	first = spawn(serve_at_file);
	AWAIT(READY);
	CHECK_FAILURE(BND_ALREADY_EXISTS, BND_CAUSE_OTHER, "live server",
		      open_at("listen:unix:socket"));
	kill_peer(first);
	OK(open_at("listen:unix:socket"));
	reap(spawn(close_inherited));
	CHECK_EQ(0, access("socket", F_OK));
	bnd_context_close(context);

	close(open("socket", O_CREAT | O_EXCL | O_WRONLY, 0600));
	CHECK_STATUS(BND_ALREADY_EXISTS, open_at("listen:unix:socket"));
	CHECK_EQ(0, unlink("socket"));
	CHECK_EQ(0, rmdir(directory));
}

static void serve_as_ordinary_user(void)
{
	if (!geteuid())
		become_user(1234);
	serve_at_file();
}

static void call_as_ordinary_user(void)
{
	if (!geteuid())
		become_user(1234);
	OK(open_at("unix:socket"));
	ping_peer();
}

SOCKET_TEST(neither_side_needs_root)
{
	enter_directory();
	CHECK_EQ(0, chmod(".", 01777));
	spawn(serve_as_ordinary_user);
	reap(spawn(call_as_ordinary_user));
	CHECK_EQ(0, unlink("socket") ?: rmdir(directory));
}

static void race_for_file(void)
{
	AWAIT(PROCEED);
	if (!open_at("listen:unix:socket"))
		post(ENTERED);
	post(DONE);
	pause();
}

SOCKET_TEST(one_of_several_servers_gets_a_dead_file)
{
	pid_t dead;

	enter_directory();
	dead = spawn(serve_at_file);
	AWAIT(READY);
	kill_peer(dead);
	for (int i = 0; i < 8; i++)
		spawn(race_for_file);
	for (int i = 0; i < 8; i++)
		post(PROCEED);
	for (int i = 0; i < 8; i++)
		AWAIT(DONE);
	CHECK_EQ(1, posted(ENTERED));
	CHECK_EQ(0, unlink("socket") ?: rmdir(directory));
}

static void serve_when_told(void)
{
	AWAIT(PROCEED);
	serve_at_file();
}

SOCKET_TEST(client_waits_for_the_socket_and_for_its_next_server)
{
	bnd_binder *service;

	enter_directory();
	OK(open_at("unix:socket"));
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_NO_SERVICE_MANAGER,
		      "nothing listens on unix:socket",
		      bnd_check_service(context, "peer", &service));
	CHECK_FAILURE(BND_TIMED_OUT, BND_CAUSE_NO_SERVICE_MANAGER, "nothing listens on unix:socket",
		      bnd_wait_for_service(context, "peer", 1, &service));
	for (int i = 0; i < 2; i++) {
		const pid_t server = spawn(serve_when_told);

		post(PROCEED);
		ping_peer();
		kill_peer(server);
	}
	CHECK_EQ(0, unlink("socket") ?: rmdir(directory));
}

static bnd_status call_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	OK(bnd_ping(callback));
	return call_oneway(callback, request(callback, post_done));
}

SOCKET_TEST(client_with_a_relative_path_may_change_directory)
{
	BND_AUTO_BINDER *peer = NULL, *callback = actor_new();

	enter_directory();
	spawn(serve_at_file);
	AWAIT(READY);
	OK(open_at("unix:socket"));
	CHECK_EQ(0, chdir("/"));
	OK(bnd_pool_start(context, 1));
	OK(bnd_check_service(context, "peer", &peer));
	/* A oneway callback needs a second connection. */
	OK(run_with(peer, call_back, callback));
	AWAIT(DONE);
	CHECK_EQ(0, chdir(directory) ?: unlink("socket") ?: rmdir(directory));
}

SOCKET_TEST(listener_that_changed_directory_removes_its_file)
{
	enter_directory();
	OK(open_at("listen:unix:socket"));
	CHECK_EQ(0, chdir("/"));
	bnd_context_close(context);
	CHECK_EQ(0, rmdir(directory));
}

SOCKET_TEST(relative_path_works_where_the_full_one_is_too_long)
{
	char name[101];

	enter_directory();
	snprintf(name, sizeof(name), "%0100d", 0);
	OK(open_at("listen:unix:%s", name));
	CHECK_EQ(0, access(name, F_OK));
	bnd_context_close(context);
	CHECK_EQ(0, rmdir(directory));
}

static int handed[2];
static const char *scheme;

static void serve_handed(void)
{
	OK(open_at("listen:%s:%d", scheme, handed[0]));
	CHECK_EQ(FD_CLOEXEC, fcntl(handed[0], F_GETFD));
	serve_peer();
}

SOCKET_TEST(listening_socket_is_handed_in)
{
	scheme = "fd";
	handed[0] = raw_listen();
	CHECK_EQ(0, fcntl(handed[0], F_SETFD, 0));
	spawn(serve_handed);
	ping_peer();
}

static bnd_status call_over_pair(const char *wanted)
{
	BND_AUTO_BINDER *peer = NULL, *callback = actor_new();

	scheme = wanted;
	CHECK_EQ(0, socketpair(AF_UNIX, SOCK_STREAM, 0, handed));
	spawn(serve_handed);
	close(handed[0]);
	OK(open_at("%s:%d", scheme, handed[1]));
	OK(bnd_pool_start(context, 1));
	OK(bnd_wait_for_service(context, "peer", BND_FOREVER, &peer));
	return run_with(peer, call_back, callback);
}

SOCKET_TEST(connected_socket_takes_only_nested_callbacks)
{
	CHECK_STATUS(BND_WOULD_BLOCK, call_over_pair("fd"));
	bnd_context_close(context);
	CHECK(!is_open(handed[1]));
}

SOCKET_TEST(bootstrap_socket_takes_any_callback)
{
	OK(call_over_pair("bootstrap"));
	AWAIT(DONE);
}

TEST_HARNESS_MAIN
