// SPDX-License-Identifier: GPL-2.0
/* Asynchronous calls: exactly one completion, whatever happens to the call or to either process. */
#include <signal.h>
#include <sys/epoll.h>

#include "outcome.h"
#include "selftests/support/harness.h"

static bnd_status fail_badly(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return BND_BAD_VALUE;
}

LIB_TEST(event_loop_gets_replies_and_errors)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	struct outcome good, bad;

	start(peer, request_int(peer, echo, 7), &good);
	start(peer, request(peer, fail_badly), &bad);
	/* Answers wait for the loop, and are not taken for another call's. */
	OK(bnd_ping(peer));
	CHECK(!good.is_complete && !bad.is_complete);
	OK(dispatch_until(&good));
	CHECK_EQ(7, good.value);
	CHECK_STATUS(BND_BAD_VALUE, dispatch_until(&bad));
	bnd_cancel(good.id);
	bnd_cancel(0);
	bnd_cancel(UINT64_MAX);
}

LIB_TEST(call_that_cannot_start_has_no_completion)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_PARCEL *data = bnd_parcel_new(peer);
	struct outcome outcome;

	CHECK_STATUS(BND_UNEXPECTED_NULL, try_start(NULL, request(peer, echo), &outcome));
	CHECK_STATUS(BND_UNEXPECTED_NULL, bnd_transact_async(peer, 1, data, 0, NULL, NULL, NULL));
	CHECK_STATUS(BND_BAD_VALUE, bnd_transact_async(peer, 1, data, BND_FLAG_ONEWAY,
						       record_outcome, &outcome, NULL));
	{
		BND_DEADLINE(0);
		CHECK_STATUS(BND_TIMED_OUT, try_start(peer, request(peer, echo), &outcome));
	}
	OK(bnd_pool_stop(NULL));
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "stopped",
		      try_start(peer, request(peer, echo), &outcome));
	CHECK(!outcome.is_complete);
}

/* The driver may refuse a call at once, or a helper may find that out. */
static void check_refused(bnd_binder *peer, bnd_parcel *data, bnd_status expected,
			  enum bnd_cause cause)
{
	struct outcome outcome;
	bnd_status status = try_start(peer, data, &outcome);

	CHECK_STATUS(expected, status ?: dispatch_until(&outcome));
	CHECK_EQ(cause, status ? bnd_error_cause(status) : outcome.cause);
}

LIB_TEST(refusals_keep_their_causes)
{
	static const char too_much[2 << 20];
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);
	bnd_parcel *large = request(peer, echo);

	bnd_write_raw(large, too_much, sizeof(too_much));
	check_refused(peer, large, BND_FAILED_TRANSACTION, BND_CAUSE_REQUEST_TOO_LARGE);
	set_frozen(pid, true);
	check_refused(peer, request(peer, hold), BND_FAILED_TRANSACTION, BND_CAUSE_PEER_FROZEN);
	kill_peer(pid);
	WAIT_UNTIL(bnd_ping(peer) == BND_DEAD_OBJECT);
	check_refused(peer, request(peer, hold), BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD);
}

LIB_TEST(one_descriptor_in_epoll_brings_deadlines_and_cancellations)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	const int loop = epoll_create1(0);
	struct epoll_event event = { .events = EPOLLIN };
	struct outcome timed, cancelled;
	int fd;

	OK(bnd_context_fd(NULL, &fd));
	CHECK_EQ(0, epoll_ctl(loop, EPOLL_CTL_ADD, fd, &event));
	start(peer, request(peer, hold), &cancelled);
	AWAIT(ENTERED);
	for (bnd_status status = BND_TIMED_OUT; status;) {
		BND_DEADLINE(100);
		status = try_start(peer, request(peer, hold), &timed);
	}
	while (!cancelled.is_complete) {
		if (timed.is_complete)
			bnd_cancel(cancelled.id);
		CHECK(!cancelled.is_complete);
		CHECK_EQ(1, epoll_wait(loop, &event, 1, DISTANT_MS));
		OK(bnd_dispatch(NULL));
	}
	CHECK_STATUS(BND_TIMED_OUT, timed.status);
	CHECK_STATUS(BND_CANCELLED, cancelled.status);
	CHECK_EQ(DELIVERED, cancelled.cause);
	WAIT_UNTIL(!bnd_dispatch(NULL) && !epoll_wait(loop, &event, 1, 0));
}

static bnd_status notify(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	post(NOTIFIED);
	return BND_OK;
}

LIB_TEST(cancelled_call_that_is_queued_is_withdrawn)
{
	BND_AUTO_BINDER *peer = NULL;
	struct outcome first, second;

	start_manager(NULL);
	start_lone_peer();
	peer = find("peer");
	start(peer, request(peer, hold), &first);
	start(peer, request(peer, notify), &second);
	AWAIT(ENTERED);
	bnd_cancel(second.id);
	CHECK_STATUS(BND_CANCELLED, dispatch_until(&second));
	CHECK_EQ(NOT_DELIVERED, second.cause);
	post(PROCEED);
	OK(dispatch_until(&first));
	OK(bnd_ping(peer));
	CHECK_EQ(BY_DRIVER(0, 1), posted(NOTIFIED));
}

