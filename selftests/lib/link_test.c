// SPDX-License-Identifier: GPL-2.0
/* Notices of death, freezing and thawing. */
#include "outcome.h"
#include "selftests/support/harness.h"

/* Each link's cookie is a tally of what it was told. */
struct tally {
	atomic_int of[BND_THAWED + 1];
};

static bnd_binder *peer;
static pid_t peer_pid;
static bnd_recipient *recipient;

static void count(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	struct tally *tally = cookie;

	CHECK(who == peer);
	CHECK_EQ(event != BND_DIED, bnd_is_alive(who));
	tally->of[event]++;
	post(NOTIFIED);
}

static void set_up(void)
{
	peer = connect_peer(&peer_pid);
	recipient = bnd_recipient_new(count, NULL, NULL);
	OK(bnd_pool_start(NULL, 2));
}

/* Once the pool has stopped, no more notices can come. */
static void kill_and_hear(int notices)
{
	kill_peer(peer_pid);
	while (notices--)
		AWAIT(NOTIFIED);
	OK(bnd_pool_stop(NULL));
	CHECK_EQ(0, posted(NOTIFIED));
}

LIB_TEST(each_link_hears_once_and_the_proxy_stays_dead)
{
	struct tally tallies[3] = { 0 };
	const char *descriptor;

	set_up();
	OK(bnd_get_descriptor(peer, &descriptor));
	for (int i = 0; i < 3; i++)
		OK(bnd_link_to_death(peer, recipient, &tallies[i], 0));
	kill_and_hear(3);
	bnd_send_obituary(peer);
	for (int i = 0; i < 3; i++)
		CHECK_EQ(1, tallies[i].of[BND_DIED]);
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_ping(peer));
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_link_to_death(peer, recipient, NULL, 0));
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_unlink_to_death(peer, recipient, NULL, 0, NULL));
	OK(bnd_get_descriptor(peer, &descriptor));
	CHECK_TEXT(ACTOR_DESCRIPTOR, descriptor);
}

LIB_TEST(link_made_after_an_unseen_death_hears_of_it)
{
	struct tally tally = { 0 };

	set_up();
	kill_peer(peer_pid);
	OK(bnd_link_to_death(peer, recipient, &tally, 0));
	AWAIT(NOTIFIED);
}

LIB_TEST(unlink_by_recipient_or_by_cookie)
{
	struct tally first = { 0 }, second = { 0 }, last = { 0 };
	bnd_recipient *unlinked;

	set_up();
	OK(bnd_link_to_death(peer, recipient, &first, 0));
	OK(bnd_link_to_death(peer, recipient, &second, 7));
	CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_unlink_to_death(peer, NULL, &second, 0, NULL));
	OK(bnd_unlink_to_death(peer, NULL, &second, 7, &unlinked));
	CHECK(unlinked == recipient);
	bnd_recipient_unref(unlinked);
	OK(bnd_unlink_to_death(peer, recipient, NULL, 0, NULL));
	CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_unlink_to_death(peer, recipient, NULL, 0, NULL));
	OK(bnd_link_to_death(peer, recipient, &last, 0));
	kill_and_hear(1);
	CHECK_EQ(1, last.of[BND_DIED]);
}

LIB_TEST(local_object_cannot_be_linked)
{
	BND_AUTO_BINDER *actor = actor_new();

	recipient = bnd_recipient_new(count, NULL, NULL);
	CHECK_STATUS(BND_INVALID_OPERATION, bnd_link_to_death(actor, recipient, NULL, 0));
	CHECK_STATUS(BND_INVALID_OPERATION, bnd_unlink_to_death(actor, recipient, NULL, 0, NULL));
	CHECK_STATUS(BND_INVALID_OPERATION, bnd_link_to_freeze(actor, recipient, NULL));
}

static void post_destroyed(void *state)
{
	post(DESTROYED);
}

LIB_TEST(released_recipient_is_not_called)
{
	bnd_recipient *released = bnd_recipient_new(count, NULL, post_destroyed);
	struct tally never = { 0 }, once = { 0 };

	set_up();
	OK(bnd_link_to_death(peer, released, &never, 0));
	OK(bnd_link_to_death(peer, recipient, &once, 0));
	bnd_recipient_unref(released);
	CHECK_EQ(1, posted(DESTROYED));
	kill_and_hear(1);
	CHECK_EQ(0, never.of[BND_DIED]);
}

static void let_go(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_unlink_to_death(who, NULL, cookie, 0, NULL));
	bnd_recipient_unref(cookie);
	bnd_binder_unref(who);
	CHECK_EQ(0, posted(DESTROYED));
	CHECK(!bnd_is_alive(who));
	CHECK_STATUS(BY_TRANSPORT(BND_NAME_NOT_FOUND, BND_DEAD_OBJECT),
		     bnd_check_service(NULL, "absent", &who));
	post(NOTIFIED);
}

LIB_TEST(callback_may_unlink_call_and_drop_the_last_references)
{
	bnd_recipient *own = bnd_recipient_new(let_go, NULL, post_destroyed);

	set_up();
	OK(bnd_link_to_death(peer, own, own, 0));
	kill_and_hear(1);
	CHECK_EQ(1, posted(DESTROYED));
}

LIB_TEST(obituary_can_be_sent_by_hand)
{
	struct tally tally = { 0 };

	set_up();
	OK(bnd_link_to_death(peer, recipient, &tally, 0));
	bnd_send_obituary(peer);
	CHECK_EQ(1, tally.of[BND_DIED]);
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_ping(peer));
	kill_and_hear(1);
}

