// SPDX-License-Identifier: GPL-2.0
/* Whose identity a call carries, when the descriptor and its opener part ways. */
#include "selftests/support/test.h"

static struct binder_transaction_data sender_of_call(const struct endpoint *client)
{
	send_call(client, 0, NULL);
	return expect_call(broker());
}

static void call_as_alice(const struct peer *parent, void *client)
{
	CHECK_EQ(0, setresuid(ALICE, ALICE, ALICE));
	send_call(client, 0, NULL);
}

TEST(a_descriptor_handed_on_speaks_for_its_opener)
{
	struct endpoint *manager = broker();
	const struct peer heir = peer_start(call_as_alice, endpoint_open());
	const struct binder_transaction_data call = expect_call(manager);

	peer_join(&heir);
	ASSERT_EQ(getpid(), call.sender_pid);
	ASSERT_EQ(0, call.sender_euid);
}

TEST(an_opener_that_drops_privileges_is_seen_to)
{
	const struct endpoint *client = endpoint_open();

	broker();
	ASSERT_EQ(0, setresuid(ALICE, ALICE, ALICE));
	ASSERT_EQ(ALICE, sender_of_call(client).sender_euid);
}

static void call_after_exec(const struct peer *opener, void *client)
{
	char unused;

	CHECK_EQ(0, setresuid(ALICE, ALICE, ALICE));
	peer_signal(opener);
	/* The opener's end of the channel closes on exec. */
	CHECK_EQ(0, read(opener->channel, &unused, 1));
	send_call(client, 0, NULL);
}

/* Leaves the descriptor with a child of ALICE's, and executes a program as root. */
static void open_and_exec(const struct peer *parent, void *unused)
{
	const struct peer heir = peer_start(call_after_exec, endpoint_open());

	peer_wait(&heir);
	execlp("sleep", "sleep", "1000", NULL);
	FAIL("cannot run sleep: errno %d", errno);
}

TEST(an_opener_that_executes_a_program_lends_its_uid_no_more)
{
	const struct peer opener = peer_start(open_and_exec, broker());

	ASSERT_EQ(BY_DRIVER(ALICE, 0), expect_call(broker()).sender_euid);
	peer_kill(&opener);
}

TEST_HARNESS_MAIN