LIB_TEST(cancellations_and_deadlines_race_replies_on_a_pool)
{
	static struct outcome outcomes[400];
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(bnd_pool_start(NULL, 3));
	for (int i = 0; i < (int)ARRAY_SIZE(outcomes); i++) {
		BND_DEADLINE(i % 2 ? 2 : -1);

		if (try_start(peer, request_int(peer, echo, i), &outcomes[i]))
			record_outcome(&outcomes[i], BND_TIMED_OUT, NULL);
		if (i % 3 == 0)
			bnd_cancel(outcomes[i - i % 2].id);
	}
	for (int i = 0; i < (int)ARRAY_SIZE(outcomes); i++) {
		WAIT_UNTIL(outcomes[i].is_complete);
		if (outcomes[i].status)
			CHECK_STATUS(i % 2 ? BND_TIMED_OUT : BND_CANCELLED, outcomes[i].status);
		else
			CHECK_EQ(i, outcomes[i].value);
	}
	OK(bnd_pool_stop(NULL));
}

struct chain {
	bnd_binder *peer;
	int started, completed;
	bool is_completing;
};

static void extend_chain(void *state, bnd_status status, bnd_parcel *reply)
{
	struct chain *chain = state;
	BND_AUTO_PARCEL *data = bnd_parcel_new(chain->peer);

	OK(status);
	CHECK(!chain->is_completing);
	chain->is_completing = true;
	OK(bnd_ping(chain->peer));
	while (chain->started < 100 && chain->started - chain->completed < 10) {
		OK(bnd_transact_async(chain->peer, BND_PING_TRANSACTION, data, 0, extend_chain,
				      chain, NULL));
		chain->started++;
	}
	chain->completed += reply != NULL;
	chain->is_completing = false;
}

LIB_TEST(completions_make_calls_and_do_not_nest)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	struct chain chain = { .peer = peer };

	extend_chain(&chain, BND_OK, NULL);
	while (chain.completed < 100)
		dispatch_once();
}

static void note_death(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	post(NOTIFIED);
}

LIB_TEST(peer_dies_with_calls_served_and_queued)
{
	bnd_recipient *recipient = bnd_recipient_new(note_death, NULL, NULL);
	BND_AUTO_BINDER *peer = NULL;
	struct outcome outcomes[4];
	pid_t pid;

	start_manager(NULL);
	pid = start_lone_peer();
	peer = find("peer");
	OK(bnd_link_to_death(peer, recipient, NULL, 0));
	start(peer, request_int(peer, echo, 1), &outcomes[0]);
	OK(dispatch_until(&outcomes[0]));
	for (size_t i = 0; i < ARRAY_SIZE(outcomes); i++)
		start(peer, request(peer, hold), &outcomes[i]);
	AWAIT(ENTERED);
	kill_peer(pid);
	for (size_t i = 0; i < ARRAY_SIZE(outcomes); i++) {
		CHECK_STATUS(BND_DEAD_OBJECT, dispatch_until(&outcomes[i]));
		CHECK_EQ(BND_CAUSE_PEER_DEAD, outcomes[i].cause);
	}
	CHECK(!bnd_is_alive(peer));
	while (!posted(NOTIFIED))
		dispatch_once();
	OK(bnd_dispatch(NULL));
	CHECK_EQ(1, posted(NOTIFIED));
	bnd_recipient_unref(recipient);
}

/* The obituary stands for another thread's learning of the death before the call's own does. */
DEVICE_TEST(call_to_a_manager_completes_after_its_proxy_is_retired, "a manager that is replaced")
{
	const pid_t pid = start_manager(NULL);
	BND_AUTO_BINDER *manager = NULL, *successor = NULL;
	struct outcome outcome;

	OK(bnd_context_object(NULL, &manager));
	stop_peer(pid);
	start(manager, request(manager, echo), &outcome);
	bnd_send_obituary(manager);
	{
		BND_DEADLINE(1);
		CHECK_STATUS(BND_TIMED_OUT, bnd_context_object(NULL, &successor));
	}
	kill_peer(pid);
	CHECK_STATUS(BND_DEAD_OBJECT, dispatch_until(&outcome));
	CHECK_EQ(BND_CAUSE_PEER_DEAD, outcome.cause);
}

static bnd_status hold_and_make_actor(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return hold(self, data, reply) ?: make_actor(self, data, reply);
}

static void start_three_and_wait(void)
{
	static struct outcome outcomes[3];
	bnd_binder *peer = find("peer");

	for (size_t i = 0; i < ARRAY_SIZE(outcomes); i++)
		start(peer, request(peer, i == 1 ? hold_and_make_actor : make_actor), &outcomes[i]);
	post(READY);
	pause();
}

DEVICE_TEST(caller_dies_with_calls_answered_served_and_queued,
	    "calls queued in a server that reads nothing")
{
	BND_AUTO_BINDER *peer = NULL;
	pid_t caller;

	start_manager(NULL);
	start_lone_peer();
	caller = spawn(start_three_and_wait);
	AWAIT(READY);
	AWAIT(ENTERED);
	kill_peer(caller);
	post(PROCEED);
	AWAIT(DESTROYED);
	AWAIT(DESTROYED);
	peer = find("peer");
	OK(bnd_ping(peer));
}

