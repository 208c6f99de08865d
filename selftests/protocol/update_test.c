// SPDX-License-Identifier: GPL-2.0
/* TF_UPDATE_TXN: a oneway call to a frozen process replaces an earlier one like it. */
#include "selftests/support/raw/freeze.h"
#include "selftests/support/test.h"

static void post_value(struct endpoint *client, uint32_t handle, uint32_t code, uint32_t flags,
		       uint64_t value)
{
	struct parcel parcel = { 0 };

	parcel_add_u64(&parcel, value);
	post_pending(client, handle, code, flags, &parcel);
}

static void expect_value(struct endpoint *server, uint64_t value)
{
	const struct binder_transaction_data call = expect_call(server);

	CHECK_EQ(value, *(const uint64_t *)received_data(&call));
	free_buffer(server, &call);
}

FOREIGN_PAIR_TEST(an_update_replaces_only_a_like_call_that_is_still_queued)
{
	static const uint64_t survivors[] = { 1, 3, 4, 5, 6, 7 };

	freeze(server);
	post_value(client, handle, 1, TF_UPDATE_TXN, 1); /* already on its way */
	post_value(client, handle, 1, TF_UPDATE_TXN, 2); /* replaced by 6 */
	post_value(client, handle, 2, TF_UPDATE_TXN, 3);
	post_value(client, handle, 1, 0, 4);
	post_value(client, handle, 1, TF_UPDATE_TXN | TF_ACCEPT_FDS, 5);
	post_value(client, handle, 1, TF_UPDATE_TXN, 6);
	post_value(client, handle, 1, 0, 7);
	thaw(server);
	for (size_t i = 0; i < ARRAY_SIZE(survivors); i++)
		expect_value(server, survivors[i]);
	expect_frozen_info(server, 0, 0);
	expect_buffer_empty(client, handle, server);
}

FOREIGN_PAIR_TEST(an_update_replaces_nothing_for_another_object)
{
	const uint32_t other = introduce(client, server, SERVICE + 1);
	static const uint64_t survivors[] = { 1, 11, 3, 12 };

	freeze(server);
	post_value(client, handle, 1, TF_UPDATE_TXN, 1);
	post_value(client, handle, 1, TF_UPDATE_TXN, 2); /* replaced by 3 */
	post_value(client, other, 1, TF_UPDATE_TXN, 11);
	post_value(client, other, 1, TF_UPDATE_TXN, 12);
	post_value(client, handle, 1, TF_UPDATE_TXN, 3);
	thaw(server);
	for (size_t i = 0; i < ARRAY_SIZE(survivors); i++)
		expect_value(server, survivors[i]);
	expect_nothing(server);
}

FOREIGN_PAIR_TEST(an_update_releases_what_it_replaces)
{
	const struct tracer tracer = tracer_open();
	struct parcel parcel = { 0 };

	parcel_add_fd(&parcel, tracer.fd);
	parcel_add_binder(&parcel, CALLBACK);
	freeze(server);
	post_pending(client, handle, 0, 0, NULL);
	send_transaction(client, handle, 0, TF_ONE_WAY | TF_UPDATE_TXN, &parcel);
	expect_held(client, CALLBACK);
	expect_return(client, BR_TRANSACTION_PENDING_FROZEN);
	close(tracer.fd);
	post_pending(client, handle, 0, TF_UPDATE_TXN, NULL);
	expect_released(client, CALLBACK);
	ASSERT_FALSE(tracer_is_held(&tracer));
}

static void post_update(const struct peer *parent, void *unused)
{
	post_value(endpoint_open(), 0, 1, TF_UPDATE_TXN, 3);
}

TEST(an_update_replaces_nothing_from_another_process)
{
	struct endpoint *client = endpoint_open();
	struct peer other;

	freeze(broker());
	post_value(client, 0, 1, TF_UPDATE_TXN, 1);
	post_value(client, 0, 1, TF_UPDATE_TXN, 2);
	other = peer_start(post_update, NULL);
	peer_join(&other);
	for (uint64_t value = 1; value <= 3; value++)
		expect_value(broker(), value);
}

PAIR_TEST(an_update_to_a_running_process_replaces_nothing)
{
	for (int i = 0; i < 3; i++) {
		send_transaction(client, handle, 0, TF_ONE_WAY | TF_UPDATE_TXN, NULL);
		expect_return(client, BR_TRANSACTION_COMPLETE);
	}
	for (int i = 0; i < 3; i++)
		serve_call(server);
}

TEST_HARNESS_MAIN
