// SPDX-License-Identifier: GPL-2.0
/* Bad and unusual command streams and read buffers. */
#include "selftests/support/test.h"

/* The driver wants this much room before it writes any return. */
#define ROOM_FOR_A_RETURN (sizeof(uint32_t) + sizeof(struct binder_transaction_data_secctx))

static int read_into(const struct endpoint *endpoint, void *buffer, size_t size, size_t *consumed)
{
	struct binder_write_read io = {
		.read_size = size,
		.read_consumed = *consumed,
		.read_buffer = address_of(buffer),
	};
	const int error = endpoint_ioctl(endpoint, BINDER_WRITE_READ, &io);

	*consumed = io.read_consumed;
	return error;
}

PAIR_TEST(an_unknown_command_stops_the_stream)
{
	static const uint32_t codes[] = {
		0,
		BC_ACQUIRE_RESULT,
		BC_ATTEMPT_ACQUIRE,
		BR_NOOP,
		_IO('c', 22),
		_IO('c', 255),
		_IO('c', 5) /* BC_ACQUIRE without its size */,
		_IO('d', 12),
	};
	const struct binder_transaction_data_sg sg =
		parcel_transaction(NULL, handle, 0, TF_ONE_WAY);

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		struct commands commands = { 0 };
		size_t consumed;

		commands_add(&commands, BC_TRANSACTION, &sg);
		commands_add(&commands, codes[i], &sg);
		commands_add(&commands, BC_TRANSACTION, &sg);
		ASSERT_EQ(EINVAL, commands_write(client, &commands, &consumed));
		ASSERT_EQ(sizeof(uint32_t) + sizeof(sg.transaction_data), consumed);
		expect_return(client, BR_TRANSACTION_COMPLETE);
		serve_call(server);
		expect_nothing(server);
	}
}

PAIR_TEST(a_failed_write_reads_nothing)
{
	uint32_t returns[64];
	struct binder_write_read io = {
		.write_size = 4,
		.write_buffer = BAD_ADDRESS,
		.read_size = sizeof(returns),
		.read_consumed = 8,
		.read_buffer = address_of(returns),
	};

	send_call(client, handle, NULL);
	ASSERT_EQ(EFAULT, endpoint_ioctl(server, BINDER_WRITE_READ, &io));
	ASSERT_EQ(0, io.write_consumed);
	ASSERT_EQ(0, io.read_consumed);
	serve_call(server);
}

TEST(a_command_that_runs_off_its_memory)
{
	static const uint32_t codes[] = {
		BC_TRANSACTION,
		BC_REPLY,
		BC_FREE_BUFFER,
		BC_INCREFS,
		BC_ACQUIRE,
		BC_RELEASE,
		BC_DECREFS,
		BC_INCREFS_DONE,
		BC_ACQUIRE_DONE,
		BC_REQUEST_DEATH_NOTIFICATION,
		BC_CLEAR_DEATH_NOTIFICATION,
		BC_DEAD_BINDER_DONE,
		BC_TRANSACTION_SG,
		BC_REPLY_SG,
		BC_REQUEST_FREEZE_NOTIFICATION,
		BC_CLEAR_FREEZE_NOTIFICATION,
		BC_FREEZE_NOTIFICATION_DONE,
	};
	struct endpoint *endpoint = endpoint_open();

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		const uint32_t start[] = { BC_ENTER_LOOPER, codes[i] };
		const size_t size = sizeof(start) + _IOC_SIZE(codes[i]);
		uint8_t *stream = before_a_hole(size - 1);
		struct binder_write_read io = { .write_size = size,
						.write_buffer = address_of(stream) };

		memcpy(stream, start, sizeof(start));
		ASSERT_EQ(EFAULT, endpoint_ioctl(endpoint, BINDER_WRITE_READ, &io));
		ASSERT_EQ(sizeof(uint32_t), io.write_consumed);
		expect_nothing(endpoint);
	}
}

