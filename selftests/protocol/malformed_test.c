// SPDX-License-Identifier: GPL-2.0
/* Malformed transactions. Each must fail with its own error, and leave nothing behind. */
#include "selftests/support/test.h"

#define FIRST 0xf100
#define OBJECT_SIZE sizeof(struct flat_binder_object)

/* Eight bytes, two good objects, eight bytes: for each test to spoil in its own way. */
static void fill(struct parcel *parcel)
{
	parcel_add_u64(parcel, 0);
	parcel_add_binder(parcel, FIRST);
	parcel_add_binder(parcel, FIRST + 1);
	parcel_add_u64(parcel, 0);
}

#define MALFORMED(name, spoil, error, reason)                                         \
	PAIR_TEST(name)                                                               \
	{                                                                             \
		struct binder_transaction_data_sg sg;                                 \
		struct parcel parcel = { 0 };                                         \
                                                                                      \
		fill(&parcel);                                                        \
		sg = parcel_transaction(&parcel, handle, 0, 0);                       \
		(spoil);                                                              \
		expect_rejected(client, server, &sg, error, BINDERY_REASON_##reason); \
	}

#define SENT sg.transaction_data
#define SECOND (*(struct flat_binder_object *)(parcel.data + 8 + OBJECT_SIZE))

MALFORMED(unreadable_data, SENT.data.ptr.buffer = BAD_ADDRESS, EFAULT, BAD_ADDRESS)
MALFORMED(data_in_the_kernel, SENT.data.ptr.buffer = 0xffffffff81000000, EFAULT, BAD_ADDRESS)
MALFORMED(unreadable_offsets, SENT.data.ptr.offsets = BAD_ADDRESS, EFAULT, BAD_ADDRESS)
MALFORMED(unreadable_object, (SENT.data.ptr.buffer = BAD_ADDRESS, parcel.offsets[0] = 0), EINVAL,
	  UNREADABLE_OBJECT)

MALFORMED(huge_data, SENT.data_size = 1ULL << 40, ENOSPC, TOO_LARGE)
MALFORMED(huge_offsets, SENT.offsets_size = 1ULL << 32, ENOSPC, TOO_LARGE)
MALFORMED(huge_buffers, sg.buffers_size = 1ULL << 32, ENOSPC, TOO_LARGE)
MALFORMED(data_size_overflows, SENT.data_size = UINT64_MAX, EINVAL, BAD_SIZE)
MALFORMED(offsets_size_overflows, SENT.offsets_size = UINT64_MAX - 7, EINVAL, BAD_SIZE)
MALFORMED(buffers_size_overflows, sg.buffers_size = UINT64_MAX - 7, EINVAL, BAD_SIZE)
MALFORMED(misaligned_offsets_size, SENT.offsets_size = 12, EINVAL, BAD_SIZE)
MALFORMED(misaligned_buffers_size, sg.buffers_size = 4, EINVAL, BAD_SIZE)

MALFORMED(misaligned_object, parcel.offsets[1] += 2, EINVAL, BAD_OFFSET)
MALFORMED(object_cut_short, SENT.data_size -= 12, EINVAL, BAD_OFFSET)
MALFORMED(buffer_object_cut_short, SECOND.hdr.type = BINDER_TYPE_PTR, EINVAL, BAD_OFFSET)
MALFORMED(fd_array_cut_short, (SECOND.hdr.type = BINDER_TYPE_FDA, SENT.data_size -= 4), EINVAL,
	  BAD_OFFSET)
MALFORMED(object_header_cut_short, SENT.data_size = parcel.offsets[1] + 3, EINVAL, BAD_OFFSET)
MALFORMED(object_at_the_end, parcel.offsets[1] = parcel.size, EINVAL, BAD_OFFSET)
MALFORMED(objects_without_data, (SENT.data_size = 0, parcel.offsets[0] = 0), EINVAL, BAD_OFFSET)
MALFORMED(object_past_the_end, parcel.offsets[1] = parcel.size + 4, EFAULT, OFFSET_ORDER)
MALFORMED(offset_overflows, parcel.offsets[1] = UINT64_MAX - 3, EFAULT, OFFSET_ORDER)
MALFORMED(offset_beyond_32_bits, parcel.offsets[1] += 1ULL << 32, EFAULT, OFFSET_ORDER)
MALFORMED(object_listed_twice, parcel.offsets[1] = parcel.offsets[0], EFAULT, OFFSET_ORDER)
MALFORMED(objects_overlap, parcel.offsets[1] -= 4, EFAULT, OFFSET_ORDER)
MALFORMED(objects_out_of_order, (parcel.offsets[0] = parcel.offsets[1], parcel.offsets[1] = 8),
	  EFAULT, OFFSET_ORDER)

MALFORMED(zero_type, SECOND.hdr.type = 0, EINVAL, BAD_OBJECT_TYPE)
MALFORMED(unknown_type, SECOND.hdr.type++, EINVAL, BAD_OBJECT_TYPE)
MALFORMED(two_cookies, SECOND.binder = FIRST, EINVAL, COOKIE_MISMATCH)
MALFORMED(unknown_handle, SECOND.hdr.type = BINDER_TYPE_HANDLE, EINVAL, BAD_OBJECT_HANDLE)
MALFORMED(unknown_weak_handle, SECOND.hdr.type = BINDER_TYPE_WEAK_HANDLE, EINVAL, BAD_OBJECT_HANDLE)

PAIR_TEST(pointers_to_nothing_are_not_followed)
{
	struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 0, 0);

	SENT.data.ptr.buffer = BAD_ADDRESS;
	SENT.data.ptr.offsets = BAD_ADDRESS;
	command(client, BC_TRANSACTION, &sg);
	ASSERT_EQ(0, expect_call(server).data_size);
}

TEST_HARNESS_MAIN
