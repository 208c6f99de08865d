// SPDX-License-Identifier: GPL-2.0
/* Freezing, where the in-tree driver would keep a test waiting. */
#include <sys/syscall.h>

#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

static void fail_to_freeze(struct endpoint *asker, void *target)
{
	CHECK_EQ(EAGAIN, try_freeze(asker, ((const struct endpoint *)target)->pid, true, 1000000));
}

FOREIGN_PAIR_TEST(a_thaw_ends_the_wait_of_a_freezer)
{
	struct worker *freezer;

	send_call(client, handle, NULL);
	freezer = worker_start(client, fail_to_freeze, server);
	wait_until_asleep(freezer->tid, SYS_ioctl);
	thaw(server);
	worker_join(freezer);
	serve_call(server);
	finish_call(client);
	round_trip(client, handle, server);
}

TEST_HARNESS_MAIN
