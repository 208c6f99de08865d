// SPDX-License-Identifier: GPL-2.0
/* Deferred replies. */

#include "outcome.h"
#include "selftests/support/harness.h"

#define IN_FLIGHT 1000

static bnd_binder *connect_lone_peer(pid_t *pid)
{
	start_manager(NULL);
	*pid = start_lone_peer();
	return find("peer");
}

/* Answers none until it has all, and then in an order of its own. */
static bnd_status collect(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static bnd_reply *replies[IN_FLIGHT];
	static atomic_int running;
	static int count;
	const int number = take_int(data);

	CHECK_EQ(1, ++running);
	/* On sockets each call has a connection of its own, and no order holds between those. */
	CHECK(over_sockets() || number == count);
	CHECK(!replies[number]);
	OK(bnd_reply_defer(self, &replies[number]));
	bnd_write_int32(bnd_reply_parcel(replies[number]), number * number);
	if (++count == IN_FLIGHT)
		for (int i = 0; i < IN_FLIGHT; i++)
			OK(bnd_reply_send(replies[(i * 387 + 500) % IN_FLIGHT], BND_OK));
	running--;
	return BND_WOULD_BLOCK;
}

static bnd_status count_threads(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, count_library_threads());
}

static void check_thousand(bnd_binder *peer)
{
	static struct outcome outcomes[IN_FLIGHT];

	for (int i = 0; i < IN_FLIGHT; i++)
		start(peer, request_int(peer, collect, i), &outcomes[i]);
	for (int i = 0; i < IN_FLIGHT; i++) {
		OK(dispatch_until(&outcomes[i]));
		CHECK_EQ(i * i, outcomes[i].value);
	}
	if (on_bindery()) {
		CHECK_EQ(0, count_library_threads());
		CHECK_EQ(0, ask_int(peer, count_threads));
	}
}

LIB_TEST(thousand_calls_in_flight_are_answered_out_of_order)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_lone_peer(&pid);

	check_thousand(peer);
}

static void serve_from_event_loop(void)
{
	OK(offer(NULL, "peer"));
	post(READY);
	for (;;)
		dispatch_once();
}

static bnd_status explain_refusal(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "event loop or a nested call",
		      keep_call(self, data, reply));
	return bnd_write_int32(reply, 7);
}

LIB_TEST(event_loop_keeps_calls_or_is_told_why_not)
{
	BND_AUTO_BINDER *peer = NULL;

	start_manager(NULL);
	spawn(serve_from_event_loop);
	AWAIT(READY);
	peer = find("peer");
	if (on_bindery())
		check_thousand(peer);
	else
		CHECK_EQ(7, ask_int(peer, explain_refusal));
}

static void *answer_with_actor(void *later)
{
	bnd_write_fd(bnd_reply_parcel(later), STDIN_FILENO);
	make_actor(NULL, NULL, bnd_reply_parcel(later));
	OK(bnd_reply_send(later, BND_OK));
	return NULL;
}

/* With a request of 1, the worker answers before the handler has returned. */
static bnd_status hand_to_worker(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_reply *later;
	pthread_t worker;

	OK(bnd_reply_defer(self, &later));
	worker = start_thread(answer_with_actor, later);
	CHECK_EQ(0, take_int(data) ? pthread_join(worker, NULL) : pthread_detach(worker));
	return bnd_write_int32(reply, -1);
}

static void check_worker(bnd_binder *target)
{
	for (int i = 0; i < 20; i++) {
		bnd_parcel *reply;
		bnd_binder *made;
		int fd;

		OK(call(target, request_int(target, hand_to_worker, i % 2), &reply));
		OK(bnd_read_fd(reply, &fd));
		close(fd);
		made = take_binder(reply);
		bnd_parcel_free(reply);
		OK(bnd_ping(made));
		bnd_binder_unref(made);
		AWAIT(DESTROYED);
	}
}

LOCAL_TEST(another_thread_answers_an_ordinary_caller)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_lone_peer(&pid), *local = actor_new();

	check_worker(peer);
	check_worker(local);
}

static bnd_status drop_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_reply_drop(take_kept());
	return BND_OK;
}

static bnd_status fail_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_reply_send(take_kept(), BND_PERMISSION_DENIED);
}

static bnd_status spoil_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_reply *later = take_kept();

	bnd_write_fd(bnd_reply_parcel(later), -1);
	CHECK_STATUS(-EBADF, bnd_reply_send(later, BND_OK));
	return BND_OK;
}

