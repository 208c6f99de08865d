// SPDX-License-Identifier: GPL-2.0
/* Detached calls. The server asks for no extension, unless it has to answer out of order. */
#include <sys/resource.h>

#include "selftests/support/raw/extended.h"
#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

#define DEFAULT_MAX_IN_FLIGHT 8192
#define LARGE_MAP ((size_t)1 << 20)

static void finish_detached(struct endpoint *client, uint64_t cookie)
{
	const struct binder_transaction_data reply = expect_detached_reply(client, cookie);

	free_buffer(client, &reply);
}

PAIR_TEST(nothing_changes_until_it_is_asked_for)
{
	static const uint32_t codes[] = { BC_BINDERY_DETACH, BC_BINDERY_CANCEL, BC_BINDERY_TIMEOUT,
					  BC_BINDERY_DEFER, BC_BINDERY_RESUME };
	const uint64_t zero = 0;
	uint32_t extensions = ~(uint32_t)(BINDERY_EXTENSION_CALLS | BINDERY_EXTENSION_QUIET_REPLY);

	EXPECT_EQ(0, endpoint_ioctl(client, BINDERY_ENABLE, &extensions));
	EXPECT_EQ(0, extensions);
	enable_extended_calls(server);
	for (size_t i = 0; i < ARRAY_SIZE(codes); i++)
		EXPECT_EQ(EINVAL, try_command(client, codes[i], &zero));
	round_trip(client, handle, server);
}

PAIR_TEST(the_callee_sees_an_ordinary_call)
{
	struct binder_transaction_data call, reply;
	struct parcel parcel = { 0 };

	enable_extended_calls(client);
	parcel_add_u64(&parcel, 77);
	post_detached(client, handle, 5, NULL);
	call = expect_call(server);
	EXPECT_EQ(TF_ACCEPT_FDS, call.flags);
	EXPECT_EQ(getpid(), call.sender_pid);
	expect_nothing(client);

	post_reply(server, &parcel);
	EXPECT_TRUE(is_readable(client));
	reply = expect_detached_reply(client, 5);
	EXPECT_EQ(77, *(const uint64_t *)received_data(&reply));
	/* The terms were for that call alone. */
	round_trip(client, handle, server);
}

PAIR_TEST(a_oneway_or_refused_call_uses_the_terms_up)
{
	enable_extended_calls(client);
	command_cookie(client, BC_BINDERY_DETACH, 1);
	post_oneway(client, handle, 0, NULL);
	serve_call(server);
	round_trip(client, handle, server);

	send_detached(client, handle + 1, 2, NULL);
	expect_failure(client, BR_FAILED_REPLY, EINVAL, BINDERY_REASON_BAD_HANDLE);
	round_trip(client, handle, server);
	expect_nothing(client);
}

TEST(each_of_the_most_in_flight_gets_its_own_answer)
{
	struct endpoint *client = endpoint_open(), *other = endpoint_open();
	struct endpoint *server = endpoint_open_at(DEFAULT_DEVICE, LARGE_MAP);
	const uint32_t handle = introduce(client, server, SERVICE);
	const uint32_t others_handle = share_handle(other, client, handle);

	enable_extended_calls(client);
	enable_extended_calls(other);
	enable_extended_calls(server);
	for (uint32_t i = 0; i < DEFAULT_MAX_IN_FLIGHT; i++) {
		post_detached(client, handle, i, NULL);
		ASSERT_EQ(i, defer_call(server));
	}
	send_detached(client, handle, 0, NULL);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_IN_FLIGHT_LIMIT);
	round_trip(client, handle, server);
	post_detached(other, others_handle, 1, NULL);
	serve_call(server);

	/* An odd stride visits every one. */
	for (uint32_t i = 0; i < DEFAULT_MAX_IN_FLIGHT; i++) {
		const uint64_t cookie = i * 1237 % DEFAULT_MAX_IN_FLIGHT;
		struct binder_transaction_data reply;
		struct parcel parcel = { 0 };

		parcel_add_u64(&parcel, cookie);
		command_cookie(server, BC_BINDERY_RESUME, cookie);
		post_reply(server, &parcel);
		reply = expect_detached_reply(client, cookie);
		ASSERT_EQ(cookie, *(const uint64_t *)received_data(&reply));
		free_buffer(client, &reply);
	}
	post_detached(client, handle, 0, NULL);
}

PAIR_TEST(one_read_takes_several_answers_and_nothing_after_them)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(client);
	for (uint32_t cookie = 1; cookie <= 2; cookie++)
		post_detached(client, handle, cookie, NULL);
	serve_call(server);
	serve_call(server);
	post_oneway(server, callback, 0, NULL);

	ASSERT_EQ(0, read_returns(client));
	EXPECT_EQ(sizeof(uint32_t) + 2 * 80, client->returns_size);
	finish_detached(client, 1);
	finish_detached(client, 2);
	serve_call(client);
}

