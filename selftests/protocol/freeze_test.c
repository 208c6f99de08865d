// SPDX-License-Identifier: GPL-2.0
/* BINDER_FREEZE, BINDER_GET_FROZEN_INFO, and calls to a frozen process. */
#include <sys/syscall.h>

#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

static void expect_frozen(struct endpoint *client, uint32_t handle)
{
	send_call(client, handle, NULL);
	expect_failure(client, BR_FROZEN_REPLY, 0, BINDERY_REASON_PEER_FROZEN);
}

FOREIGN_PAIR_TEST(refuses_calls_until_thawed)
{
	freeze(server);
	expect_frozen_info(server, 0, 0);
	expect_frozen(client, handle);
	expect_nothing(client);
	expect_nothing(server);
	expect_frozen_info(server, REFUSED_A_CALL, 0);
	thaw(server);
	expect_frozen_info(server, 0, 0);
	expect_buffer_empty(client, handle, server);
}

FOREIGN_PAIR_TEST(keeps_oneway_calls)
{
	freeze(server);
	post_pending(client, handle, 1, 0, NULL);
	post_pending(client, handle, 2, 0, NULL);
	expect_frozen_info(server, IN_A_CALL, 1);
	thaw(server);
	ASSERT_EQ(1, serve_call(server));
	ASSERT_EQ(2, serve_call(server));
	expect_frozen_info(server, 0, 0);
}

FOREIGN_PAIR_TEST(does_not_nest_and_clears_the_status_each_time)
{
	thaw(server);
	freeze(server);
	expect_frozen(client, handle);
	freeze(server);
	expect_frozen_info(server, 0, 0);
	thaw(server);
	round_trip(client, handle, server);
}

static void expect_busy(const struct endpoint *target)
{
	CHECK_EQ(EAGAIN, try_freeze(broker(), target->pid, true, 0));
	CHECK_EQ(EAGAIN, try_freeze(broker(), target->pid, true, 1));
	expect_frozen_info(target, IN_A_CALL, 0);
}

FOREIGN_PAIR_TEST(fails_at_every_stage_of_a_call)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	post_oneway(client, handle, 0, NULL);
	expect_busy(server);
	serve_call(server);

	send_call(client, handle, NULL);
	expect_busy(server);
	expect_call(server);
	expect_busy(server);
	post_reply(server, NULL);
	finish_call(client);

	send_call(server, callback, NULL);
	expect_busy(server);
	serve_call(client);
	expect_busy(server);
	finish_call(server);
	freeze(server);
}

FOREIGN_PAIR_TEST(a_thread_that_exits_leaves_no_call_behind)
{
	send_call(client, handle, NULL);
	expect_call(server);
	endpoint_exit_thread(server);
	freeze(server);
}

static void freeze_patiently(struct endpoint *asker, void *target)
{
	CHECK_EQ(0, try_freeze(asker, ((const struct endpoint *)target)->pid, true, 1000000));
}

FOREIGN_PAIR_TEST(waits_for_a_call_to_finish_and_admits_no_other)
{
	struct endpoint *second = endpoint_open();
	const uint32_t second_handle = share_handle(second, client, handle);
	struct worker *freezer;

	send_call(client, handle, NULL);
	freezer = worker_start(client, freeze_patiently, server);
	wait_until_asleep(freezer->tid, SYS_ioctl);
	expect_frozen(second, second_handle);
	serve_call(server);
	worker_join(freezer);
	finish_call(client);
	expect_frozen(client, handle);
}

FOREIGN_PAIR_TEST(a_frozen_process_that_dies_is_dead)
{
	freeze(server);
	post_pending(client, handle, 0, 0, NULL);
	close_and_wait(server);
	send_call(client, handle, NULL);
	expect_failure(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
}

TEST(covers_every_device_that_the_process_has_open)
{
	struct endpoint *plain = endpoint_open(),
			*client = endpoint_open_foreign(DEFAULT_DEVICE, PAGE_BYTES);
	struct endpoint *hardware = endpoint_open_at("/dev/hwbinder", PAGE_BYTES);
	const uint32_t handle = introduce(client, plain, SERVICE);

	become_manager(hardware, NULL);
	freeze(plain);
	expect_frozen(client, handle);
	expect_frozen(endpoint_open_foreign("/dev/hwbinder", PAGE_BYTES), 0);
}

TEST(needs_a_process_with_a_device_open)
{
	static const pid_t pids[] = { 0, 1, -1, INT32_MAX };
	const struct endpoint *asker = endpoint_open();

	for (size_t i = 0; i < ARRAY_SIZE(pids); i++) {
		struct binder_frozen_status_info info = { .pid = pids[i] };

		ASSERT_EQ(EINVAL, try_freeze(asker, pids[i], true, 0));
		ASSERT_EQ(EINVAL, try_freeze(asker, pids[i], false, 0));
		ASSERT_EQ(EINVAL, endpoint_ioctl(asker, BINDER_GET_FROZEN_INFO, &info));
	}
}

FOREIGN_PAIR_TEST(needs_the_right_to_signal)
{
	ASSERT_EQ(0, setresuid(ALICE, ALICE, ALICE));
	ASSERT_EQ(BY_DRIVER(EPERM, 0), try_freeze(client, server->pid, true, 0));
	ASSERT_EQ(BY_DRIVER(EPERM, 0), try_freeze(client, server->pid, false, 0));
	round_trip(client, handle, server);
	ASSERT_EQ(0, try_freeze(client, getpid(), true, 0));
}

TEST_HARNESS_MAIN