static void check_failures(bnd_binder *target)
{
	const struct {
		handler_fn *ending;
		bnd_status status;
	} cases[] = { { drop_kept, BND_FAILED_TRANSACTION },
		      { fail_kept, BND_PERMISSION_DENIED },
		      { spoil_kept, -EBADF } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct outcome outcome;

		start(target, request(target, keep_call), &outcome);
		AWAIT(ENTERED);
		OK(run(target, cases[i].ending));
		CHECK_STATUS(cases[i].status, dispatch_until(&outcome));
	}
}

LIB_TEST(reply_that_is_dropped_failed_or_spoiled_fails_its_caller)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_lone_peer(&pid), *local = actor_new();

	check_failures(peer);
	check_failures(local);
	CHECK(bnd_is_alive(peer));
}

static bnd_status overfill_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static const char zeroes[2 << 20];
	bnd_reply *later = take_kept();

	OK(bnd_write_raw(bnd_reply_parcel(later), zeroes, sizeof(zeroes)));
	return bnd_reply_send(later, BND_OK);
}

DEVICE_TEST(reply_that_the_driver_refuses_fails_its_caller, "a receive buffer")
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_lone_peer(&pid);
	struct outcome outcome;

	start(peer, request(peer, keep_call), &outcome);
	AWAIT(ENTERED);
	OK(run(peer, overfill_kept));
	CHECK_STATUS(BND_FAILED_TRANSACTION, dispatch_until(&outcome));
	OK(bnd_ping(peer));
}

static void wait_for_kept(void)
{
	run(find("peer"), keep_call);
}

LIB_TEST(answer_to_a_caller_that_has_gone_is_no_failure)
{
	BND_AUTO_BINDER *peer = NULL;
	struct outcome outcome;
	pid_t caller;

	start_manager(NULL);
	start_lone_peer();
	caller = spawn(wait_for_kept);
	AWAIT(ENTERED);
	kill_peer(caller);
	peer = find("peer");
	OK(call(peer, request_int(peer, answer_kept, 1), NULL));

	start(peer, request(peer, keep_call), &outcome);
	AWAIT(ENTERED);
	bnd_cancel(outcome.id);
	CHECK_STATUS(BND_CANCELLED, dispatch_until(&outcome));
	OK(call(peer, request_int(peer, answer_kept, 1), NULL));
}

LIB_TEST(server_dies_with_a_call_kept)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_lone_peer(&pid);
	struct outcome outcome;

	start(peer, request(peer, keep_call), &outcome);
	OK(bnd_ping(peer));
	AWAIT(ENTERED);
	kill_peer(pid);
	CHECK_STATUS(BND_DEAD_OBJECT, dispatch_until(&outcome));
}

static void drop_as_child(void)
{
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_reply_send(take_kept(), BND_OK));
}

/* Plays both sides, on two contexts. */
static bnd_context *keep_one(struct outcome *outcome)
{
	BND_AUTO_BINDER *peer = NULL;
	bnd_context *server;

	start_manager(NULL);
	server = open_server();
	OK(bnd_pool_start(server, 1));
	OK(offer(server, "peer"));
	peer = find("peer");
	start(peer, request(peer, keep_call), outcome);
	OK(bnd_ping(peer));
	AWAIT(ENTERED);
	return server;
}

LIB_TEST(forked_child_cannot_answer_for_its_parent)
{
	struct outcome outcome;
	bnd_context *server = keep_one(&outcome);

	reap(spawn(drop_as_child));
	OK(bnd_reply_send(take_kept(), BND_OK));
	OK(dispatch_until(&outcome));
	bnd_context_close(server);
}

static void *join_pool(void *context)
{
	OK(bnd_pool_join(context));
	return NULL;
}

LIB_TEST(stop_and_join_do_not_wait_for_a_kept_call)
{
	struct outcome outcome;
	bnd_context *server = keep_one(&outcome);
	pthread_t joined = start_thread(join_pool, server);

	OK(bnd_pool_stop(server));
	CHECK_EQ(0, pthread_join(joined, NULL));
	CHECK_STATUS(BY_DRIVER(BND_OK, BND_INVALID_OPERATION), bnd_reply_send(take_kept(), BND_OK));
	CHECK_STATUS(BY_DRIVER(BND_OK, BND_FAILED_TRANSACTION), dispatch_until(&outcome));
	bnd_context_close(server);
}

