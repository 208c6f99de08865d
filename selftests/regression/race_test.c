// SPDX-License-Identifier: GPL-2.0
/* Races that have crashed binder drivers. `make test-debug` sees the most in them. */
#include <sched.h>

#include "selftests/support/test.h"

/* Lets the other side of a race get further ahead in some rounds than in others. */
static void stagger(int round)
{
	for (int i = round % 8; i > 0; i--)
		sched_yield();
}

/* Reads up to the end of a call, however it ends, serving callbacks on the way. */
static uint32_t await_outcome(struct endpoint *endpoint)
{
	for (;;) {
		const struct binder_return next = next_return(endpoint);

		if (next.code == BR_REPLY || next.code == BR_TRANSACTION)
			free_buffer(endpoint, &next.transaction);
		if (next.code == BR_TRANSACTION)
			send_reply(endpoint, NULL);
		else if (next.code != BR_TRANSACTION_COMPLETE)
			return next.code;
	}
}

/* Is first a server and then a caller in every exchange, so a kill can find it at any stage. */
static void serve_and_call_back(const struct peer *parent, void *unused)
{
	struct endpoint *server = endpoint_open();

	publish(server, SERVICE, DEFAULT_NODE_FLAGS);
	endpoint_set_blocking(server, true);
	for (;;) {
		const struct binder_transaction_data call = expect_call(server);

		close(received_fd(&call, 1));
		send_call(server, received_handle(&call, 0), NULL);
		finish_call(server);
		free_buffer(server, &call);
		post_reply(server, NULL);
	}
}

struct traffic {
	uint32_t handle;
	struct parcel parcel;
	atomic_int replies;
};

static void call_until_dead(struct endpoint *client, void *argument)
{
	struct traffic *traffic = argument;
	uint32_t outcome;

	do {
		send_call(client, traffic->handle, &traffic->parcel);
		outcome = await_outcome(client);
		traffic->replies++;
	} while (outcome == BR_REPLY);
	CHECK_EQ(BR_DEAD_REPLY, outcome);
}

TEST(a_peer_is_killed_amid_nested_calls)
{
	const struct tracer tracer = tracer_open();
	struct endpoint *client = endpoint_open();

	/* With the callback held throughout, no counts come between the calls. */
	introduce(endpoint_open(), client, CALLBACK);
	for (int round = 0; round < 24; round++) {
		const struct peer server = peer_start(serve_and_call_back, NULL);
		struct traffic traffic = { .handle = take_published(client) };
		struct worker *caller;

		parcel_add_binder(&traffic.parcel, CALLBACK);
		parcel_add_fd(&traffic.parcel, tracer.fd);
		caller = worker_start(client, call_until_dead, &traffic);
		WAIT_UNTIL(traffic.replies);
		stagger(round);
		peer_kill(&server);
		worker_join(caller);
		drop_handle(client, traffic.handle);
	}
	close(tracer.fd);
	WAIT_UNTIL(!tracer_is_held(&tracer));
}

#define ROUNDS 200

struct double_free {
	pthread_barrier_t barrier;
	struct binder_transaction_data call;
};

static void free_each_round(struct endpoint *server, void *argument)
{
	struct double_free *race = argument;

	for (int round = 0; round < ROUNDS; round++) {
		pthread_barrier_wait(&race->barrier);
		free_buffer(server, &race->call);
		pthread_barrier_wait(&race->barrier);
	}
}

PAIR_TEST(two_threads_free_a_buffer_while_its_reply_goes_out)
{
	const uint32_t callback = introduce(server, client, CALLBACK);
	struct parcel parcel = { 0 };
	struct worker *rivals[2];
	struct double_free race;

	parcel_add_binder(&parcel, CALLBACK);
	ASSERT_EQ(0, pthread_barrier_init(&race.barrier, NULL, 3));
	for (size_t i = 0; i < ARRAY_SIZE(rivals); i++)
		rivals[i] = worker_start(server, free_each_round, &race);
	for (int round = 0; round < ROUNDS; round++) {
		send_call(client, handle, &parcel);
		race.call = expect_call(server);
		pthread_barrier_wait(&race.barrier);
		post_reply(server, NULL);
		finish_call(client);
		pthread_barrier_wait(&race.barrier);
	}
	for (size_t i = 0; i < ARRAY_SIZE(rivals); i++)
		worker_join(rivals[i]);

	/* A second release of any buffer would have taken the server's own count. */
	round_trip(server, callback, client);
	expect_buffer_empty(client, handle, server);
	drop_handle(server, callback);
	expect_released(client, CALLBACK);
}

