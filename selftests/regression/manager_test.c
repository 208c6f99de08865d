// SPDX-License-Identifier: GPL-2.0
/* Handle 0 across a restart of the context manager, and under contention. */
#include "selftests/support/raw/manager.h"
#include "selftests/support/test.h"

/* Returns once the holder, which keeps handle 0, has heard that the manager is dead. */
static void outlive_a_manager(struct endpoint *holder)
{
	struct endpoint *manager = open_manager(DEFAULT_DEVICE);

	command_handle(holder, BC_ACQUIRE, 0);
	play_watch_script(&death_watch, "r", holder, 0, manager);
	endpoint_close(manager);
	play_watch_script(&death_watch, "DdcC", holder, 0, NULL);
}

TEST(the_successor_gets_no_handle_to_itself)
{
	struct endpoint *successor = endpoint_open();
	const uint32_t handle = 0;

	outlive_a_manager(successor);
	become_manager(successor, NULL);
	ASSERT_EQ(EINVAL, try_command(successor, BC_ACQUIRE, &handle));
	send_call(successor, 0, NULL);
	expect_failure(successor, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_CALL_TO_SELF);
	send_call(successor, 1, NULL);
	expect_failure(successor, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
}

TEST(the_old_handle_stays_dead_and_the_successor_gets_another_number)
{
	struct endpoint *client = endpoint_open();
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };

	outlive_a_manager(client);
	broker();
	command_handle(client, BC_ACQUIRE, 0);
	play_watch_script(&death_watch, "rDdcC", client, 0, NULL);
	round_trip(client, 1, broker());

	/* To the successor, one is a stranger's object and the other is its own. */
	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, 0);
	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, 1);
	post_oneway(client, 0, 0, &parcel);
	call = expect_call(broker());
	ASSERT_EQ(0, received_object(&call, 1, BINDER_TYPE_BINDER).flat.binder);
	send_call(broker(), received_handle(&call, 0), NULL);
	expect_failure(broker(), BR_DEAD_REPLY, EINVAL, BINDERY_REASON_PEER_DEAD);
}

TEST(the_post_is_vacant_by_the_time_the_death_is_heard_of)
{
	for (int round = 0; round < 16; round++) {
		struct endpoint *successor = endpoint_open();

		outlive_a_manager(successor);
		ASSERT_EQ(0, endpoint_ioctl(successor, BINDER_SET_CONTEXT_MGR, NULL));
		endpoint_close(successor);
	}
}

#define ROUNDS 200

static void count_each_round(struct endpoint *client, void *barrier)
{
	for (int round = 0; round < ROUNDS; round++) {
		pthread_barrier_wait(barrier);
		command_handle(client, BC_ACQUIRE, 0);
		pthread_barrier_wait(barrier);
	}
}

TEST(threads_that_race_for_the_first_count_share_handle_0)
{
	struct endpoint *client = endpoint_open();
	pthread_barrier_t barrier;
	struct worker *rival;

	broker();
	ASSERT_EQ(0, pthread_barrier_init(&barrier, NULL, 2));
	rival = worker_start(client, count_each_round, &barrier);
	for (int round = 0; round < ROUNDS; round++) {
		pthread_barrier_wait(&barrier);
		command_handle(client, BC_INCREFS, 0);
		pthread_barrier_wait(&barrier);

		send_call(client, 1, NULL);
		expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
		command_handle(client, BC_RELEASE, 0);
		play_watch_script(&death_watch, "rcC", client, 0, NULL);
		command_handle(client, BC_DECREFS, 0);
		play_watch_script(&death_watch, "rc.", client, 0, NULL);
	}
	worker_join(rival);
}

TEST_HARNESS_MAIN