PAIR_TEST(a_command_that_starts_within_write_size_is_taken_whole)
{
	const struct binder_transaction_data_sg sg =
		parcel_transaction(NULL, handle, 7, TF_ONE_WAY);
	struct commands commands = { 0 };
	size_t whole, consumed;

	commands_add(&commands, BC_TRANSACTION, &sg);
	whole = commands.size;
	commands_add(&commands, BC_TRANSACTION, &sg);
	commands.size = 1;
	ASSERT_EQ(0, commands_write(client, &commands, &consumed));
	ASSERT_EQ(whole, consumed);
	ASSERT_EQ(7, serve_call(server));
	expect_nothing(server);
}

PAIR_TEST(writing_starts_at_write_consumed_and_needs_no_alignment)
{
	const struct binder_transaction_data_sg sg =
		parcel_transaction(NULL, handle, 7, TF_ONE_WAY);
	struct commands commands = { .bytes = "bad", .size = 3 };
	struct binder_write_read io = { .write_consumed = 3,
					.write_buffer = address_of(commands.bytes) };

	commands_add(&commands, BC_TRANSACTION, &sg);
	io.write_size = commands.size;
	ASSERT_EQ(0, endpoint_ioctl(client, BINDER_WRITE_READ, &io));
	ASSERT_EQ(commands.size, io.write_consumed);
	ASSERT_EQ(7, serve_call(server));

	io.write_size = 1;
	ASSERT_EQ(0, endpoint_ioctl(client, BINDER_WRITE_READ, &io));
	ASSERT_EQ(commands.size, io.write_consumed);
	expect_nothing(server);
}

PAIR_TEST(reading_starts_at_read_consumed_with_no_noop)
{
	uint32_t returns[64] = { 1, 2 };
	size_t consumed = 8;

	send_transaction(client, handle, 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(0, read_into(client, returns, sizeof(returns), &consumed));
	ASSERT_EQ(12, consumed);
	ASSERT_EQ(1, returns[0]);
	ASSERT_EQ(2, returns[1]);
	ASSERT_EQ(BR_TRANSACTION_COMPLETE, returns[2]);
}

PAIR_TEST(a_short_read_buffer_loses_nothing)
{
	const size_t enough = sizeof(uint32_t) + ROOM_FOR_A_RETURN;
	size_t consumed;

	send_call(client, handle, NULL);
	for (size_t size = sizeof(uint32_t); size < enough; size++) {
		consumed = 0;
		ASSERT_EQ(0, read_into(server, before_a_hole(size), size, &consumed));
		ASSERT_EQ(sizeof(uint32_t), consumed);
	}
	consumed = 0;
	ASSERT_EQ(0, read_into(server, before_a_hole(enough), enough, &consumed));
	ASSERT_EQ(2 * sizeof(uint32_t) + sizeof(struct binder_transaction_data), consumed);
	post_reply(server, NULL);
	finish_call(client);
}

PAIR_TEST(a_bad_read_buffer_loses_nothing)
{
	size_t consumed = 0;

	send_call(client, handle, NULL);
	ASSERT_EQ(EFAULT, read_into(server, pointer_at(BAD_ADDRESS), 256, &consumed));
	serve_call(server);
	finish_call(client);
}

PAIR_TEST(a_call_that_faults_the_read_buffer_fails)
{
	size_t consumed = 0;

	send_call(client, handle, NULL);
	ASSERT_EQ(EFAULT, read_into(server, before_a_hole(16), 256, &consumed));
	expect_no_reply(client, BR_FAILED_REPLY);
	round_trip(client, handle, server);
	/* The in-tree driver never frees that buffer. */
	send_zeroes(client, handle, 0, server->map_size);
	ASSERT_EQ(BY_DRIVER(true, false), is_readable(server));
}

PAIR_TEST(a_oneway_call_that_faults_the_read_buffer_is_dropped)
{
	size_t consumed = 0;

	post_oneway(client, handle, 1, NULL);
	post_oneway(client, handle, 2, NULL);
	ASSERT_EQ(EFAULT, read_into(server, before_a_hole(16), 256, &consumed));
	/* The in-tree driver's queue for that object stalls for ever. */
	if (on_bindery())
		CHECK_EQ(2, serve_call(server));
	expect_nothing(server);
}

TEST_HARNESS_MAIN