static bnd_status tell_thread(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, gettid());
}

static bnd_status ask_thread(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	return bnd_write_int32(reply, ask_int(callback, tell_thread));
}

LIB_TEST(callback_runs_in_the_event_loop)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_binder *callback = actor_new();
	struct outcome outcome;

	start(peer, request_binder(peer, ask_thread, callback), &outcome);
	bnd_binder_unref(callback);
	OK(dispatch_until(&outcome));
	CHECK_EQ(gettid(), outcome.value);
	WAIT_UNTIL(!bnd_dispatch(NULL) && posted(DESTROYED));
}

static struct outcome orphan;

static void *start_orphan(void *peer)
{
	start(peer, request(peer, hold), &orphan);
	return NULL;
}

LIB_TEST(call_outlives_its_thread_and_its_proxy)
{
	bnd_binder *peer = connect_peer(NULL);

	CHECK_EQ(0, pthread_join(start_thread(start_orphan, peer), NULL));
	bnd_binder_unref(peer);
	post(PROCEED);
	OK(dispatch_until(&orphan));
}

static void check_ending(void (*end)(bnd_context *context))
{
	struct outcome answered, held;
	bnd_context *context;
	bnd_binder *peer;

	start_manager(NULL);
	start_lone_peer();
	OK(bnd_context_open(NULL, &context));
	OK(bnd_check_service(context, "peer", &peer));
	start(peer, request(peer, make_actor), &answered);
	start(peer, request(peer, hold), &held);
	/* The second needs a connection of its own, which somebody must see to. */
	if (over_sockets())
		WAIT_UNTIL(!bnd_dispatch(context) && posted(ENTERED));
	AWAIT(ENTERED);
	end(context);
	CHECK(answered.is_complete && held.is_complete);
	CHECK_STATUS(BND_CANCELLED, held.status);
	CHECK(try_start(peer, request(peer, hold), &held));
	if (end != bnd_context_close)
		bnd_context_close(context);
	bnd_binder_unref(peer);
	post(PROCEED);
	AWAIT(DESTROYED);
	WAIT_UNTIL(!count_library_threads());
}

LIB_TEST(close_completes_what_is_in_flight)
{
	check_ending(bnd_context_close);
}

static void start_and_stop_pool(bnd_context *context)
{
	OK(bnd_pool_start(context, 2));
	OK(bnd_pool_stop(context));
}

LIB_TEST(stop_completes_what_is_in_flight)
{
	check_ending(start_and_stop_pool);
}

static void stop_pool(void *state, bnd_status status, bnd_parcel *reply)
{
	OK(bnd_pool_stop(NULL));
}

LIB_TEST(completion_stops_the_pool_that_it_runs_on)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_PARCEL *data = bnd_parcel_new(peer);
	struct outcome held;

	start(peer, request(peer, hold), &held);
	OK(bnd_transact_async(peer, BND_PING_TRANSACTION, data, 0, stop_pool, NULL, NULL));
	OK(bnd_pool_join(NULL));
	CHECK_STATUS(BND_CANCELLED, held.status);
}

static void call_as_child(void)
{
	BND_AUTO_BINDER *peer = find("peer");
	struct outcome own;

	bnd_cancel(orphan.id);
#ifdef __SANITIZE_THREAD__
	/* It lets the child of a process with threads start none. */
	if (!on_bindery())
		return;
#endif
	start(peer, request(peer, hold), &own);
	bnd_cancel(own.id);
	CHECK_STATUS(BND_CANCELLED, dispatch_until(&own));
	CHECK(!orphan.is_complete);
}

LIB_TEST(fork_leaves_calls_with_the_parent)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	start_orphan(peer);
	reap(spawn(call_as_child));
	post(PROCEED);
	post(PROCEED);
	OK(dispatch_until(&orphan));
}

LIB_TEST(calls_in_flight_have_a_limit)
{
	static struct outcome outcomes[8193];
	const size_t limit = BY_DRIVER(8192, 4096);
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);

	stop_peer(pid);
	for (size_t i = 0; i < limit; i++)
		start(peer, request_int(peer, echo, (int32_t)i), &outcomes[i]);
	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_TOO_MANY_CALLS, "in flight",
		      try_start(peer, request(peer, hold), &outcomes[limit]));
	CHECK_EQ(0, kill(pid, SIGCONT));
	for (size_t i = 0; i < limit; i++) {
		OK(dispatch_until(&outcomes[i]));
		CHECK_EQ(i, outcomes[i].value);
	}
}

LIB_TEST(local_object_completes_at_once)
{
	BND_AUTO_BINDER *local = actor_new();
	struct outcome outcome;

	start(local, request_int(local, echo, 7), &outcome);
	CHECK(outcome.is_complete);
	CHECK_EQ(7, outcome.value);
	start(local, request(local, fail_badly), &outcome);
	CHECK_STATUS(BND_BAD_VALUE, outcome.status);
}

TEST_HARNESS_MAIN
