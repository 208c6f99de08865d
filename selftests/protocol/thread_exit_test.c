// SPDX-License-Identifier: GPL-2.0
/* What becomes of the state and the unread work of a thread that ends. */
#include <linux/sched.h>
#include <sys/syscall.h>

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

PAIR_TEST(unread_counts_go_to_another_thread)
{
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, CALLBACK);
	send_transaction(client, handle, 0, TF_ONE_WAY, &parcel);
	endpoint_exit_thread(client);
	/* The in-tree driver loses them. */
	if (on_bindery())
		expect_held(client, CALLBACK);
	expect_nothing(client);
}

#define GIFT 0x61f7

/* The server sends the client the only handle to a third's object, and the client leaves it unread. */
static void exit_with_unread(struct endpoint *client, uint32_t handle, struct endpoint *server,
			     bool is_reply)
{
	struct endpoint *owner = endpoint_open();
	const uint32_t callback = introduce(server, client, CALLBACK);
	const uint32_t gift = introduce(server, owner, GIFT);
	struct parcel parcel = { 0 };

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, gift);
	send_call(client, handle, NULL);
	expect_call(server);
	if (is_reply)
		post_reply(server, &parcel);
	else
		send_call(server, callback, &parcel);
	drop_handle(server, gift);
	expect_nothing(owner);

	endpoint_exit_thread(client);
	if (!is_reply) {
		expect_no_reply(server, BR_DEAD_REPLY);
		post_reply(server, NULL);
	}
	if (on_bindery()) {
		expect_buffer_empty(server, callback, client);
	} else {
		/* The in-tree driver keeps the buffer and the handle until the process closes. */
		send_zeroes(server, callback, 0, client->map_size);
		expect_failure(server, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_BUFFER_FULL);
		expect_nothing(owner);
		endpoint_close(client);
	}
	expect_released(owner, GIFT);
}

PAIR_TEST(an_unread_reply_is_freed)
{
	exit_with_unread(client, handle, server, true);
}

PAIR_TEST(an_unread_nested_call_is_freed)
{
	exit_with_unread(client, handle, server, false);
}

/* Like fork(), but the child gets that id, which must be free. */
static pid_t fork_as(pid_t id)
{
	struct clone_args arguments = {
		.exit_signal = SIGCHLD,
		.set_tid = address_of(&id),
		.set_tid_size = 1,
	};

	return (pid_t)syscall(SYS_clone3, &arguments, sizeof(arguments));
}

static void call_and_end(const struct peer *parent, void *client)
{
	send_call(client, 0, NULL);
}

TEST(a_reused_id_inherits_no_call)
{
	struct endpoint *manager = broker(), *client = endpoint_open();
	const struct peer first = peer_start(call_and_end, client);
	pid_t second;
	int status;

	peer_join(&first);
	serve_call(manager);
	second = fork_as(first.pid);
	if (!second) {
		/* The in-tree driver gives it the reply to a call that it never made. */
		if (!on_bindery())
			finish_call(client);
		expect_nothing(client);
		round_trip(client, 0, manager);
		_exit(0);
	}
	ASSERT_EQ(first.pid, second);
	ASSERT_EQ(second, waitpid(second, &status, 0));
	ASSERT_EQ(0, status);
}

TEST_HARNESS_MAIN