static void close_endpoint(struct endpoint *unused, void *endpoint)
{
	endpoint_close(endpoint);
}

TEST(a_process_exits_while_its_watcher_unlinks)
{
	struct endpoint *client = endpoint_open();

	for (int round = 0; round < 48; round++) {
		struct endpoint *server = endpoint_open();
		const uint32_t handle = introduce(client, server, SERVICE);
		struct worker *closer = worker_start(client, close_endpoint, server);
		bool dead = false;

		/* Each clear is confirmed once, with or without the death before it. */
		while (!dead) {
			struct binder_return next;

			command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, handle, round);
			stagger(round);
			command_watch(client, BC_CLEAR_DEATH_NOTIFICATION, handle, round);
			next = next_return(client);
			dead = next.code == BR_DEAD_BINDER;
			if (dead) {
				command_cookie(client, BC_DEAD_BINDER_DONE, round);
				next = next_return(client);
			}
			ASSERT_EQ(BR_CLEAR_DEATH_NOTIFICATION_DONE, next.code);
			ASSERT_EQ(round, next.cookie);
			expect_nothing(client);
		}
		worker_join(closer);
		drop_handle(client, handle);
	}
}

TEST(a_watcher_exits_together_with_the_process_it_watches)
{
	struct endpoint *witness = endpoint_open();

	for (int round = 0; round < 48; round++) {
		struct endpoint *client = endpoint_open(), *server = endpoint_open();
		const uint32_t handle = introduce(client, server, SERVICE);
		struct worker *closer;

		share_handle(server, client, introduce(client, witness, CALLBACK));
		command_watch(client, BC_REQUEST_DEATH_NOTIFICATION, handle, 1);
		closer = worker_start(witness, close_endpoint, server);
		stagger(round);
		if (round % 2)
			command_watch(client, BC_CLEAR_DEATH_NOTIFICATION, handle, 1);
		endpoint_close(client);
		worker_join(closer);
		expect_released(witness, CALLBACK);
	}
}

struct rewrite {
	struct parcel parcel;
	atomic_bool stop;
};

static void keep_rewriting(struct endpoint *unused, void *argument)
{
	struct rewrite *rewrite = argument;
	volatile struct flat_binder_object *object = (void *)rewrite->parcel.data;
	volatile binder_size_t *offset = rewrite->parcel.offsets;

	for (uint32_t i = 0; !rewrite->stop; i++) {
		object->hdr.type = i & 1 ? BINDER_TYPE_BINDER : BINDER_TYPE_HANDLE;
		*offset = i % 6 ? 0 : 4;
	}
}

/* Taken as a handle, the object is invalid. As a binder, it must never arrive untranslated. */
PAIR_TEST(a_sender_rewrites_its_parcel_during_the_call)
{
	const uint32_t callback = introduce(server, client, CALLBACK);
	struct rewrite rewrite = { 0 };
	int delivered = 0, refused = 0;
	struct worker *rewriter;

	parcel_add_binder(&rewrite.parcel, CALLBACK);
	parcel_add_u64(&rewrite.parcel, 0);
	rewriter = worker_start(client, keep_rewriting, &rewrite);
	/* Only both outcomes show that the rewriter ran between the calls. */
	while (delivered + refused < 5 * ROUNDS || !delivered || !refused) {
		struct binder_transaction_data call;
		uint32_t outcome;

		send_transaction(client, handle, 0, TF_ONE_WAY, &rewrite.parcel);
		outcome = next_return(client).code;
		if (outcome == BR_FAILED_REPLY) {
			refused++;
			continue;
		}
		delivered++;
		ASSERT_EQ(BR_TRANSACTION_COMPLETE, outcome);
		call = expect_call(server);
		ASSERT_EQ(0, *(const binder_size_t *)pointer_at(call.data.ptr.offsets));
		ASSERT_EQ(callback, received_object(&call, 0, BINDER_TYPE_HANDLE).flat.binder);
		ASSERT_EQ(0, received_object(&call, 0, BINDER_TYPE_HANDLE).flat.cookie);
		free_buffer(server, &call);
	}
	rewrite.stop = true;
	worker_join(rewriter);
	drop_handle(server, callback);
	expect_released(client, CALLBACK);
}

TEST_HARNESS_MAIN
