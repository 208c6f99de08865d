// SPDX-License-Identifier: GPL-2.0
/* Threads that are cancelled or exit, and pools that stop. AddressSanitizer looks for the leaks. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <sys/syscall.h>

/* glibc loads libgcc_s to end a thread, and a guest has only the libraries that a program links. */
#ifdef __GLIBC__
#include <unwind.h>
__attribute__((used)) static __typeof__(_Unwind_Resume) *const unwinder = _Unwind_Resume;
#endif

static void check_cancelled(pthread_t thread)
{
	void *result;

	CHECK_EQ(0, pthread_join(thread, &result));
	CHECK(result == PTHREAD_CANCELED);
}

static void *wait_for_ever(void *unused)
{
	bnd_binder *service;

	bnd_wait_for_service(NULL, "absent", BND_FOREVER, &service);
	return NULL;
}

/* The manager has room for one callback, so a wait that left its own would fail the next. */
LIB_TEST(cancelled_wait_leaves_nothing)
{
	int fds;

	start_manager("--limit", "1", NULL);
	CHECK(is_registered("manager"));
	fds = count_entries("/proc/self/fd");
	for (int i = 0; i < 3; i++) {
		pthread_t thread = start_thread(wait_for_ever, NULL);

		CHECK_EQ(0, pthread_cancel(thread));
		check_cancelled(thread);
		CHECK_EQ(fds, count_entries("/proc/self/fd"));
	}
}

static bnd_status echo_fd(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_fd(reply, 0);
}

/* A frame of its own: cancellation would leave AddressSanitizer's marks on the stack. */
static __attribute__((noinline)) void use_the_library(void)
{
	bnd_binder *peer, *actor = actor_new();
	bnd_context *context;
	bnd_parcel *data;
	uint64_t outer;

	OK(bnd_context_open(NULL, &context));
	OK(bnd_pool_start(context, 2));
	OK(bnd_check_service(context, "peer", &peer));
	data = request(peer, echo_fd);
	bnd_write_fd(data, 0);
	outer = bnd_deadline_push(PATIENCE_SECONDS * 1000);
	OK(call(peer, data, NULL));
	bnd_deadline_pop(outer);
	OK(bnd_dump(actor, 1, 0, NULL));
	bnd_binder_unref(actor);
	bnd_binder_unref(peer);
	bnd_context_close(context);
}

static void *use_with_cancel_pending(void *unused)
{
	pthread_cancel(pthread_self());
	use_the_library();
	post(DONE);
	pthread_testcancel();
	return NULL;
}

LOCAL_TEST(pending_cancellation_waits_until_the_library_has_finished)
{
	int fds;

	start_manager(NULL);
	start_peer("peer", NULL);
	fds = count_entries("/proc/self/fd");
	check_cancelled(start_thread(use_with_cancel_pending, NULL));
	CHECK_EQ(1, posted(DONE));
	WAIT_UNTIL(fds == count_entries("/proc/self/fd"));
}

static bnd_context *served;
static _Atomic pid_t sleeper;

static void *call_and_be_cancelled(void *peer)
{
	OK(run(peer, hold));
	post(DONE);
	pthread_testcancel();
	return NULL;
}

static void *join_and_be_cancelled(void *unused)
{
	sleeper = gettid();
	OK(bnd_pool_join(served));
	post(DONE);
	pthread_testcancel();
	return NULL;
}

DEVICE_TEST(cancellation_waits_for_the_reply_or_the_stop, "a wait in the driver")
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	pthread_t thread = start_thread(call_and_be_cancelled, peer);

	AWAIT(ENTERED);
	CHECK_EQ(0, pthread_cancel(thread));
	post(PROCEED);
	check_cancelled(thread);
	CHECK_EQ(1, posted(DONE));

	served = open_server();
	thread = start_thread(join_and_be_cancelled, NULL);
	WAIT_UNTIL(sleeper);
	wait_until_asleep(sleeper, SYS_ioctl);
	CHECK_EQ(0, pthread_cancel(thread));
	OK(bnd_pool_stop(served));
	check_cancelled(thread);
	CHECK_EQ(2, posted(DONE));
	bnd_context_close(served);
}

static void exit_thread(void *unused)
{
	pthread_exit(PTHREAD_CANCELED);
}

static void *exit_with_lock(void *binder)
{
	bnd_with_lock(binder, exit_thread, NULL);
	return NULL;
}

LIB_TEST(thread_that_ends_under_a_binders_lock_gives_it_back)
{
	BND_AUTO_BINDER *actor = actor_new();

	check_cancelled(start_thread(exit_with_lock, actor));
	OK(bnd_attach_object(actor, actor, actor, NULL));
}

static bnd_status cancel_self(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_write_fd(reply, 0);
	pthread_cancel(pthread_self());
	pthread_testcancel();
	return BND_OK;
}

static void *join_pool(void *context)
{
	OK(bnd_pool_join(context));
	return NULL;
}

static void serve_and_lose_threads(void)
{
	int fds = count_entries("/proc/self/fd");

	served = open_server();
	OK(offer(served, "peer"));
	post(READY);
	check_cancelled(start_thread(join_pool, served));
	OK(bnd_pool_start(served, 1));
	AWAIT(DONE);
	bnd_context_close(served);
	CHECK_EQ(1, posted(DESTROYED));
	WAIT_UNTIL(fds == count_entries("/proc/self/fd"));
	rig_end();
}

/* First a joined thread, and then the pool's only one, again and again. */
LOCAL_TEST(handler_that_ends_its_thread_fails_only_its_own_call)
{
	BND_AUTO_BINDER *peer = NULL;
	pid_t pid;

	start_manager(NULL);
	pid = spawn(serve_and_lose_threads);
	AWAIT(READY);
	peer = find("peer");
	for (int i = 0; i < 4; i++) {
		bnd_parcel *data = request(peer, cancel_self);

		bnd_write_fd(data, 0);
		CHECK_STATUS(BND_FAILED_TRANSACTION, call(peer, data, NULL));
		OK(bnd_ping(peer));
	}
	post(DONE);
	reap(pid);
}

static bnd_status stop_and_hold(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	hold(self, data, reply);
	OK(bnd_pool_stop(NULL));
	/* Its only sleep from now on is the wait for this call, if it does wait. */
	wait_until_asleep(getpid(), SYS_futex);
	return BND_OK;
}

static void join_a_busy_pool(void)
{
	become_server();
	OK(bnd_pool_start(NULL, 1));
	OK(offer(NULL, "peer"));
	post(READY);
	AWAIT(ENTERED);
	post(PROCEED);
	OK(bnd_pool_join(NULL));
}

LIB_TEST(join_returns_only_when_calls_have_been_answered)
{
	BND_AUTO_BINDER *peer = NULL;
	pid_t pid;

	start_manager(NULL);
	pid = spawn(join_a_busy_pool);
	AWAIT(READY);
	peer = find("peer");
	OK(run(peer, stop_and_hold));
	reap(pid);
}

TEST_HARNESS_MAIN
