// SPDX-License-Identifier: GPL-2.0
/* The library among fork(), exec(), signals and the scheduler, and a manager that does not run. */
#include "outcome.h"
#include "selftests/support/harness.h"

#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>

static void check_cannot_serve(void)
{
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_pool_join(NULL));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_pool_start(NULL, 1));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_context_fd(NULL, &(int){ 0 }));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_dispatch(NULL));
}

static void add_and_become_daemon(void)
{
	OK(offer(NULL, "early"));
	CHECK_EQ(0, daemon(1, 1));
	check_cannot_serve();
	CHECK(is_registered("manager"));
	check_cannot_serve();
	OK(offer(NULL, "late"));
	OK(bnd_context_fd(NULL, &(int){ 0 }));
	post(DONE);
}

DEVICE_TEST(daemon_that_left_its_services_behind_is_told, "a manager apart from its services")
{
	start_manager(NULL);
	reap(spawn(add_and_become_daemon));
	AWAIT(DONE);
}

/* The wait's own callback and link are nothing to serve. */
static void join_in_vain(void)
{
	CHECK_STATUS(BND_TIMED_OUT,
		     bnd_wait_for_service(NULL, "absent", 200, &(bnd_binder *){ 0 }));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_pool_join(NULL));
	OK(run(find("parent"), post_done));
}

LIB_TEST(child_that_has_only_waited_for_a_service_is_told)
{
	pid_t child;

	start_manager(NULL);
	OK(offer(NULL, "parent"));
	child = spawn(join_in_vain);
	serve_until(DONE);
	reap(child);
}

DEVICE_TEST(worker_of_a_server_may_serve_its_own, "a manager apart from its services")
{
	BND_AUTO_BINDER *worker = NULL;

	start_manager(NULL);
	OK(offer(NULL, "parent"));
	start_peer("worker", NULL);
	worker = find("worker");
	OK(bnd_ping(worker));
}

static void serve_and_then_add(void)
{
	OK(bnd_context_fd(NULL, &(int){ 0 }));
	OK(offer(NULL, "worker"));
}

static void fork_a_worker(void)
{
	reap(spawn(serve_and_then_add));
}

static void contain_a_worker(void)
{
	CHECK_EQ(0, unshare(CLONE_NEWPID));
	fork_a_worker();
}

DEVICE_TEST(grandchild_or_contained_worker_is_no_daemon, "a manager apart from its services")
{
	start_manager(NULL);
	OK(offer(NULL, "parent"));
	reap(spawn(fork_a_worker));
	if (geteuid())
		skip_test("only root can make a pid namespace");
	reap(spawn(contain_a_worker));
}

static void expect_fork_line(bnd_status status, const char *message)
{
	CHECK_STATUS(BND_NO_INIT, status);
	CHECK(strstr(message, "nothing to serve") && strstr(message, "fork()"));
	post(NOTIFIED);
}

static void start_pool_in_vain(void)
{
	OK(bnd_pool_start(NULL, 1));
	pause();
}

static void dispatch_in_vain(void)
{
	OK(bnd_dispatch(NULL));
	pause();
}

static void join_for_the_parents_link(void)
{
	OK(bnd_pool_join(NULL));
}

static void ignore_event(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
}

static atomic_bool has_added;

static void fail_if_added(bnd_status status, const char *message)
{
	CHECK(!has_added);
}

static void work_until_the_timer_has_gone(void)
{
	bnd_set_log(fail_if_added);
	serve_and_then_add();
	has_added = true;
	WAIT_UNTIL(!count_library_threads());
}

DEVICE_TEST(child_that_serves_nothing_is_logged, "a manager apart from its services")
{
	bnd_recipient *recipient = bnd_recipient_new(ignore_event, NULL, NULL);
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	bnd_set_log(expect_fork_line);
	OK(bnd_link_to_death(peer, recipient, NULL, 0));
	spawn(join_for_the_parents_link);
	OK(offer(NULL, "parent"));
	spawn(start_pool_in_vain);
	spawn(dispatch_in_vain);
	reap(spawn(work_until_the_timer_has_gone));
	for (int i = 0; i < 3; i++)
		AWAIT(NOTIFIED);
	CHECK_EQ(0, posted(NOTIFIED));
	bnd_recipient_unref(recipient);
}

static void check_ends_on_sigterm(pid_t pid)
{
	CHECK_EQ(0, kill(pid, SIGTERM));
	CHECK_EQ(SIGTERM, WTERMSIG(wait_for_child(pid)));
}