PAIR_TEST(a_queued_call_that_is_cancelled_leaves_nothing)
{
	const struct tracer tracer = tracer_open();
	struct parcel parcel = { 0 };

	enable_extended_calls(client);
	parcel_add_binder(&parcel, CALLBACK);
	parcel_add_fd(&parcel, tracer.fd);
	send_detached(client, handle, 1, &parcel);
	expect_held(client, CALLBACK);
	expect_return(client, BR_TRANSACTION_COMPLETE);
	close(tracer.fd);
	for (uint32_t cookie = 2; cookie <= 4; cookie++)
		post_detached(client, handle, cookie, NULL);

	/* One from the middle of the line, and then its head. */
	command_cookie(client, BC_BINDERY_CANCEL, 3);
	expect_detached_failure(client, 3, BINDERY_REASON_CANCELLED, 0);
	command_cookie(client, BC_BINDERY_CANCEL, 1);
	expect_released(client, CALLBACK);
	expect_detached_failure(client, 1, BINDERY_REASON_CANCELLED, 0);
	EXPECT_FALSE(tracer_is_held(&tracer));

	EXPECT_EQ(2, serve_call(server));
	EXPECT_EQ(4, serve_call(server));
	expect_nothing(server);
	finish_detached(client, 2);
	finish_detached(client, 4);
	expect_buffer_empty(client, handle, server);
}

PAIR_TEST(a_late_reply_is_dropped_with_its_objects_and_descriptors)
{
	const struct tracer tracer = tracer_open();
	struct parcel parcel = { 0 };

	enable_extended_calls(client);
	post_detached(client, handle, 1, NULL);
	expect_call(server);
	command_cookie(client, BC_BINDERY_CANCEL, 1);
	command_cookie(client, BC_BINDERY_CANCEL, 1);
	expect_detached_failure(client, 1, BINDERY_REASON_CANCELLED, BINDERY_FAILURE_DELIVERED);

	parcel_add_binder(&parcel, CALLBACK);
	parcel_add_fd(&parcel, tracer.fd);
	post_reply(server, &parcel);
	close(tracer.fd);
	EXPECT_FALSE(tracer_is_held(&tracer));
	expect_nothing(server);
	expect_nothing(client);
}

PAIR_TEST(cancelling_an_answered_or_unknown_call_does_nothing)
{
	enable_extended_calls(client);
	post_detached(client, handle, 1, NULL);
	serve_call(server);
	command_cookie(client, BC_BINDERY_CANCEL, 1);
	command_cookie(client, BC_BINDERY_CANCEL, 2);
	finish_detached(client, 1);
	expect_nothing(client);
}

