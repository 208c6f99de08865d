// SPDX-License-Identifier: GPL-2.0
/* Threads that sleep in the driver while they are stopped, frozen or suspended. */
#include <signal.h>
#include <sys/syscall.h>

#include "selftests/support/test.h"

#define GROUP "suspend_test"
#define CGROUP CGROUPS GROUP

/* With one thread in a call and another idle, each of which must get its work exactly once. */
static void call_and_serve(const struct peer *parent, void *unused)
{
	struct endpoint *endpoint = endpoint_open();
	struct worker *looper;

	publish(endpoint, SERVICE, DEFAULT_NODE_FLAGS);
	peer_wait(parent);
	looper = worker_start_blocked(endpoint, serve_one_call, NULL);
	send_call(endpoint, 0, NULL);
	finish_call(endpoint);
	worker_join(looper);
	endpoint_set_blocking(endpoint, false);
	expect_nothing(endpoint);
}

struct sleeper {
	struct peer peer;
	struct endpoint *client;
	uint32_t handle;
};

static struct sleeper start_sleeper(void)
{
	struct sleeper sleeper = { .peer = peer_start(call_and_serve, broker()) };

	sleeper.client = endpoint_open();
	sleeper.handle = take_published(sleeper.client);
	peer_signal(&sleeper.peer);
	expect_call(broker());
	wait_until_asleep(sleeper.peer.pid, SYS_ioctl);
	return sleeper;
}

static void give_work(const struct sleeper *sleeper)
{
	send_call(sleeper->client, sleeper->handle, NULL);
	post_reply(broker(), NULL);
}

static void expect_work_done(const struct sleeper *sleeper)
{
	finish_call(sleeper->client);
	peer_join(&sleeper->peer);
	expect_nothing(broker());
}

static void freeze_in_cgroup(pid_t pid)
{
	move_to_cgroup(GROUP, pid);
	freeze_cgroup(GROUP);
}

TEST(work_waits_for_a_stopped_process)
{
	const struct sleeper sleeper = start_sleeper();

	ASSERT_EQ(0, kill(sleeper.peer.pid, SIGSTOP));
	ASSERT_EQ(sleeper.peer.pid, waitpid(sleeper.peer.pid, NULL, WUNTRACED));
	give_work(&sleeper);
	expect_nothing(sleeper.client);
	ASSERT_EQ(0, kill(sleeper.peer.pid, SIGCONT));
	expect_work_done(&sleeper);
}

TEST(work_waits_for_a_frozen_cgroup)
{
	const struct sleeper sleeper = start_sleeper();

	freeze_in_cgroup(sleeper.peer.pid);
	give_work(&sleeper);
	expect_nothing(sleeper.client);
	thaw_cgroup(GROUP);
	expect_work_done(&sleeper);
	ASSERT_EQ(0, rmdir(CGROUP));
}

TEST(killing_a_frozen_cgroup_ends_its_calls)
{
	const struct sleeper sleeper = start_sleeper();

	freeze_in_cgroup(sleeper.peer.pid);
	send_call(sleeper.client, sleeper.handle, NULL);
	peer_kill(&sleeper.peer);
	expect_no_reply(sleeper.client, BR_DEAD_REPLY);
	post_reply(broker(), NULL);
	ASSERT_EQ(0, rmdir(CGROUP));
}

/* This goes as far as freezing every task, which is the only step that concerns the driver. */
TEST(calls_survive_system_suspend)
{
	struct sleeper sleeper;

	if (access("/sys/power/pm_test", W_OK) != 0)
		SKIP(return, "the kernel has no CONFIG_PM_DEBUG");
	sleeper = start_sleeper();
	write_file("/sys/module/suspend/parameters/pm_test_delay", "0");
	write_file("/sys/power/pm_test", "freezer");
	write_file("/sys/power/state", "freeze");
	write_file("/sys/power/pm_test", "none");
	give_work(&sleeper);
	expect_work_done(&sleeper);
}

TEST_HARNESS_MAIN
