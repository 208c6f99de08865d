// SPDX-License-Identifier: GPL-2.0
/* What becomes of the state and the unread work of a thread that ends. */
#include "selftests/support/test.h"

PAIR_TEST(a_queued_call_survives_a_thread)
{
	send_call(client, handle, NULL);
	endpoint_exit_thread(server);
	serve_call(server);
	finish_call(client);
}

PAIR_TEST(a_thread_that_exited_starts_afresh)
{
	send_call(client, handle, NULL);
	send_call(client, 77, NULL);
	endpoint_exit_thread(client);
	endpoint_exit_thread(client);
	serve_call(server);
	expect_nothing(client);
	round_trip(client, handle, server);
}

TEST_HARNESS_MAIN