LIB_TEST(close_fails_a_kept_call)
{
	struct outcome outcome;

	bnd_context_close(keep_one(&outcome));
	CHECK_STATUS(BY_DRIVER(BND_DEAD_OBJECT, BND_FAILED_TRANSACTION), dispatch_until(&outcome));
	CHECK_STATUS(BND_NO_INIT, bnd_reply_send(take_kept(), BND_OK));
}

static bnd_status call_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	return call(callback, request_int(callback, hand_to_worker, 0), NULL);
}

static bnd_status call_back_for_refusal(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	return run(callback, explain_refusal);
}

LOCAL_TEST(nested_call_is_kept_or_told_why_not)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *callback = actor_new();
	struct outcome outcome;

	OK(run_with(peer, BY_DRIVER(call_back, call_back_for_refusal), callback));
	start(peer, request_binder(peer, call_back, callback), &outcome);
	OK(dispatch_until(&outcome));
}

static bnd_status hold_and_answer_kept(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	AWAIT(PROCEED);
	return answer_kept(self, data, reply);
}

static bnd_status give_up_on_caller(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *peer = find("peer");
	int ms = 50;

	do {
		BND_DEADLINE(ms *= 2);
		CHECK_STATUS(BND_TIMED_OUT,
			     call(peer, request_int(peer, hold_and_answer_kept, 7), NULL));
	} while (bnd_error_cause(BND_TIMED_OUT) == BND_CAUSE_NOT_DELIVERED);
	post(DONE);
	return BND_OK;
}

static bnd_status call_back_to_be_given_up(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	return run(callback, give_up_on_caller);
}

DEVICE_TEST(nested_handler_that_was_given_up_answers_a_kept_call, "a stack of calls in the driver")
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *callback = actor_new();
	struct outcome kept, outer;

	start(peer, request(peer, keep_call), &kept);
	AWAIT(ENTERED);
	start(peer, request_binder(peer, call_back_to_be_given_up, callback), &outer);
	while (!posted(DONE))
		dispatch_once();
	post(PROCEED);
	OK(dispatch_until(&kept));
	CHECK_EQ(7, kept.value);
	OK(dispatch_until(&outer));
}

static bnd_status defer_wrongly(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *other = actor_new();
	bnd_reply *first, *second;

	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "that object",
		      bnd_reply_defer(other, &first));
	OK(bnd_reply_defer(self, &first));
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "already",
		      bnd_reply_defer(self, &second));
	CHECK(!second);
	OK(bnd_reply_send(first, BND_OK));
	return BND_BAD_VALUE;
}

static bnd_status defer_oneway(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "oneway",
		      keep_call(self, data, reply));
	post(DONE);
	return BND_OK;
}

LIB_TEST(only_the_call_being_served_can_be_kept)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *local = actor_new();

	CHECK_STATUS(BND_INVALID_OPERATION, keep_call(local, NULL, NULL));
	OK(run(peer, defer_wrongly));
	OK(run(local, defer_wrongly));
	OK(call_oneway(peer, request(peer, defer_oneway)));
	AWAIT(DONE);
	CHECK_STATUS(BND_UNEXPECTED_NULL, bnd_reply_send(NULL, BND_OK));
	bnd_reply_drop(NULL);
}

LIB_TEST(local_call_that_is_kept_times_out_or_is_cancelled)
{
	BND_AUTO_BINDER *local = actor_new();
	struct outcome outcome;

	start(local, request(local, keep_call), &outcome);
	bnd_cancel(outcome.id);
	CHECK_STATUS(BND_CANCELLED, outcome.status);
	OK(bnd_reply_send(take_kept(), BND_OK));

	for (int ms = 20; posted(ENTERED) < 2; ms *= 2) {
		BND_DEADLINE(ms);
		CHECK_STATUS(BND_TIMED_OUT, run(local, keep_call));
	}
	OK(bnd_reply_send(take_kept(), BND_OK));

	for (int ms = 20; posted(ENTERED) < 3; ms *= 2) {
		BND_DEADLINE(ms);
		try_start(local, request(local, keep_call), &outcome);
	}
	WAIT_UNTIL(outcome.is_complete);
	CHECK_STATUS(BND_TIMED_OUT, outcome.status);
	OK(bnd_reply_send(take_kept(), BND_OK));
}

TEST_HARNESS_MAIN