static bnd_status start_programs(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	char *argv[] = { "sleep", "30", NULL };
	pid_t pid = fork();

	if (!pid)
		_exit(execvp(argv[0], argv));
	check_ends_on_sigterm(pid);
	CHECK_EQ(0, posix_spawnp(&pid, argv[0], NULL, NULL, argv, environ));
	check_ends_on_sigterm(pid);
	return BND_OK;
}

LIB_TEST(program_started_by_a_handler_can_be_signalled)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(run(peer, start_programs));
}

static const int crashes[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT };

static void post_notified(int number)
{
	post(NOTIFIED); /* NOLINT(bugprone-signal-handler): it is sem_post() */
}

static bnd_status tell_thread(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, gettid());
}

static void take_signals_late(void)
{
	become_server();
	sigset_t term;

	OK(bnd_pool_start(NULL, 1));
	OK(offer(NULL, "peer"));
	for (size_t i = 0; i < ARRAY_SIZE(crashes); i++)
		signal(crashes[i], post_notified);
	sigemptyset(&term);
	sigaddset(&term, SIGTERM);
	CHECK_EQ(0, pthread_sigmask(SIG_BLOCK, &term, NULL));
	post(READY);
	AWAIT(PROCEED);
	CHECK_EQ(SIGTERM, sigwaitinfo(&term, NULL));
}

LIB_TEST(idle_pool_takes_crashes_and_no_other_signal)
{
	BND_AUTO_BINDER *peer = NULL;
	pid_t pid, thread;

	start_manager(NULL);
	pid = spawn(take_signals_late);
	AWAIT(READY);
	peer = find("peer");
	thread = ask_int(peer, tell_thread);
	for (size_t i = 0; i < ARRAY_SIZE(crashes); i++) {
		wait_until_asleep(thread, BY_TRANSPORT(SYS_ioctl, SYS_epoll_pwait));
		CHECK_EQ(0, syscall(SYS_tgkill, pid, thread, crashes[i]));
		AWAIT(NOTIFIED);
	}
	wait_until_asleep(thread, BY_TRANSPORT(SYS_ioctl, SYS_epoll_pwait));
	CHECK_EQ(0, kill(pid, SIGTERM));
	post(PROCEED);
	reap(pid);
}

static bnd_status tell_nice(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, getpriority(PRIO_PROCESS, gettid()));
}

DEVICE_TEST(there_is_no_priority_floor_unless_one_is_set, "priorities")
{
	struct bnd_class floored = actor_class;
	BND_AUTO_BINDER *plain = NULL, *raised = NULL;

	floored.min_priority = 3;
	start_manager(NULL);
	CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, 5));
	start_peer("plain", NULL);
	start_peer("raised", &floored);
	plain = find("plain");
	raised = find("raised");
	CHECK_EQ(5, ask_int(plain, tell_nice));
	CHECK_EQ(3, ask_int(raised, tell_nice));
}

static void check_times_out(int timeout_ms)
{
	bnd_binder *service;
	bnd_status status = bnd_wait_for_service(NULL, "absent", timeout_ms, &service);

	CHECK_STATUS(BND_TIMED_OUT, status);
	CHECK(strstr(bnd_error_message(status), "stopped or frozen"));
}

DEVICE_TEST(wait_times_out_on_a_manager_that_is_stopped_or_frozen,
	    "a manager apart from its services")
{
	pid_t pid = start_manager(NULL);

	set_frozen(pid, true);
	check_times_out(200);
	set_frozen(pid, false);
	stop_peer(pid);
	check_times_out(0);
	{
		BND_DEADLINE(100);

		check_times_out(BND_FOREVER);
	}
}

static int wait_ms;

static void wait_briefly(void)
{
	CHECK_STATUS(BND_TIMED_OUT,
		     bnd_wait_for_service(NULL, "absent", wait_ms, &(bnd_binder *){ 0 }));
	if (strstr(bnd_error_message(BND_TIMED_OUT), "stopped or frozen"))
		post(NOTIFIED);
	post(DONE);
	pause();
}

static bool may_wait(void)
{
	bnd_binder *service;

	return bnd_wait_for_service(NULL, "absent", 300, &service) == BND_TIMED_OUT;
}

LIB_TEST(wait_that_timed_out_on_a_stopped_manager_leaves_it_no_callback)
{
	pid_t manager = start_manager("--limit", "1", NULL);

	/* On a slow machine, a short wait is over before the manager can be stopped. */
	for (wait_ms = 1000; !posted(NOTIFIED); wait_ms *= 2) {
		pid_t waiter = spawn(wait_briefly);

		WAIT_UNTIL(is_polling(waiter) || posted(DONE));
		stop_peer(manager);
		AWAIT(DONE);
		CHECK_EQ(0, kill(manager, SIGCONT));
	}
	WAIT_UNTIL(may_wait());
}

TEST_HARNESS_MAIN
