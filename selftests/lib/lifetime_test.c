// SPDX-License-Identifier: GPL-2.0
/* References, in one process and across two, and what is kept with an object. */
#include "rig.h"
#include "selftests/support/harness.h"

#define THREADS 4

static bnd_binder *_Atomic kept;

static bnd_status keep(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	kept = take_binder(data);
	return BND_OK;
}

static bnd_status give_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_binder(reply, kept);
}

static bnd_status drop_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_binder_unref(atomic_exchange(&kept, NULL));
	return BND_OK;
}

LIB_TEST(weak_reference_does_not_keep_a_local_object)
{
	bnd_binder *actor = actor_new();
	bnd_weak *weak = bnd_weak_new(actor);

	CHECK(bnd_weak_promote(weak) == actor);
	bnd_binder_unref(actor);
	CHECK_EQ(0, posted(DESTROYED));
	bnd_binder_unref(actor);
	CHECK_EQ(1, posted(DESTROYED));
	CHECK(!bnd_weak_promote(weak));
	bnd_weak_unref(weak);
}

LIB_TEST(weak_reference_does_not_keep_a_remote_object)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_binder *proxy = ask_binder(peer, make_actor);
	bnd_weak *weak = bnd_weak_new(proxy);

	CHECK(bnd_weak_promote(weak) == proxy);
	bnd_binder_unref(proxy);
	OK(bnd_ping(proxy));
	CHECK_EQ(0, posted(DESTROYED));
	bnd_binder_unref(proxy);
	AWAIT(DESTROYED);
	CHECK(!bnd_weak_promote(weak));
	bnd_weak_unref(weak);
}

LIB_TEST(remote_reference_keeps_a_local_object_which_comes_back_as_itself)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_binder *actor = actor_new();

	OK(bnd_pool_start(NULL, 1));
	OK(run_with(peer, keep, actor));
	bnd_binder_unref(actor);
	CHECK(ask_binder(peer, give_kept) == actor);
	bnd_binder_unref(actor);
	CHECK_EQ(0, posted(DESTROYED));
	OK(run(peer, drop_kept));
	AWAIT(DESTROYED);
}

LIB_TEST(death_of_the_holder_releases_an_object)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);
	bnd_binder *actor = actor_new();

	OK(bnd_pool_start(NULL, 1));
	OK(run_with(peer, keep, actor));
	bnd_binder_unref(actor);
	kill_peer(pid);
	AWAIT(DESTROYED);
}

LIB_TEST(object_in_a_reply_that_nobody_reads_is_released)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(run(peer, make_actor));
	AWAIT(DESTROYED);
}

static bnd_status ping_argument(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *argument = take_binder(data);

	CHECK_EQ(0, posted(DESTROYED));
	OK(bnd_ping(argument));
	return BND_OK;
}

LIB_TEST(object_in_a_queued_oneway_call_outlives_its_senders_reference)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_parcel *data = request(peer, ping_argument);
	bnd_binder *actor = actor_new();

	OK(bnd_pool_start(NULL, 1));
	OK(call_oneway(peer, request(peer, hold)));
	bnd_write_binder(data, actor);
	bnd_binder_unref(actor);
	OK(call_oneway(peer, data));
	post(PROCEED);
	AWAIT(DESTROYED);
	OK(bnd_ping(peer));
}

LIB_TEST(last_reference_may_go_during_a_call)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_binder *proxy = ask_binder(peer, make_actor);

	OK(call_oneway(proxy, request(proxy, hold)));
	AWAIT(ENTERED);
	bnd_binder_unref(proxy);
	OK(bnd_ping(peer));
	CHECK_EQ(0, posted(DESTROYED));
	post(PROCEED);
	AWAIT(DESTROYED);
}

static bnd_status call_out_before_destructors(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	int destroyed = posted(DESTROYED);

	CHECK(is_registered("manager"));
	CHECK_EQ(destroyed, posted(DESTROYED));
	post(DONE);
	return BND_OK;
}

/* The held thread finds the release and the next call together, in one read. */
LIB_TEST(unrelated_destructor_does_not_run_inside_a_handler)
{
	BND_AUTO_BINDER *peer = NULL, *other = NULL;
	bnd_binder *released;

	start_manager(NULL);
	start_lone_peer();
	peer = find("peer");
	other = ask_binder(peer, make_actor);
	released = ask_binder(peer, make_actor);
	OK(call_oneway(peer, request(peer, hold)));
	AWAIT(ENTERED);
	bnd_binder_unref(released);
	OK(call_oneway(other, request(other, call_out_before_destructors)));
	post(PROCEED);
	AWAIT(DONE);
	AWAIT(DESTROYED);
}

LIB_TEST(one_proxy_for_each_object)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_BINDER *again = find("peer");
	BND_AUTO_BINDER *other = ask_binder(peer, make_actor);

	CHECK(again == peer && other != peer);
}

