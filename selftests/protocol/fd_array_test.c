// SPDX-License-Identifier: GPL-2.0
/* Arrays of descriptors inside buffer objects, as hwbinder sends native handles. */
#include "selftests/support/test.h"

struct native_handle {
	int32_t before;
	int32_t fds[2];
	int32_t after;
};

#define FDS_OFFSET offsetof(struct native_handle, fds)

/* Returns the array object, for a test to spoil. */
static struct binder_fd_array_object *add_native_handle(struct parcel *parcel,
							const struct native_handle *native)
{
	size_t parent, array;

	parcel_add_u64(parcel, 0);
	parent = parcel_add_buffer(parcel, native, sizeof(*native), NO_PARENT, 0);
	array = parcel_add_fd_array(parcel, 2, parent, FDS_OFFSET);
	return (void *)(parcel->data + parcel->offsets[array]);
}

static struct native_handle received_native_handle(const struct binder_transaction_data *received)
{
	const union object parent = received_object(received, 0, BINDER_TYPE_PTR);

	CHECK_EQ(2, received_object(received, 1, BINDER_TYPE_FDA).fd_array.num_fds);
	return *(const struct native_handle *)pointer_at(parent.buffer.buffer);
}

PAIR_TEST(is_translated_in_place_and_closed_with_the_buffer)
{
	const struct tracer first = tracer_open(), second = tracer_open();
	const struct native_handle sent = { 11, { first.fd, second.fd }, 22 };
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };
	struct native_handle native;

	add_native_handle(&parcel, &sent);
	parcel_add_fd(&parcel, second.fd);
	send_call(client, handle, &parcel);
	close(first.fd);
	close(second.fd);
	call = expect_call(server);
	native = received_native_handle(&call);
	ASSERT_EQ(11, native.before);
	ASSERT_EQ(22, native.after);
	ASSERT_TRUE(is_same_file(first.watched, native.fds[0]));
	ASSERT_TRUE(is_same_file(second.watched, native.fds[1]));

	free_buffer(server, &call);
	ASSERT_FALSE(is_open(native.fds[0]));
	ASSERT_FALSE(is_open(native.fds[1]));
	ASSERT_FALSE(tracer_is_held(&first));
	/* The descriptor that came alone is the receiver's to close. */
	ASSERT_TRUE(tracer_is_held(&second));
}

PAIR_TEST(travels_in_a_reply_only_to_a_caller_that_accepts_it)
{
	const struct native_handle sent = { .fds = { STDERR_FILENO, STDERR_FILENO } };
	struct binder_transaction_data reply;
	struct parcel parcel = { 0 };

	add_native_handle(&parcel, &sent);
	send_transaction(client, handle, 0, 0, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	expect_no_reply(client, BR_FAILED_REPLY);
	expect_error_record(client, BR_FAILED_REPLY, EPERM, BINDERY_REASON_FDS_NOT_ACCEPTED);

	send_call(client, handle, NULL);
	expect_call(server);
	post_reply(server, &parcel);
	reply = expect_reply(client);
	ASSERT_TRUE(is_same_file(STDERR_FILENO, received_native_handle(&reply).fds[1]));
}

PAIR_TEST(one_that_the_receiver_closed_first_is_passed_over)
{
	const struct native_handle sent = { .fds = { STDERR_FILENO, STDERR_FILENO } };
	struct binder_transaction_data call;
	struct parcel parcel = { 0 };
	struct native_handle native;

	add_native_handle(&parcel, &sent);
	send_call(client, handle, &parcel);
	call = expect_call(server);
	native = received_native_handle(&call);
	close(native.fds[0]);
	free_buffer(server, &call);
	ASSERT_FALSE(is_open(native.fds[1]));
}

PAIR_TEST(one_never_delivered_closes_nothing_of_the_receivers)
{
	const struct native_handle sent = { .fds = { STDIN_FILENO, STDERR_FILENO } };
	struct parcel parcel = { 0 };

	add_native_handle(&parcel, &sent);
	send_call(client, handle, &parcel);
	leave_room_for_fds(1);
	expect_nothing(server);
	expect_no_reply(client, BR_FAILED_REPLY);
	ASSERT_TRUE(is_open(STDIN_FILENO));
	ASSERT_TRUE(is_open(STDERR_FILENO));
}

#define SPOILED(name, spoil, error, reason)                                               \
	PAIR_TEST(name)                                                                   \
	{                                                                                 \
		const struct tracer tracer = tracer_open();                               \
		struct native_handle sent = { .fds = { tracer.fd, tracer.fd } };          \
		struct parcel parcel = { 0 };                                             \
		struct binder_fd_array_object *array = add_native_handle(&parcel, &sent); \
		struct binder_transaction_data_sg sg;                                     \
                                                                                          \
		(void)array, (spoil);                                                     \
		sg = parcel_transaction(&parcel, handle, 0, 0);                           \
		expect_rejected(client, server, &sg, error, BINDERY_REASON_##reason);     \
		close(tracer.fd);                                                         \
		ASSERT_FALSE(tracer_is_held(&tracer));                                    \
	}

#define PARENT (*(struct binder_buffer_object *)(parcel.data + parcel.offsets[0]))

SPOILED(bad_descriptor, sent.fds[1] = -1, EBADF, BAD_FD)
SPOILED(too_many, array->num_fds = 4, EINVAL, BAD_PARENT)
SPOILED(count_overflows, array->num_fds = (1ULL << 62) + 1, EINVAL, BAD_PARENT)
SPOILED(count_beyond_32_bits, array->num_fds += 1ULL << 32, EINVAL, BAD_PARENT)
SPOILED(runs_past_its_parent, array->parent_offset = 12, EINVAL, BAD_PARENT)
SPOILED(offset_overflows, array->parent_offset = UINT64_MAX - 3, EINVAL, BAD_PARENT)
SPOILED(misaligned, array->parent_offset = 2, EINVAL, BAD_PARENT)
SPOILED(misaligned_in_the_sender, PARENT.buffer++, EINVAL, BAD_PARENT)
SPOILED(unreadable, PARENT.buffer = BAD_ADDRESS, EINVAL, UNREADABLE_OBJECT)
SPOILED(its_own_parent, array->parent = 1, EINVAL, BAD_PARENT)
SPOILED(overlaps_another, parcel_add_fd_array(&parcel, 1, 0, FDS_OFFSET + 4), EINVAL, BAD_PARENT)
SPOILED(overlaps_a_pointer, parcel_add_buffer(&parcel, "", 1, 0, 8), EINVAL, BAD_PARENT)

TEST_HARNESS_MAIN
