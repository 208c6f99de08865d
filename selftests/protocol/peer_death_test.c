// SPDX-License-Identifier: GPL-2.0
/* A peer, or one of its threads, goes away at each stage of a call. */
#include "selftests/support/test.h"

typedef void departure(struct endpoint *endpoint);

/* Each test runs with the peer gone in each way. */
FIXTURE(gone)
{
	struct endpoint *client, *server;
	uint32_t handle, callback;
};

FIXTURE_VARIANT(gone)
{
	departure *depart;
};

FIXTURE_VARIANT_ADD(gone, process){ .depart = close_and_wait };
FIXTURE_VARIANT_ADD(gone, thread){ .depart = endpoint_exit_thread };

FIXTURE_SETUP(gone)
{
	self->client = endpoint_open();
	self->server = endpoint_open();
	self->handle = introduce(self->client, self->server, SERVICE);
	self->callback = introduce(self->server, self->client, CALLBACK);
	/* Otherwise a departure would also release the survivor's object. */
	share_handle(endpoint_open(), self->client, self->handle);
	share_handle(endpoint_open(), self->server, self->callback);
	send_call(self->client, self->handle, NULL);
}

FIXTURE_TEARDOWN(gone)
{
}

/* The server takes the call and calls back, and the client takes that. */
static void enter_callback(const FIXTURE_DATA(gone) * self)
{
	expect_call(self->server);
	send_call(self->server, self->callback, NULL);
	expect_return(self->client, BR_TRANSACTION_COMPLETE);
	expect_call(self->client);
}

TEST_F(gone, server_while_serving)
{
	expect_call(self->server);
	variant->depart(self->server);
	expect_no_reply(self->client, BR_DEAD_REPLY);
	expect_nothing(self->client);
}

TEST_F(gone, server_after_freeing_the_call)
{
	const struct binder_transaction_data call = expect_call(self->server);

	free_buffer(self->server, &call);
	variant->depart(self->server);
	expect_no_reply(self->client, BR_DEAD_REPLY);
}

TEST_F(gone, server_after_replying)
{
	expect_call(self->server);
	send_reply(self->server, NULL);
	variant->depart(self->server);
	finish_call(self->client);
	expect_nothing(self->client);
}

TEST_F(gone, server_before_its_callback_is_read)
{
	expect_call(self->server);
	send_call(self->server, self->callback, NULL);
	variant->depart(self->server);
	expect_return(self->client, BR_TRANSACTION_COMPLETE);
	ASSERT_EQ(0, expect_call(self->client).sender_pid);
	post_reply(self->client, NULL);
	expect_return(self->client, BR_DEAD_REPLY);
	expect_nothing(self->client);
}

TEST_F(gone, server_during_its_callback)
{
	enter_callback(self);
	variant->depart(self->server);
	expect_nothing(self->client);
	post_reply(self->client, NULL);
	expect_return(self->client, BR_DEAD_REPLY);
	expect_nothing(self->client);
}

TEST_F(gone, server_before_reading_its_callbacks_reply)
{
	enter_callback(self);
	post_reply(self->client, NULL);
	variant->depart(self->server);
	expect_return(self->client, BR_DEAD_REPLY);
	expect_nothing(self->client);
}

TEST_F(gone, server_while_it_calls_a_third)
{
	struct endpoint *third = endpoint_open();
	struct binder_transaction_data call = expect_call(self->server);
	const uint32_t to_third = introduce(self->server, third, SERVICE);

	share_handle(endpoint_open(), self->server, to_third);
	free_buffer(self->server, &call);
	send_call(self->server, to_third, NULL);
	expect_call(third);
	variant->depart(self->server);
	/* The in-tree driver keeps the client waiting until the third replies. */
	ASSERT_EQ(BY_DRIVER(true, false), is_readable(self->client));
	post_reply(third, NULL);
	expect_no_reply(self->client, BR_DEAD_REPLY);
	expect_nothing(self->client);
	expect_nothing(third);
}

TEST_F(gone, client_before_its_call_is_read)
{
	variant->depart(self->client);
	ASSERT_EQ(0, expect_call(self->server).sender_pid);
	post_reply(self->server, NULL);
	expect_nothing(self->server);
}

TEST_F(gone, client_while_being_served)
{
	struct parcel parcel = { 0 };
	const struct tracer tracer = tracer_open();

	expect_call(self->server);
	variant->depart(self->client);
	parcel_add_fd(&parcel, tracer.fd);
	parcel_add_binder(&parcel, SERVICE + 1);
	post_reply(self->server, &parcel);
	expect_nothing(self->server);
	close(tracer.fd);
	ASSERT_FALSE(tracer_is_held(&tracer));
}

TEST_F(gone, client_before_reading_the_reply)
{
	struct parcel parcel = { 0 };
	const struct tracer tracer = tracer_open();

	parcel_add_fd(&parcel, tracer.fd);
	expect_call(self->server);
	post_reply(self->server, &parcel);
	close(tracer.fd);
	variant->depart(self->client);
	WAIT_UNTIL(!tracer_is_held(&tracer));
	expect_nothing(self->server);
}

TEST_F(gone, client_before_reading_a_callback)
{
	expect_call(self->server);
	send_call(self->server, self->callback, NULL);
	variant->depart(self->client);
	expect_no_reply(self->server, BR_DEAD_REPLY);
	post_reply(self->server, NULL);
	expect_nothing(self->server);
}

TEST_F(gone, client_during_a_callback)
{
	enter_callback(self);
	variant->depart(self->client);
	expect_no_reply(self->server, BR_DEAD_REPLY);
	post_reply(self->server, NULL);
	expect_nothing(self->server);
}

PAIR_TEST(server_before_the_call)
{
	close_and_wait(server);
	send_call(client, handle, NULL);
	expect_failure(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
	send_transaction(client, handle, 0, TF_ONE_WAY, NULL);
	expect_failure(client, BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
}

PAIR_TEST(server_with_calls_queued)
{
	struct endpoint *second = endpoint_open();

	send_call(second, share_handle(second, client, handle), NULL);
	post_oneway(client, handle, 0, NULL);
	post_oneway(client, handle, 0, NULL);
	send_call(client, handle, NULL);
	endpoint_close(server);
	expect_no_reply(client, BR_DEAD_REPLY);
	expect_no_reply(second, BR_DEAD_REPLY);
	expect_nothing(client);
}

static void serve_until_killed(const struct peer *parent, void *unused)
{
	struct endpoint *server = endpoint_open();

	publish(server, SERVICE, DEFAULT_NODE_FLAGS);
	expect_call(server);
	peer_signal(parent);
	endpoint_set_blocking(server, true);
	next_return(server);
	FAIL("woke with no cause");
}

static void call_in_vain(struct endpoint *client, void *handle)
{
	send_call(client, *(const uint32_t *)handle, NULL);
	expect_no_reply(client, BR_DEAD_REPLY);
}

TEST(sigkill_wakes_a_sleeping_caller)
{
	const struct peer server = peer_start(serve_until_killed, broker());
	struct endpoint *client = endpoint_open();
	uint32_t handle = take_published(client);
	struct worker *caller;

	command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, handle, 1);
	caller = worker_start_blocked(client, call_in_vain, &handle);
	peer_wait(&server);
	peer_kill(&server);
	worker_join(caller);
	expect_cookie(client, BR_DEAD_BINDER, 1);
}

TEST_HARNESS_MAIN
