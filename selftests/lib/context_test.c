// SPDX-License-Identifier: GPL-2.0
/* Several contexts in one process, and closing one while it is in use. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <sys/resource.h>

static void serve_on_vndbinder(void)
{
	BND_AUTO_BINDER *actor = actor_new();

	setenv("BINDERY_DEVICE", "/dev/vndbinder", 1);
	OK(bnd_context_become_manager(NULL, actor));
	post(READY);
	OK(bnd_pool_join(NULL));
}

DEVICE_TEST(contexts_are_separate, "device files")
{
	const struct bnd_options options = { .size = sizeof(options), .device = "/dev/vndbinder" };
	BND_AUTO_BINDER *peer = NULL;
	BND_AUTO_BINDER *vendor = NULL;
	BND_AUTO_BINDER *actor = actor_new();
	bnd_context *context;

	spawn(serve_on_vndbinder);
	AWAIT(READY);
	peer = connect_peer(NULL);
	OK(bnd_context_open(&options, &context));
	CHECK_STATUS(BND_ALREADY_EXISTS, bnd_context_become_manager(context, actor));
	OK(bnd_context_object(context, &vendor));
	OK(run_with(vendor, make_actor, actor));
	OK(run_with(peer, make_actor, actor));
	/* A handle means nothing on another device. */
	CHECK_STATUS(BND_BAD_VALUE, run_with(vendor, make_actor, peer));
	bnd_context_close(context);
	OK(bnd_ping(peer));
}

DEVICE_TEST(closing_a_context_releases_all_that_it_held, "a manager apart from its services")
{
	bnd_binder *proxy;
	bnd_context *context;
	int fds;

	start_manager(NULL);
	start_peer("peer", NULL);
	OK(bnd_context_default(&context));
	fds = count_entries("/proc/self/fd");
	OK(bnd_context_open(NULL, &context));
	OK(bnd_pool_start(context, 2));
	OK(offer(context, "closing"));
	OK(bnd_check_service(context, "peer", &proxy));
	bnd_context_close(context);

	CHECK_EQ(1, posted(DESTROYED));
	CHECK_STATUS(BND_NO_INIT, bnd_ping(proxy));
	WAIT_UNTIL(!is_registered("closing"));
	bnd_binder_unref(proxy);
	CHECK_EQ(fds, count_entries("/proc/self/fd"));
}

static bnd_context *closing;

static bnd_binder *open_and_find_peer(void)
{
	bnd_binder *peer;

	OK(bnd_context_open(NULL, &closing));
	OK(bnd_check_service(closing, "peer", &peer));
	return peer;
}

static void *use_each_context(void *unused)
{
	for (int i = 0; i < 20; i++) {
		BND_AUTO_BINDER *peer = NULL;

		AWAIT(PROCEED);
		OK(bnd_check_service(closing, "peer", &peer));
		post(DONE);
	}
	hold(NULL, NULL, NULL);
	return NULL;
}

LIB_TEST(long_lived_threads_do_not_collect_closed_contexts)
{
	pthread_t thread;
	int fds;

	start_manager(NULL);
	start_peer("peer", NULL);
	fds = count_entries("/proc/self/fd");
	thread = start_thread(use_each_context, NULL);
	for (int i = 0; i < 20; i++) {
		bnd_binder_unref(open_and_find_peer());
		post(PROCEED);
		AWAIT(DONE);
		bnd_context_close(closing);
	}
	AWAIT(ENTERED);
	CHECK(count_entries("/proc/self/fd") <= fds + 1);
	post(PROCEED);
	CHECK_EQ(0, pthread_join(thread, NULL));
	CHECK_EQ(fds, count_entries("/proc/self/fd"));
}

static bnd_status reply_with_fd(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_fd(reply, 0);
}

LOCAL_TEST(reply_that_outlives_its_context_still_closes_its_fds)
{
	bnd_parcel *reply;
	bnd_binder *peer;
	int fds;

	start_manager(NULL);
	start_peer("peer", NULL);
	fds = count_entries("/proc/self/fd");
	peer = open_and_find_peer();
	OK(call(peer, request(peer, reply_with_fd), &reply));
	bnd_binder_unref(peer);
	bnd_context_close(closing);
	CHECK_STATUS(BND_NO_INIT, bnd_parcel_status(reply));
	bnd_parcel_free(reply);
	CHECK_EQ(fds, count_entries("/proc/self/fd"));
}

static bnd_status call_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static bnd_binder *kept;

	if (kept)
		return run(kept, hold);
	kept = take_binder(data);
	return BND_OK;
}

static void *be_called_back(void *peer)
{
	CHECK_STATUS(BND_NO_INIT, run(peer, call_back));
	return NULL;
}

LIB_TEST(closing_spares_an_object_until_its_nested_call_ends)
{
	BND_AUTO_BINDER *peer = NULL;
	bnd_binder *actor = actor_new();
	pthread_t thread;

	start_manager(NULL);
	start_lone_peer();
	peer = open_and_find_peer();
	OK(run_with(peer, call_back, actor));
	bnd_binder_unref(actor);
	thread = start_thread(be_called_back, peer);
	AWAIT(ENTERED);
	bnd_context_close(closing);
	CHECK_EQ(0, posted(DESTROYED));
	post(PROCEED);
	CHECK_EQ(0, pthread_join(thread, NULL));
	CHECK_EQ(1, posted(DESTROYED));
}

DEVICE_TEST(closing_ends_the_pool_with_no_descriptor_to_spare, "stopping needs a descriptor")
{
	struct rlimit limit;

	start_manager(NULL);
	OK(bnd_context_open(NULL, &closing));
	OK(bnd_pool_start(closing, 2));
	OK(offer(closing, "closing"));
	CHECK_EQ(0, getrlimit(RLIMIT_NOFILE, &limit));
	CHECK_EQ(0, setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 1, limit.rlim_max }));
	CHECK_STATUS(-EMFILE, bnd_pool_stop(closing));
	bnd_context_close(closing);
	CHECK_EQ(1, posted(DESTROYED));
	CHECK_EQ(0, setrlimit(RLIMIT_NOFILE, &limit));
}

DEVICE_TEST(dead_manager_does_not_pass_for_its_successor, "a manager apart from its services")
{
	pid_t pid = start_manager(NULL);
	BND_AUTO_BINDER *dead = NULL, *successor = NULL;

	OK(bnd_context_object(NULL, &dead));
	kill_peer(pid);
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_ping(dead));
	start_manager(NULL);
	OK(bnd_context_object(NULL, &successor));
	CHECK(successor != dead);
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_add_service(NULL, "dead", dead, false));
}

TEST_HARNESS_MAIN
