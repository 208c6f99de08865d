// SPDX-License-Identifier: GPL-2.0
/* A oneway call is refunded exactly what it was charged, however small it is. */
#include "selftests/support/test.h"

TEST(floods_of_empty_and_tiny_oneway_calls_are_refunded_in_full)
{
	static const size_t sizes[] = { 0, 1, 8, 9, 0 };
	struct endpoint *client = endpoint_open(),
			*server = endpoint_open_at(DEFAULT_DEVICE, PAGE_BYTES);
	const uint32_t handle = introduce(client, server, SERVICE);

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		const size_t room = PAGE_BYTES / 2 / (sizes[i] > 8 ? 16 : 8);

		for (size_t sent = 0; sent < room; sent++)
			post_zeroes(client, handle, sizes[i]);
		send_zeroes(client, handle, TF_ONE_WAY, sizes[i]);
		expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_ONEWAY_FULL);
		for (size_t served = 0; served < room; served++)
			serve_call(server);
		expect_buffer_empty(client, handle, server);
	}
}

TEST(a_oneway_call_that_finds_the_buffer_full_is_refunded)
{
	struct endpoint *client = endpoint_open(),
			*server = endpoint_open_at(DEFAULT_DEVICE, PAGE_BYTES);
	const uint32_t handle = introduce(client, server, SERVICE);
	struct binder_transaction_data filler;

	send_zeroes(client, handle, 0, PAGE_BYTES);
	filler = expect_call(server);
	post_reply(server, NULL);
	finish_call(client);

	send_zeroes(client, handle, TF_ONE_WAY, PAGE_BYTES / 2);
	expect_failure(client, BR_FAILED_REPLY, ENOSPC, BINDERY_REASON_BUFFER_FULL);
	free_buffer(server, &filler);
	post_zeroes(client, handle, PAGE_BYTES / 2);
}

TEST_HARNESS_MAIN