PAIR_TEST(a_reply_that_cannot_be_delivered_is_a_failure)
{
	struct parcel parcel = { 0 };

	enable_extended_calls(client);
	parcel_add_fd(&parcel, STDOUT_FILENO);
	post_detached(client, handle, 1, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	leave_room_for_fds(0);
	expect_detached_failure(client, 1, BINDERY_REASON_FD_INSTALL_FAILED,
				BINDERY_FAILURE_IN_REPLY);
	expect_nothing(client);
}

static void post_one(struct endpoint *client, void *handle)
{
	post_detached(client, *(const uint32_t *)handle, 1, NULL);
	endpoint_exit_thread(client);
}

PAIR_TEST(it_outlives_its_thread_and_its_callbacks_go_to_the_pool)
{
	const uint32_t callback = introduce(server, client, CALLBACK);

	enable_extended_calls(client);
	worker_join(worker_start(client, post_one, &handle));
	EXPECT_EQ(getpid(), expect_call(server).sender_pid);
	round_trip(server, callback, client);
	post_reply(server, NULL);
	finish_detached(client, 1);
}

PAIR_TEST(a_thread_in_a_call_is_not_given_the_answer)
{
	enable_extended_calls(client);
	post_detached(client, handle, 1, NULL);
	send_call(client, handle, NULL);
	serve_call(server);
	expect_nothing(client);
	serve_call(server);
	finish_call(client);
	finish_detached(client, 1);
}

PAIR_TEST(the_callees_death_answers_a_call_at_each_stage)
{
	uint32_t failed = 0;

	enable_extended_calls(client);
	enable_extended_calls(server);
	for (uint32_t cookie = 0; cookie < 4; cookie++)
		post_detached(client, handle, cookie, NULL);
	defer_call(server);
	expect_call(server);
	endpoint_close(server);

	for (int i = 0; i < 4; i++) {
		const struct binder_return answer =
			expect_return(client, BR_BINDERY_DETACHED_FAILURE);

		EXPECT_EQ(BR_DEAD_REPLY, answer.detached.failure.command);
		EXPECT_EQ(BINDERY_REASON_PEER_DEAD, answer.detached.failure.reason);
		failed |= 1U << answer.detached.cookie;
	}
	EXPECT_EQ(0xf, failed);
	expect_nothing(client);
}

PAIR_TEST(the_callers_death_withdraws_what_is_queued)
{
	struct endpoint *other = endpoint_open();
	const uint32_t others_handle = share_handle(other, client, handle);
	struct binder_transaction_data served;

	enable_extended_calls(client);
	enable_extended_calls(server);
	for (uint32_t cookie = 0; cookie < 5; cookie++) {
		command_cookie(client, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
		post_detached(client, handle, cookie, NULL);
	}
	serve_call(server);
	defer_call(server);
	served = expect_call(server);
	endpoint_close(client);

	free_buffer(server, &served);
	post_reply(server, NULL);
	command_cookie(server, BC_BINDERY_RESUME, 1);
	post_reply(server, NULL);
	expect_nothing(server);
	expect_buffer_empty(other, others_handle, server);
}

FOREIGN_PAIR_TEST(a_frozen_callee_refuses_at_once)
{
	enable_extended_calls(client);
	post_detached(client, handle, 1, NULL);
	EXPECT_EQ(EAGAIN, try_freeze(broker(), server->pid, true, 0));
	command_cookie(client, BC_BINDERY_CANCEL, 1);
	expect_detached_failure(client, 1, BINDERY_REASON_CANCELLED, 0);

	freeze(server);
	send_detached(client, handle, 2, NULL);
	expect_failure(client, BR_FROZEN_REPLY, 0, BINDERY_REASON_PEER_FROZEN);
	expect_nothing(client);
}

TEST(a_frozen_caller_finds_its_answer_at_the_thaw)
{
	struct endpoint *client = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
	struct endpoint *server = endpoint_open();
	const uint32_t handle = introduce(client, server, SERVICE);

	enable_extended_calls(client);
	post_detached(client, handle, 1, NULL);
	freeze(client);
	serve_call(server);
	thaw(client);
	finish_detached(client, 1);
}

PAIR_TEST(the_callee_takes_the_senders_priority)
{
	enable_extended_calls(client);
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, 7));
	post_detached(client, handle, 1, NULL);
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, 0));
	expect_call(server);
	EXPECT_EQ(7, getpriority(PRIO_PROCESS, 0));
	post_reply(server, NULL);
	EXPECT_EQ(0, getpriority(PRIO_PROCESS, 0));
}

static void send_detached_zeroes(struct endpoint *client, uint32_t handle, size_t size)
{
	command_cookie(client, BC_BINDERY_DETACH, 0);
	send_zeroes(client, handle, 0, size);
}

PAIR_TEST(one_at_a_time_may_be_as_large_as_any_call)
{
	enable_extended_calls(client);
	for (int i = 0; i < 2; i++) {
		send_detached_zeroes(client, handle, server->map_size);
		expect_return(client, BR_TRANSACTION_COMPLETE);
		serve_call(server);
		finish_detached(client, 0);
	}
}

PAIR_TEST(a_flood_leaves_other_clients_their_room_and_their_turn)
{
	struct endpoint *other = endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE);
	const uint32_t others_handle = share_handle(other, client, handle);
	const size_t size = server->map_size / 128;

	enable_extended_calls(client);
	enable_extended_calls(other);
	for (int i = 0; i < 1 + 64; i++) {
		send_detached_zeroes(client, handle, size);
		expect_return(client, BR_TRANSACTION_COMPLETE);
	}
	send_detached_zeroes(client, handle, size);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_DETACHED_FULL);
	send_zeroes(client, handle, TF_ONE_WAY, 0);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_ONEWAY_FULL);

	post_zeroes(other, others_handle, server->map_size / 8);
	post_detached(other, others_handle, 2, NULL);
	send_zeroes(other, others_handle, 0, server->map_size / 3);
	EXPECT_EQ(0, serve_call(server));
	EXPECT_EQ(server->map_size / 8, expect_call(server).data_size);
	EXPECT_EQ(2, serve_call(server));
	EXPECT_EQ(server->map_size / 3, expect_call(server).data_size);
}

PAIR_TEST(the_state_files_show_them)
{
	enable_extended_calls(client);
	enable_extended_calls(server);
	command_cookie(client, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
	post_detached(client, handle, 1, NULL);
	post_detached(client, handle, 1, NULL);
	defer_call(server);

	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/state", "\n  detached transaction "));
	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/transactions", "\n  deferred transaction "));
	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/stats", "\nBC_BINDERY_DETACH: "));
	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/snapshot", " in_flight=2"));
	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/snapshot",
			     "\ndetached accepted=1 awaited=1 timeout_ms=3"));
	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/snapshot",
			     "\ndetached accepted=0 awaited=1 id"));
	EXPECT_TRUE(file_has("/sys/kernel/debug/binder/snapshot",
			     "\ndeferred accepted=1 awaited=1 id"));
}

TEST_HARNESS_MAIN