LIB_TEST(link_ends_with_its_proxy)
{
	struct tally never = { 0 }, once = { 0 };

	set_up();
	for (int i = 0; i < 20; i++) {
		BND_AUTO_BINDER *other = ask_binder(peer, make_actor);

		OK(bnd_link_to_death(other, recipient, &never, 0));
	}
	OK(bnd_link_to_death(peer, recipient, &once, 0));
	kill_and_hear(1);
}

static void *link_until_dead(void *tally)
{
	bnd_status status;

	post(ENTERED);
	do {
		if (bnd_link_to_death(peer, recipient, tally, 0))
			return NULL;
		status = bnd_unlink_to_death(peer, NULL, tally, 0, NULL);
	} while (!status && bnd_ping(peer) == BND_OK);
	return status == BND_DEAD_OBJECT ? tally : NULL;
}

LIB_TEST(link_that_races_with_death_is_either_undone_or_told)
{
	struct tally tallies[3] = { 0 };
	pthread_t threads[3];
	void *was_told[3];

	set_up();
	for (int i = 0; i < 3; i++) {
		threads[i] = start_thread(link_until_dead, &tallies[i]);
		AWAIT(ENTERED);
	}
	kill_peer(peer_pid);
	for (int i = 0; i < 3; i++)
		CHECK_EQ(0, pthread_join(threads[i], &was_told[i]));
	OK(bnd_pool_stop(NULL));
	for (int i = 0; i < 3; i++)
		CHECK_EQ(was_told[i] != NULL, tallies[i].of[BND_DIED]);
}

DEVICE_TEST(freeze_links_hear_the_present_state_and_each_change, "freezing")
{
	struct tally early = { 0 }, late = { 0 };

	set_up();
	OK(bnd_link_to_freeze(peer, recipient, &early));
	AWAIT(NOTIFIED);
	CHECK_EQ(1, early.of[BND_THAWED]);
	set_frozen(peer_pid, true);
	AWAIT(NOTIFIED);
	CHECK_EQ(1, early.of[BND_FROZEN]);

	OK(bnd_link_to_freeze(peer, recipient, &late));
	AWAIT(NOTIFIED);
	CHECK_EQ(1, late.of[BND_FROZEN]);
	OK(bnd_unlink_to_freeze(peer, NULL, &early));
	CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_unlink_to_freeze(peer, NULL, &early));
	set_frozen(peer_pid, false);
	AWAIT(NOTIFIED);
	CHECK(late.of[BND_THAWED] == 1 && early.of[BND_THAWED] == 1);

	/* The kernel's watch ends here, and a new one starts before that is confirmed. */
	OK(bnd_unlink_to_freeze(peer, recipient, NULL));
	OK(bnd_link_to_freeze(peer, recipient, &early));
	AWAIT(NOTIFIED);
	CHECK_EQ(2, early.of[BND_THAWED]);
	kill_and_hear(0);
}

static void note_slowly(void *state, bnd_binder *who, void *latest, enum bnd_event event)
{
	if (event == BND_FROZEN)
		hold(NULL, NULL, NULL);
	*(atomic_int *)latest = event;
}

static void *link_slow_recipient(void *latest)
{
	bnd_recipient *slow = bnd_recipient_new(note_slowly, NULL, NULL);

	OK(bnd_link_to_freeze(peer, slow, latest));
	return slow;
}

DEVICE_TEST(thaw_does_not_overtake_a_new_links_first_notice, "freezing")
{
	struct tally first = { 0 };
	atomic_int latest = BND_DIED;
	pthread_t thread;
	void *slow;

	peer = connect_peer(&peer_pid);
	recipient = bnd_recipient_new(count, NULL, NULL);
	set_frozen(peer_pid, true);
	OK(bnd_link_to_freeze(peer, recipient, &first));
	OK(bnd_context_fd(NULL, &(int){ 0 }));
	OK(bnd_dispatch(NULL));
	CHECK_EQ(1, first.of[BND_FROZEN]);

	thread = start_thread(link_slow_recipient, &latest);
	AWAIT(ENTERED);
	set_frozen(peer_pid, false);
	OK(bnd_dispatch(NULL));
	post(PROCEED);
	CHECK_EQ(0, pthread_join(thread, &slow));
	CHECK(latest == BND_THAWED && first.of[BND_THAWED] == 1);
	bnd_recipient_unref(slow);
}

static void link_to_peer(void *unused)
{
	struct tally tally;

	OK(bnd_link_to_death(peer, recipient, &tally, 0));
	OK(bnd_unlink_to_death(peer, recipient, &tally, 0, NULL));
	post(DONE);
}

static bnd_status make_object_that_links_as_it_goes(bnd_binder *self, bnd_parcel *data,
						    bnd_parcel *reply)
{
	static const struct bnd_class type = { .size = sizeof(type), .on_destroy = link_to_peer };
	BND_AUTO_BINDER *object = bnd_binder_new(&type, NULL);

	peer = find("other");
	recipient = bnd_recipient_new(count, NULL, NULL);
	return bnd_write_binder(reply, object);
}

/* The server reads the release and the call at once, so the destructor runs just after the reply. */
DEVICE_TEST(reply_to_a_cancelled_call_does_not_fail_the_next_link, "a server's queue")
{
	BND_AUTO_BINDER *server = NULL;
	bnd_binder *object;
	struct outcome outcome;

	start_manager(NULL);
	start_peer("other", NULL);
	start_lone_peer();
	server = find("peer");
	object = ask_binder(server, make_object_that_links_as_it_goes);
	OK(call_oneway(server, request(server, hold)));
	AWAIT(ENTERED);
	bnd_binder_unref(object);
	start(server, request(server, hold), &outcome);
	post(PROCEED);
	AWAIT(ENTERED);
	bnd_cancel(outcome.id);
	post(PROCEED);
	AWAIT(DONE);
}

TEST_HARNESS_MAIN
