// SPDX-License-Identifier: GPL-2.0
/* Freeze notifications: request, clear and done, in every order. */
#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

#define ORDER(name, script)                                                       \
	FOREIGN_PAIR_TEST(name)                                                   \
	{                                                                         \
		play_watch_script(&freeze_watch, script, client, handle, server); \
	}

ORDER(unrequested, "f.t.")
ORDER(starts_with_the_present_state, "rT.d.")
ORDER(requested_while_frozen, "frF.d.")
ORDER(follows_each_change, "rTdfFdtTd.")
ORDER(repeats_when_the_ioctl_does, "rTdtTdfFdfFd.")
ORDER(unread_changes_merge, "rftfF.d.")
ORDER(a_change_waits_for_done, "rTf.dFd.")
ORDER(a_change_and_back_before_done, "rTft.dTd.")
ORDER(no_change_before_done, "rTt.d.")
ORDER(cleared_when_idle, "rTdcC.f.")
ORDER(cleared_before_it_is_read, "rcC.")
ORDER(cleared_before_done, "rTc.dC.")
ORDER(cleared_with_a_change_waiting, "rTfc.dC.")
ORDER(requested_again_after_clear, "rTdcfrCFd.")
ORDER(requested_twice, "r!rTd.")
ORDER(requested_without_a_handle, "x!r!c.")
ORDER(cleared_unrequested, "!c.")
ORDER(cleared_twice, "rTdc!cC.")
ORDER(done_unrequested, "!d.")
ORDER(done_before_it_is_read, "r!dTd")
ORDER(done_twice, "rTd!d.")
ORDER(handle_dropped_before_it_is_read, "rx.f.")
ORDER(handle_dropped_before_done, "rTx!d.")
ORDER(handle_dropped_after_clear, "rTcxdC.")
ORDER(requested_after_death, "kr.cC.")
ORDER(death_is_no_thaw, "frFdk.cC.")
ORDER(death_before_done, "rTfkdFd.cC.")

FOREIGN_PAIR_TEST(the_wrong_cookie_is_refused)
{
	const struct binder_handle_cookie wrong = { handle, WATCH_COOKIE + 1 };

	play_watch_script(&freeze_watch, "rT", client, handle, server);
	ASSERT_EQ(EINVAL, try_command(client, BC_CLEAR_FREEZE_NOTIFICATION, &wrong));
	ASSERT_EQ(EINVAL,
		  try_command(client, BC_FREEZE_NOTIFICATION_DONE, &(binder_uintptr_t){ 1 }));
	play_watch_script(&freeze_watch, "dfF", client, handle, server);
}

FOREIGN_PAIR_TEST(is_apart_from_a_death_watch_with_the_same_cookie)
{
	play_watch_script(&freeze_watch, "rT", client, handle, server);
	play_watch_script(&death_watch, "rdkDdcC.", client, handle, server);
	play_watch_script(&freeze_watch, "dcC.", client, handle, NULL);
}

FOREIGN_PAIR_TEST(a_failed_freeze_is_no_news)
{
	play_watch_script(&freeze_watch, "rTd", client, handle, server);
	post_oneway(client, handle, 0, NULL);
	ASSERT_EQ(EAGAIN, try_freeze(client, server->pid, true, 0));
	expect_nothing(client);
}

FOREIGN_PAIR_TEST(a_failed_second_freeze_thaws)
{
	play_watch_script(&freeze_watch, "frFd", client, handle, server);
	post_pending(client, handle, 0, 0, NULL);
	ASSERT_EQ(EAGAIN, try_freeze(client, server->pid, true, 0));
	play_watch_script(&freeze_watch, BY_DRIVER("Td.", "."), client, handle, server);
	post_oneway(client, handle, 0, NULL);
}

TEST_HARNESS_MAIN
