// SPDX-License-Identifier: GPL-2.0
/* Death notifications: request, clear and done, in every order. */
#include "selftests/support/test.h"

static void request(const struct endpoint *client, uint32_t handle, binder_uintptr_t cookie)
{
	command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, handle, cookie);
}

static void clear(const struct endpoint *client, uint32_t handle, binder_uintptr_t cookie)
{
	command_watch(client, BC_CLEAR_DEATH_NOTIFICATION, handle, cookie);
}

#define ORDER(name, script)                                                      \
	PAIR_TEST(name)                                                          \
	{                                                                        \
		play_watch_script(&death_watch, script, client, handle, server); \
	}

ORDER(unrequested, "k.")
ORDER(requested, "r.kD.d.")
ORDER(requested_after_death, "krD.d.")
ORDER(cleared_before_death, "rcC.k.")
ORDER(cleared_but_unread_at_death, "rckC.")
ORDER(cleared_before_the_news_is_read, "rkcD.dC.")
ORDER(cleared_before_done, "rkDc.dC.")
ORDER(cleared_after_done, "rkDd.cC.")
ORDER(cleared_twice, "rccC.")
ORDER(cleared_twice_after_death, "rkDcc.dC.")
ORDER(cleared_unrequested, "c.rkD")
ORDER(requested_twice, "rrkD.dcC.")
ORDER(requested_again_after_clear, "rcrC.kD.")
ORDER(requested_again_after_done, "rkDdr.cCrD.")
ORDER(requested_again_before_done, "rkDcrD.dC.d.")
ORDER(done_before_death, "rd.kD.")
ORDER(done_before_the_news_is_read, "rkdDc.dC.")
ORDER(done_twice, "rkDcddC.")
ORDER(handle_dropped_before_death, "rxk.")
ORDER(handle_dropped_before_the_news_is_read, "rkx.")
ORDER(handle_dropped_before_done, "rkDxd.c.")
ORDER(handle_dropped_after_clear, "rcxC.")
ORDER(handle_dropped_after_death_and_clear, "rkcxD.dC.")
ORDER(requested_without_a_handle, "xr.c.k.")

PAIR_TEST(the_wrong_cookie_is_ignored)
{
	request(client, handle, WATCH_COOKIE);
	request(client, handle, WATCH_COOKIE + 1);
	clear(client, handle, WATCH_COOKIE + 1);
	endpoint_close(server);
	expect_cookie(client, BR_DEAD_BINDER, WATCH_COOKIE);
	clear(client, handle, WATCH_COOKIE);
	command_cookie(client, BC_DEAD_BINDER_DONE, WATCH_COOKIE + 1);
	expect_nothing(client);
}

PAIR_TEST(a_weak_handle_and_a_zero_cookie_will_do)
{
	command_handle(client, BC_RELEASE, handle);
	request(client, handle, 0);
	endpoint_close(server);
	expect_cookie(client, BR_DEAD_BINDER, 0);
}

PAIR_TEST(every_watcher_of_every_object_is_told)
{
	struct endpoint *second = endpoint_open();
	binder_uintptr_t told;

	request(second, share_handle(second, client, handle), 4);
	request(client, introduce(client, server, SERVICE + 1), 2);
	request(client, handle, 1);
	close_and_wait(server);
	expect_cookie(second, BR_DEAD_BINDER, 4);
	told = expect_return(client, BR_DEAD_BINDER).cookie;
	/* The news ends a read, because its handler may make calls. */
	ASSERT_EQ(client->returns_size, client->returns_taken);
	expect_cookie(client, BR_DEAD_BINDER, 3 - told);
	expect_nothing(client);
}

PAIR_TEST(a_thread_in_a_call_is_not_interrupted)
{
	struct endpoint *other = endpoint_open();

	request(client, introduce(client, other, SERVICE), WATCH_COOKIE);
	send_call(client, handle, NULL);
	close_and_wait(other);
	expect_nothing(client);
	serve_call(server);
	finish_call(client);
	expect_cookie(client, BR_DEAD_BINDER, WATCH_COOKIE);
}

static void hear_of_death(struct endpoint *client, void *unused)
{
	command(client, BC_ENTER_LOOPER, NULL);
	expect_cookie(client, BR_DEAD_BINDER, WATCH_COOKIE);
}

PAIR_TEST(wakes_a_looper_after_the_requesting_thread_has_gone)
{
	struct worker *looper = worker_start_blocked(client, hear_of_death, NULL);

	request(client, handle, WATCH_COOKIE);
	endpoint_exit_thread(client);
	endpoint_close(server);
	worker_join(looper);
}

static void hear_of_clearing(struct endpoint *client, void *unused)
{
	expect_cookie(client, BR_CLEAR_DEATH_NOTIFICATION_DONE, WATCH_COOKIE);
}

PAIR_TEST(only_a_looper_gets_its_own_confirmation)
{
	request(client, handle, WATCH_COOKIE);
	clear(client, handle, WATCH_COOKIE);
	worker_join(worker_start(client, hear_of_clearing, NULL));

	command(client, BC_ENTER_LOOPER, NULL);
	request(client, handle, WATCH_COOKIE);
	clear(client, handle, WATCH_COOKIE);
	worker_join(worker_start(client, find_nothing, NULL));
	hear_of_clearing(client, NULL);
}

PAIR_TEST(a_dead_object_keeps_its_identity_when_it_is_passed_on)
{
	struct endpoint *holder = endpoint_open(), *newcomer = endpoint_open();
	const uint32_t other = introduce(client, server, WIDE_SERVICE);
	const uint32_t held = share_handle(holder, client, handle);
	uint32_t given;

	close_and_wait(server);
	EXPECT_EQ(held, share_handle(holder, client, handle));
	EXPECT_NE(held, share_handle(holder, client, other));
	given = share_handle(newcomer, holder, held);
	EXPECT_EQ(given, share_handle(newcomer, client, handle));

	command_watch(newcomer, BC_REQUEST_DEATH_NOTIFICATION, given, 1);
	expect_cookie(newcomer, BR_DEAD_BINDER, 1);
	send_call(newcomer, given, NULL);
	expect_return(newcomer, BR_DEAD_REPLY);
}

TEST_HARNESS_MAIN
