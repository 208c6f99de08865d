// SPDX-License-Identifier: GPL-2.0
/* Deadlines on calls that wait. */
#include <poll.h>
#include <signal.h>
#include <sys/time.h>

#include "outcome.h"
#include "selftests/support/harness.h"

static bnd_status call_within(int timeout_ms, bnd_binder *target, bnd_parcel *data)
{
	BND_DEADLINE(timeout_ms);

	return call(target, data, NULL);
}

/*
 * Has a call time out having got as far as @wanted, however slow the machine is. An attempt whose
 * time ran out too early has no effect, and is made again with more.
 */
#define TIME_OUT(wanted, target, data)                                             \
	for (int ms = 50;; ms *= 2) {                                              \
		CHECK_STATUS(BND_TIMED_OUT, call_within(ms, target, data));        \
		if (bnd_error_cause(BND_TIMED_OUT) == (wanted))                    \
			break;                                                     \
		CHECK_EQ(BND_CAUSE_NOT_DELIVERED, bnd_error_cause(BND_TIMED_OUT)); \
	}

static int32_t echo_of(bnd_binder *peer, int32_t value)
{
	BND_AUTO_PARCEL *reply = NULL;

	OK(call(peer, request_int(peer, echo, value), &reply));
	return take_int(reply);
}

static bnd_status hold_and_echo(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return hold(self, data, reply) ?: echo(self, data, reply);
}

static bnd_status fail_badly(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return BND_BAD_VALUE;
}

LIB_TEST(call_that_is_answered_in_time_is_ordinary)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid), *made = NULL;
	BND_DEADLINE(DISTANT_MS);

	CHECK_EQ(7, echo_of(peer, 7));
	CHECK_STATUS(BND_BAD_VALUE, run(peer, fail_badly));
	made = ask_binder(peer, make_actor);
	OK(bnd_ping(made));
	kill_peer(pid);
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "", bnd_ping(peer));
}

LIB_TEST(late_reply_never_answers_the_next_call)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	TIME_OUT(DELIVERED, peer, request_int(peer, hold_and_echo, 1));
	CHECK(strstr(bnd_error_message(BND_TIMED_OUT), "timed out"));
	AWAIT(ENTERED);
	CHECK_EQ(2, echo_of(peer, 2));
	post(PROCEED);
	for (int i = 3; i < 20; i++)
		CHECK_EQ(i, echo_of(peer, i));
	CHECK(bnd_is_alive(peer));
}

static bnd_status notify(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	post(NOTIFIED);
	return BND_OK;
}

DEVICE_TEST(queued_call_is_withdrawn, "withdrawing a call that was sent")
{
	BND_AUTO_BINDER *peer = NULL;

	start_manager(NULL);
	start_lone_peer();
	peer = find("peer");
	OK(call_oneway(peer, request(peer, hold)));
	AWAIT(ENTERED);
	TIME_OUT(NOT_DELIVERED, peer, request(peer, notify));
	post(PROCEED);
	OK(bnd_ping(peer));
	CHECK_EQ(BY_DRIVER(0, 1), posted(NOTIFIED));
}

LIB_TEST(deadlines_nest_and_only_tighten)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	const uint64_t none = bnd_deadline_push(0);
	const uint64_t passed = bnd_deadline_push(DISTANT_MS);

	CHECK_FAILURE(BND_TIMED_OUT, BND_CAUSE_NOT_DELIVERED, "before", run(peer, notify));
	bnd_deadline_pop(passed);
	CHECK_STATUS(BND_TIMED_OUT, call_within(-1, peer, request(peer, notify)));
	OK(call_oneway(peer, request(peer, hold)));
	bnd_deadline_pop(none);
	AWAIT(ENTERED);
	CHECK_EQ(0, posted(NOTIFIED));
	OK(call_within(-1, peer, request(peer, notify)));
}

BND_DECLARE_INTERFACE(islow)
{
	bnd_status (*wait)(struct islow * self);
};

static bnd_status proxy_wait(struct islow *self)
{
	return run(islow_as_binder(self), hold);
}

static bnd_status no_stub(struct islow *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply)
{
	return BND_UNKNOWN_TRANSACTION;
}

static const struct islow_methods slow_proxy = { proxy_wait };
BND_IMPLEMENT_INTERFACE(islow, "test.ISlow", &slow_proxy, no_stub);

DEVICE_TEST(deadline_reaches_methods_and_the_manager, "a manager apart from its services")
{
	const pid_t manager = start_manager(NULL);
	BND_AUTO_BINDER *peer = NULL, *root = NULL;
	bnd_context *second;
	struct islow *slow;

	start_peer("peer", NULL);
	peer = find("peer");
	slow = islow_cast(peer);
	{
		BND_DEADLINE(50);
		CHECK_STATUS(BND_TIMED_OUT, slow->methods->wait(slow));
	}
	islow_unref(slow);

	OK(bnd_context_open(NULL, &second));
	stop_peer(manager);
	{
		BND_DEADLINE(50);
		CHECK_STATUS(BND_TIMED_OUT, bnd_context_object(second, &root));
	}
	bnd_context_close(second);
}

static int pipe_ends[2];

static bnd_status hold_and_give(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	hold(self, data, reply);
	bnd_write_fd(reply, pipe_ends[1]);
	close(pipe_ends[1]);
	return make_actor(self, data, reply);
}