LIB_TEST(reused_handle_gets_a_fresh_proxy)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	for (int i = 0; i < 20; i++) {
		bnd_binder *proxy = ask_binder(peer, make_actor);

		OK(bnd_ping(proxy));
		OK(bnd_attach_object(proxy, &kept, peer, NULL));
		bnd_send_obituary(proxy);
		bnd_binder_unref(proxy);
		AWAIT(DESTROYED);
	}
}

static void *churn(void *peer)
{
	for (int i = 0; i < 100; i++) {
		BND_AUTO_BINDER *shared = ask_binder(peer, give_kept);
		BND_AUTO_BINDER *fresh = ask_binder(peer, make_actor);
		BND_AUTO_BINDER *own = actor_new();

		CHECK(shared != fresh);
		OK(bnd_ping(shared));
		OK(run_with(fresh, make_actor, own));
	}
	return NULL;
}

static bnd_status keep_new_actor(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	kept = actor_new();
	return BND_OK;
}

/* One handle keeps losing its proxy and getting another, while others come and go beside it. */
LIB_TEST(threads_race_over_handles_and_every_object_goes_once)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	pthread_t threads[THREADS];

	OK(bnd_pool_start(NULL, 2));
	OK(run(peer, keep_new_actor));
	for (int i = 0; i < THREADS; i++)
		threads[i] = start_thread(churn, peer);
	for (int i = 0; i < THREADS; i++)
		CHECK_EQ(0, pthread_join(threads[i], NULL));
	OK(run(peer, drop_kept));
	for (int i = 0; i < THREADS * 100 * 3 + 1; i++)
		AWAIT(DESTROYED);
	CHECK_EQ(0, posted(DESTROYED));
}

static const char key[] = "key";

static void count_cleanup(void *counter)
{
	++*(int *)counter;
}

static void find_under_lock(void *binder)
{
	CHECK(bnd_find_object(binder, key));
	post(ENTERED);
}

static void check_attachments(bnd_binder *binder)
{
	int cleaned = 0, detached = 0;

	CHECK(!bnd_find_object(binder, key));
	OK(bnd_attach_object(binder, key, &cleaned, count_cleanup));
	CHECK_STATUS(BND_ALREADY_EXISTS, bnd_attach_object(binder, key, &detached, count_cleanup));
	CHECK(bnd_find_object(binder, key) == &cleaned);
	OK(bnd_attach_object(binder, &detached, &detached, count_cleanup));
	CHECK(bnd_detach_object(binder, &detached) == &detached);
	CHECK(!bnd_detach_object(binder, &detached));
	bnd_with_lock(binder, find_under_lock, binder);
	AWAIT(ENTERED);
	bnd_binder_unref(binder);
	CHECK(cleaned == 1 && detached == 0);
}

LIB_TEST(attached_objects_are_cleaned_up_unless_detached)
{
	check_attachments(connect_peer(NULL));
	check_attachments(actor_new());
}

static void on_limit(void *state, uid_t uid)
{
	CHECK_EQ(0, uid);
	post(NOTIFIED);
}

static bnd_binder *held[8];
static atomic_int held_count;

static bnd_status hold_proxy(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_status status = bnd_read_binder(data, &held[held_count]);

	held_count += !status;
	return status;
}

static bnd_status drop_proxy(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_binder_unref(held[--held_count]);
	return bnd_write_int32(reply, (int32_t)bnd_proxy_count(NULL, 0));
}

static bnd_status limit_proxies(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	const struct bnd_proxy_limits limits = {
		.size = sizeof(limits), .high = 4, .low = 2, .on_limit = on_limit, .refuse = true
	};

	return bnd_set_proxy_limits(NULL, &limits);
}

static bnd_status send_new_actor(bnd_binder *peer)
{
	BND_AUTO_BINDER *actor = actor_new();

	return run_with(peer, hold_proxy, actor);
}

LOCAL_TEST(proxies_are_limited_between_two_watermarks)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(run(peer, limit_proxies));
	for (int i = 0; i < 4; i++) {
		CHECK_EQ(0, posted(NOTIFIED));
		OK(send_new_actor(peer));
	}
	CHECK_STATUS(BND_NO_MEMORY, send_new_actor(peer));
	CHECK_EQ(3, ask_int(peer, drop_proxy));
	CHECK_STATUS(BND_NO_MEMORY, send_new_actor(peer));
	CHECK_EQ(1, posted(NOTIFIED));
	CHECK_EQ(2, ask_int(peer, drop_proxy));
	OK(send_new_actor(peer));
	OK(send_new_actor(peer));
	CHECK_EQ(2, posted(NOTIFIED));
}

TEST_HARNESS_MAIN
