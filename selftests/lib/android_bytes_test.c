// SPDX-License-Identifier: GPL-2.0
/*
 * What Android 16's libbinder and libgbinder put on the wire. A round trip through libbindery alone
 * would hide a mistake that its reader and its writer share.
 */
#include "rig.h"
#include "selftests/support/harness.h"

#define MINUS_ONE 0xffffffff
#define TYPE_BINDER 0x73622a85
#define TYPE_FD 0x66642a85

static void check_next(const char *line, bnd_parcel *parcel, const uint32_t *words, size_t count)
{
	for (size_t i = 0; i < count; i++)
		check_equal(line, "word", words[i], (uint32_t)take_int(parcel));
	check_status(line, "the end", BND_OK, bnd_read_end(parcel));
}
/* The rest of @parcel is exactly the array @words. */
#define CHECK_REST(parcel, words) check_next(THIS_LINE, parcel, words, ARRAY_SIZE(words))

static bnd_parcel *parcel_of(const uint32_t *words, size_t size)
{
	bnd_parcel *parcel = bnd_parcel_new(NULL);

	OK(bnd_write_raw(parcel, words, size));
	return parcel;
}

LIB_TEST(aidl_parcelable_of_arrays)
{
	/* { float[] { 1.5 }, double[] { -2.25 }, String[] { "ab", "" } } */
	static const uint32_t words[] = { 1, 48, 1,	   0x3fc00000, 1, 0, 0xc0020000,
					  2, 2,	 0x620061, 0,	       0, 0 };
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	size_t mark;

	bnd_write_parcelable_begin(parcel, &mark);
	bnd_write_array(parcel, BND_FLOAT, (const float[]){ 1.5F }, 1);
	bnd_write_array(parcel, BND_DOUBLE, (const double[]){ -2.25 }, 1);
	bnd_write_count(parcel, 2);
	bnd_write_string(parcel, "ab");
	bnd_write_string(parcel, "");
	OK(bnd_write_parcelable_end(parcel, mark));
	CHECK_REST(parcel, words);
}

LIB_TEST(parcelable_exception_ends_with_an_empty_blob)
{
	static const uint32_t words[] = { -9U, 2, 0x6f006e, 0, 0, 0 };
	BND_AUTO_PARCEL *ours = bnd_parcel_new(NULL), *theirs = parcel_of(words, sizeof(words));
	struct bnd_exception exception;

	OK(bnd_write_exception(ours, BND_EX_PARCELABLE, "no"));
	CHECK_REST(ours, words);

	CHECK(bnd_read_exception(theirs, &exception) != BND_OK);
	CHECK_EQ(BND_EX_PARCELABLE, exception.code);
	CHECK_TEXT("no", exception.message);
	free(exception.message);
	OK(bnd_read_end(theirs));
}

LIB_TEST(parcel_file_descriptor_has_two_words_before_it_and_none_after)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	const uint32_t *words;

	bnd_write_parcel_fd(parcel, -1);
	OK(bnd_write_parcel_fd(parcel, STDOUT_FILENO));
	CHECK_EQ(3 * 4 + 24, bnd_parcel_size(parcel));
	words = bnd_parcel_data(parcel);
	CHECK_EQ(0, words[0]); /* the null one */
	CHECK_EQ(1, words[1]);
	CHECK_EQ(0, words[2]); /* no second descriptor for errors */
	CHECK_EQ(TYPE_FD, words[3]);
}

LIB_TEST(null_binder_may_carry_a_priority)
{
	static const uint32_t words[] = { TYPE_BINDER, 19, 0, 0, 0, 0, 0 };
	BND_AUTO_PARCEL *parcel = parcel_of(words, sizeof(words));
	bnd_binder *binder;

	OK(bnd_read_nullable_binder(parcel, &binder));
	CHECK(!binder);
	OK(bnd_read_end(parcel));
}

LIB_TEST(token_of_libgbinder_has_another_strict_mode_policy)
{
	static const uint32_t words[] = { 0x400000, MINUS_ONE, 0x53595354, 1, 'a' };
	BND_AUTO_PARCEL *parcel = parcel_of(words, sizeof(words));

	OK(bnd_read_token(parcel, "a"));
	OK(bnd_read_end(parcel));
}

static bnd_status expect_dump_request(bnd_binder *self, uint32_t code, bnd_parcel *data,
				      bnd_parcel *reply, uint32_t flags)
{
	static const uint32_t arguments[] = { 1, 2, 0x61002d, 0 };
	int fd;

	if (code != 0x5f444d50)
		return BND_UNKNOWN_TRANSACTION;
	OK(bnd_read_fd(data, &fd));
	close(fd);
	CHECK_REST(data, arguments);
	post(DONE);
	return BND_OK;
}

static bnd_binder *connect_plain_object(pid_t *pid)
{
	static const struct bnd_class type = { .size = sizeof(type),
					       .descriptor = "a.I",
					       .on_transact = expect_dump_request };

	start_manager(NULL);
	*pid = start_peer("plain", &type);
	return find("plain");
}

LIB_TEST(dump_request_has_no_token)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_plain_object(&pid);

	OK(bnd_dump(peer, STDOUT_FILENO, 1, (const char *[]){ "-a" }));
	AWAIT(DONE);
}

static bnd_parcel *reply_to(bnd_binder *peer, uint32_t code)
{
	BND_AUTO_PARCEL *empty = bnd_parcel_new(peer);
	bnd_parcel *reply;

	OK(bnd_transact(peer, code, empty, &reply, 0));
	return reply;
}

LIB_TEST(replies_to_special_codes_have_no_status)
{
	static const uint32_t descriptor[] = { 3, 0x2e0061, 'I' };
	static const uint32_t no_extension[] = { TYPE_BINDER, 0, 0, 0, 0, 0, 0 };
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_plain_object(&pid);
	BND_AUTO_PARCEL *interface = reply_to(peer, 0x5f4e5446);
	BND_AUTO_PARCEL *extension = reply_to(peer, 0x5f455854);
	BND_AUTO_PARCEL *debug_pid = reply_to(peer, 0x5f504944);
	const uint32_t owner[] = { (uint32_t)pid };

	CHECK_REST(interface, descriptor);
	CHECK_REST(extension, no_extension);
	CHECK_REST(debug_pid, owner);
}

TEST_HARNESS_MAIN