LOCAL_TEST(late_reply_gives_up_its_objects_and_descriptors)
{
	BND_AUTO_BINDER *peer = NULL;
	struct pollfd reader = { 0 };

	start_manager(NULL);
	CHECK_EQ(0, pipe(pipe_ends));
	start_peer("peer", NULL);
	close(pipe_ends[1]);
	peer = find("peer");
	TIME_OUT(DELIVERED, peer, request(peer, hold_and_give));
	post(PROCEED);
	/* No driver reads a socket for us. */
	if (over_sockets())
		WAIT_UNTIL(!bnd_ping(peer) && posted(DESTROYED));
	AWAIT(DESTROYED);
	reader.fd = pipe_ends[0];
	CHECK_EQ(1, poll(&reader, 1, DISTANT_MS));
	CHECK_EQ(POLLHUP, reader.revents);
}

static bnd_status hold_and_call_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	hold(self, data, reply);
	OK(run(callback, notify));
	return BND_OK;
}

/* The driver's counts for an object come to the thread that sent it, which may have to leave. */
LIB_TEST(object_in_an_abandoned_request_lives_while_the_peer_has_it)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_binder *callback = actor_new();
	int threads;

	OK(bnd_pool_start(NULL, 1));
	threads = count_library_threads();
	TIME_OUT(DELIVERED, peer, request_binder(peer, hold_and_call_back, callback));
	bnd_binder_unref(callback);
	WAIT_UNTIL(count_library_threads() == threads);
	CHECK_EQ(0, posted(DESTROYED));
	post(PROCEED);
	AWAIT(NOTIFIED);
	AWAIT(DESTROYED);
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

LIB_TEST(nested_call_runs_on_the_caller_with_no_pool)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *callback = actor_new();
	BND_AUTO_PARCEL *reply = NULL;
	BND_DEADLINE(DISTANT_MS);

	OK(call(peer, request_binder(peer, ask_thread, callback), &reply));
	CHECK_EQ(gettid(), take_int(reply));
}

/* A negative timeout changes nothing. */
static uint64_t current_deadline(void)
{
	return bnd_deadline_push(-1);
}

static uint64_t outer_deadline;

static bnd_status outlast_deadline(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *peer = take_binder(data);
	struct timespec end = { .tv_sec = (time_t)(outer_deadline / 1000000000) + 1 };

	post(NOTIFIED);
	CHECK_EQ(0, clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &end, NULL));
	CHECK_STATUS(BY_DRIVER(BND_OK, BND_TIMED_OUT), bnd_ping(peer));
	return BND_OK;
}

static bnd_status call_back_and_hold(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *callback = take_binder(data);

	run_with(callback, outlast_deadline, self);
	return hold(self, data, reply);
}

LIB_TEST(deadline_that_passes_in_a_callback_ends_the_outer_call)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL), *callback = actor_new();

	for (int ms = 200; !posted(NOTIFIED); ms *= 2) {
		BND_DEADLINE(ms);

		outer_deadline = current_deadline();
		CHECK_STATUS(BND_TIMED_OUT, run_with(peer, call_back_and_hold, callback));
	}
	CHECK_EQ(5, echo_of(peer, 5));
}

static bnd_status ask_with_deadline(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *backend = find("backend");

	return bnd_write_int32(reply, call_within(50, backend, request(backend, hold)));
}

DEVICE_TEST(handler_gives_up_on_its_backend_and_still_answers, "a manager apart from its services")
{
	BND_AUTO_BINDER *peer = NULL;

	start_manager(NULL);
	start_peer("backend", NULL);
	start_lone_peer();
	peer = find("peer");
	CHECK_STATUS(BND_TIMED_OUT, ask_int(peer, ask_with_deadline));
	CHECK_EQ(5, echo_of(peer, 5));
}

static void ignore(int signal)
{
}

LIB_TEST(signals_neither_end_nor_extend_the_wait)
{
	const struct itimerval often = { { 0, 10000 }, { 0, 10000 } };
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_DEADLINE(300);
	struct timespec now;

	CHECK_EQ(0, sigaction(SIGALRM, &(struct sigaction){ .sa_handler = ignore }, NULL));
	CHECK_EQ(0, setitimer(ITIMER_REAL, &often, NULL));
	CHECK_STATUS(BND_TIMED_OUT, run(peer, hold));
	CHECK_EQ(0, setitimer(ITIMER_REAL, &(struct itimerval){ 0 }, NULL));
	clock_gettime(CLOCK_MONOTONIC, &now);
	CHECK(now.tv_sec * UINT64_C(1000000000) + now.tv_nsec >= current_deadline());
}

LIB_TEST(deadlines_that_race_replies_never_cross_answers)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	const int threads = count_library_threads();

	for (int i = 0; i < 300; i++) {
		BND_AUTO_PARCEL *reply = NULL;
		BND_DEADLINE(1 + i % 3);
		bnd_status status = call(peer, request_int(peer, echo, i), &reply);

		if (status)
			CHECK_STATUS(BND_TIMED_OUT, status);
		else
			CHECK_EQ(i, take_int(reply));
	}
	CHECK_EQ(5, echo_of(peer, 5));
	WAIT_UNTIL(count_library_threads() <= threads);
}

TEST_HARNESS_MAIN
