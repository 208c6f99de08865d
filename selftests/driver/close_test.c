// SPDX-License-Identifier: GPL-2.0
/* Every effect of the last close has happened when it returns, so nothing here waits for one. */
#include "selftests/support/raw/manager.h"
#include "selftests/support/test.h"

PAIR_TEST(callers_have_their_answers)
{
	struct endpoint *queued = endpoint_open();
	const uint32_t queued_handle = share_handle(queued, client, handle);

	send_call(client, handle, NULL);
	expect_call(server);
	send_call(queued, queued_handle, NULL);
	endpoint_close(server);
	ASSERT_TRUE(is_readable(client));
	ASSERT_TRUE(is_readable(queued));
	expect_no_reply(client, BR_DEAD_REPLY);
	expect_no_reply(queued, BR_DEAD_REPLY);
}

PAIR_TEST(watchers_have_their_notices)
{
	command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, handle, WATCH_COOKIE);
	ASSERT_FALSE(is_readable(client));
	endpoint_close(server);
	ASSERT_TRUE(is_readable(client));
	expect_cookie(client, BR_DEAD_BINDER, WATCH_COOKIE);
}

PAIR_TEST(owners_have_their_releases)
{
	ASSERT_FALSE(is_readable(server));
	endpoint_close(client);
	ASSERT_TRUE(is_readable(server));
	expect_released(server, SERVICE);
}

TEST(the_managers_post_is_vacant)
{
	const struct endpoint *successor = endpoint_open();

	endpoint_close(open_manager(DEFAULT_DEVICE));
	ASSERT_EQ(0, endpoint_ioctl(successor, BINDER_SET_CONTEXT_MGR, NULL));
}

TEST_HARNESS_MAIN
