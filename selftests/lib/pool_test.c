// SPDX-License-Identifier: GPL-2.0
/* The ways to serve calls: a pool, a joined thread and an event loop; and how each ends. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <fcntl.h>
#include <signal.h>

static void *call_hold(void *target)
{
	OK(run(target, hold));
	return NULL;
}

static bnd_status tell_thread(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, gettid());
}

static bnd_binder *await_peer(void)
{
	AWAIT(READY);
	return find("peer");
}

static void *do_nothing(void *unused)
{
	return NULL;
}

static void serve_with_three(void)
{
	int before;

	become_server();
	/* A sanitizer starts a thread of its own along with the first. */
	CHECK_EQ(0, pthread_join(start_thread(do_nothing, NULL), NULL));
	before = count_entries("/proc/self/task");
	OK(bnd_pool_start(NULL, 3));
	OK(offer(NULL, "peer"));
	post(READY);
	AWAIT(DONE);
	CHECK(count_entries("/proc/self/task") <= before + 3);
}

LIB_TEST(pool_grows_to_its_maximum_and_no_further)
{
	BND_AUTO_BINDER *peer = NULL;
	pthread_t callers[6];
	pid_t pid;

	start_manager(NULL);
	pid = spawn(serve_with_three);
	peer = await_peer();
	for (int i = 0; i < 6; i++)
		callers[i] = start_thread(call_hold, peer);
	for (int i = 0; i < 3; i++)
		AWAIT(ENTERED);
	for (int i = 0; i < 6; i++)
		post(PROCEED);
	for (int i = 0; i < 6; i++)
		CHECK_EQ(0, pthread_join(callers[i], NULL));
	post(DONE);
	reap(pid);
}

static bnd_status stop_pool(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_pool_stop(NULL);
}

LIB_TEST(joined_thread_serves_alone_until_a_call_stops_it)
{
	BND_AUTO_BINDER *peer = NULL;
	pid_t pid;

	start_manager(NULL);
	pid = start_lone_peer();
	peer = find("peer");
	for (int i = 0; i < 3; i++)
		CHECK_EQ(pid, ask_int(peer, tell_thread));
	OK(run(peer, stop_pool));
	reap(pid);
}

static void serve_until_entered(void)
{
	become_server();
	OK(bnd_pool_start(NULL, 4));
	OK(offer(NULL, "peer"));
	post(READY);
	AWAIT(ENTERED);
	post(DONE);
	OK(bnd_pool_stop(NULL));
	CHECK_EQ(0, posted(PROCEED));
}

LIB_TEST(stopping_lets_a_call_finish)
{
	BND_AUTO_BINDER *peer = NULL;
	pthread_t caller;
	pid_t pid;

	start_manager(NULL);
	pid = spawn(serve_until_entered);
	peer = await_peer();
	caller = start_thread(call_hold, peer);
	AWAIT(DONE);
	post(PROCEED);
	CHECK_EQ(0, pthread_join(caller, NULL));
	reap(pid);
}

static void *join_pool(void *context)
{
	OK(bnd_pool_join(context));
	return NULL;
}

LIB_TEST(stop_is_never_missed_by_a_thread_that_is_starting)
{
	for (int i = 0; i < 50; i++) {
		bnd_context *context;
		pthread_t thread;

		OK(bnd_context_open(NULL, &context));
		thread = start_thread(join_pool, context);
		OK(bnd_pool_start(context, 2));
		OK(bnd_pool_stop(context));
		CHECK_EQ(0, pthread_join(thread, NULL));
		bnd_context_close(context);
	}
}

static bnd_status call_out(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_binder_unref(find("manager"));
	return make_actor(self, data, reply);
}

static void serve_from_a_loop(void)
{
	OK(offer(NULL, "peer"));
	post(READY);
	serve_until(DESTROYED);
}

LIB_TEST(event_loop_serves_calls_and_releases)
{
	BND_AUTO_BINDER *peer = NULL;
	bnd_binder *made;
	pid_t pid;

	start_manager(NULL);
	pid = spawn(serve_from_a_loop);
	peer = await_peer();
	made = ask_binder(peer, call_out);
	for (int i = 0; i < 10; i++) {
		post(PROCEED);
		OK(call_oneway(made, request(made, hold)));
	}
	for (int i = 0; i < 10; i++)
		AWAIT(ENTERED);
	bnd_binder_unref(made);
	reap(pid);
}

static void post_notified(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	post(NOTIFIED);
}

LIB_TEST(event_loop_hears_of_a_death)
{
	bnd_recipient *recipient = bnd_recipient_new(post_notified, NULL, NULL);
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);

	OK(bnd_link_to_death(peer, recipient, NULL, 0));
	kill_peer(pid);
	serve_until(NOTIFIED);
	bnd_recipient_unref(recipient);
}

/* As libuv does. */
LIB_TEST(event_loop_may_make_the_descriptor_nonblocking)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	int fd;

	OK(bnd_context_fd(NULL, &fd));
	for (int i = 0; i < 10; i++) {
		CHECK_EQ(0, fcntl(fd, F_SETFL, O_NONBLOCK));
		OK(bnd_ping(peer));
	}
}

static bnd_status post_entered(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	post(ENTERED);
	return BND_OK;
}

static void flood(void)
{
	BND_AUTO_BINDER *peer = await_peer();

	for (int i = 0; i < 200; i++)
		OK(call_oneway(peer, request(peer, post_entered)));
}

static void *wait_in_vain(void *unused)
{
	bnd_binder *service;

	CHECK_STATUS(BND_TIMED_OUT, bnd_wait_for_service(NULL, "absent", 200, &service));
	return NULL;
}

DEVICE_TEST(event_loop_keeps_its_calls_and_is_not_starved_by_them,
	    "a look-up that the server does not answer")
{
	pid_t pid;
	int fd;

	start_manager(NULL);
	pid = spawn(flood);
	OK(offer(NULL, "peer"));
	OK(bnd_context_fd(NULL, &fd));
	post(READY);
	reap(pid);
	CHECK_EQ(0, pthread_join(start_thread(wait_in_vain, NULL), NULL));
	CHECK_EQ(0, posted(ENTERED));
	OK(bnd_dispatch(NULL));
	CHECK(posted(ENTERED) > 0 && posted(ENTERED) < 200);
	for (int i = 0; i < 200; i++)
		OK(bnd_dispatch(NULL));
	CHECK_EQ(200, posted(ENTERED));
}

static void on_signal(int number)
{
}

LIB_TEST(signals_do_not_disturb_a_call_or_a_joined_thread)
{
	const struct sigaction no_restart = { .sa_handler = on_signal };
	BND_AUTO_BINDER *peer = NULL;
	pthread_t caller;
	pid_t pid;

	CHECK_EQ(0, sigaction(SIGUSR1, &no_restart, NULL));
	start_manager(NULL);
	pid = start_lone_peer();
	peer = find("peer");
	for (int i = 0; i < 20; i++) {
		CHECK_EQ(0, kill(pid, SIGUSR1));
		caller = start_thread(call_hold, peer);
		AWAIT(ENTERED);
		CHECK_EQ(0, pthread_kill(caller, SIGUSR1));
		post(PROCEED);
		CHECK_EQ(0, pthread_join(caller, NULL));
	}
	OK(run(peer, stop_pool));
	CHECK_EQ(0, posted(ENTERED));
	reap(pid);
}

TEST_HARNESS_MAIN
