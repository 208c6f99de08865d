// SPDX-License-Identifier: GPL-2.0
/* The sender's pid and euid, which come from the kernel. */
#include "selftests/support/test.h"

PAIR_TEST(cannot_be_forged)
{
	struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 0, 0);
	struct binder_transaction_data received;

	sg.transaction_data.sender_pid = 1;
	sg.transaction_data.sender_euid = ALICE;
	sg.transaction_data.cookie = 1;
	command(client, BC_TRANSACTION, &sg);
	received = expect_call(server);
	ASSERT_EQ(getpid(), received.sender_pid);
	ASSERT_EQ(0, received.sender_euid);
	ASSERT_EQ(cookie_of(SERVICE), received.cookie);

	command(server, BC_REPLY, &sg);
	received = expect_reply(client);
	ASSERT_EQ(0, received.sender_pid);
	ASSERT_EQ(0, received.sender_euid);
}

static void call_from_thread(struct endpoint *client, void *handle)
{
	send_call(client, *(const uint32_t *)handle, NULL);
	finish_call(client);
}

PAIR_TEST(names_the_process_not_the_thread)
{
	struct worker *caller = worker_start(client, call_from_thread, &handle);

	ASSERT_EQ(getpid(), expect_call(server).sender_pid);
	post_reply(server, NULL);
	worker_join(caller);
}

static void call_as_alice(const struct peer *parent, void *unused)
{
	struct endpoint *client = endpoint_open();

	CHECK_EQ(0, setresuid(BOB, ALICE, BOB));
	post_oneway(client, 0, 0, NULL);
	send_call(client, 0, NULL);
	CHECK_EQ(0, expect_reply(client).sender_euid);
}

TEST(is_the_effective_uid_and_oneway_calls_have_no_pid)
{
	const struct peer client = peer_start(call_as_alice, broker());
	struct binder_transaction_data call = expect_call(broker());

	ASSERT_EQ(0, call.sender_pid);
	ASSERT_EQ(ALICE, call.sender_euid);
	call = expect_call(broker());
	ASSERT_EQ(client.pid, call.sender_pid);
	ASSERT_EQ(ALICE, call.sender_euid);
	post_reply(broker(), NULL);
	peer_join(&client);
}

PAIR_TEST(is_the_uid_when_sent_not_when_read)
{
	ASSERT_EQ(0, seteuid(ALICE));
	send_call(client, handle, NULL);
	ASSERT_EQ(0, seteuid(0));
	ASSERT_EQ(ALICE, expect_call(server).sender_euid);

	ASSERT_EQ(0, seteuid(BOB));
	post_reply(server, NULL);
	ASSERT_EQ(0, seteuid(0));
	ASSERT_EQ(BOB, expect_reply(client).sender_euid);
}

TEST_HARNESS_MAIN
