// SPDX-License-Identifier: GPL-2.0
/* Parcels, byte for byte, and what becomes of malformed ones. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <limits.h>

#define WORDS(...) (const uint32_t[]){ __VA_ARGS__ }, sizeof((const uint32_t[]){ __VA_ARGS__ })
#define NONE 0xffffffff
#define BINDER_TYPE 0x73622a85

static bnd_parcel *parcel;

static bnd_parcel *fresh(void)
{
	bnd_parcel_free(parcel);
	parcel = bnd_parcel_new(NULL);
	return parcel;
}

static bnd_parcel *holding(const uint32_t *words, size_t size)
{
	OK(bnd_write_raw(fresh(), words, size));
	return parcel;
}
#define HOLDING(...) holding(WORDS(__VA_ARGS__))

static void check_words(const char *line, const uint32_t *words, size_t size)
{
	const uint32_t *seen = bnd_parcel_data(parcel);

	check_equal(line, "size", (int64_t)size, (int64_t)bnd_parcel_size(parcel));
	for (size_t i = 0; i < size / 4; i++)
		if (seen[i] != words[i])
			fail_at(line, "word %zu: expected %#x, got %#x", i, words[i], seen[i]);
}
#define CHECK_WORDS(...) check_words(THIS_LINE, WORDS(__VA_ARGS__))

LIB_TEST(scalars)
{
	bnd_write_bool(fresh(), true);
	bnd_write_byte(parcel, -2);
	bnd_write_char(parcel, 0xfffe);
	bnd_write_int64(parcel, 0x100000002);
	bnd_write_float(parcel, 1);
	bnd_write_double(parcel, -2);
	bnd_write_raw(parcel, "a", 1);
	CHECK_WORDS(1, 0xfffffffe, 0xfffe, 2, 1, 0x3f800000, 0, 0xc0000000, 'a');
}

LIB_TEST(strings)
{
	char *text;

	bnd_write_string(fresh(), NULL);
	bnd_write_string(parcel, "");
	bnd_write_string(parcel, "a\u00e9");
	bnd_write_string(parcel, "\u20ac\U0001f600");
	bnd_write_string8(parcel, "abcd", 4);
	CHECK_WORDS(NONE, 0, 0, 2, 0x00e90061, 0, 3, 0xd83d20ac, 0xde00, 4, 0x64636261, 0);

	CHECK_STATUS(BND_UNEXPECTED_NULL, bnd_read_string(HOLDING(NONE), &text));
	OK(bnd_read_nullable_string(HOLDING(NONE), &text));
	CHECK(!text);
}

LIB_TEST(invalid_utf8_spoils_the_parcel)
{
	static const char *const invalid[] = {
		"\x80",		"\xc3",
		"\xc3(",	"\xc0\x80",
		"\xe0\x80\x80", "\xed\xa0\x80",
		"\xf0\x9f\x98", "\xf4\x90\x80\x80",
		"\xff",		"\xf0\x80\x80\x80",
	};

	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++) {
		CHECK_STATUS(BND_BAD_VALUE, bnd_write_string(fresh(), invalid[i]));
		CHECK_STATUS(BND_BAD_VALUE, bnd_write_int32(parcel, 0));
		CHECK_STATUS(BND_BAD_VALUE, bnd_parcel_status(parcel));
	}
}

LIB_TEST(malformed_strings)
{
	const uint16_t *units;
	size_t length;
	char *text;

	CHECK_STATUS(BND_BAD_VALUE, bnd_read_string(HOLDING(1, 0xd800), &text));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_string(HOLDING(2, 0xd800dc00, 0), &text));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_string(HOLDING(2, 0x00610000, 0), &text));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_string(HOLDING(1, 0x00620061), &text));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_string(HOLDING(NONE - 1), &text));
	CHECK_STATUS(BND_NOT_ENOUGH_DATA, bnd_read_string(HOLDING(2, 0x00620061), &text));
	CHECK_STATUS(BND_NOT_ENOUGH_DATA, bnd_read_string(HOLDING(1 << 29, 0), &text));
	CHECK(!text);
	OK(bnd_read_string16(HOLDING(1, 0xd800), &units, &length));
	CHECK(length == 1 && units[0] == 0xd800);
}

LIB_TEST(arrays)
{
	ssize_t count;
	void *items;

	bnd_write_array(fresh(), BND_BYTE, (const int8_t[]){ 1, 2, 3, 4, 5 }, 5);
	bnd_write_array(parcel, BND_BOOL, (const bool[]){ true, false }, 2);
	bnd_write_array(parcel, BND_CHAR, (const uint16_t[]){ 'a', 0xffff }, 2);
	bnd_write_array(parcel, BND_INT64, (const int64_t[]){ -2 }, 1);
	bnd_write_array(parcel, BND_INT32, NULL, 0);
	bnd_write_array(parcel, BND_INT32, NULL, BND_NULL_ARRAY);
	CHECK_WORDS(5, 0x04030201, 5, 2, 1, 0, 2, 'a', 0xffff, 1, NONE - 1, NONE, 0, NONE);

	for (enum bnd_type type = BND_BOOL; type <= BND_DOUBLE; type++) {
		CHECK_STATUS(BND_NOT_ENOUGH_DATA,
			     bnd_read_array(HOLDING(INT32_MAX, 0), type, &items, &count));
		CHECK(!items && !count);
		CHECK_STATUS(BND_BAD_VALUE,
			     bnd_read_array(HOLDING(NONE - 1), type, &items, &count));
		CHECK_STATUS(BND_BAD_VALUE, bnd_write_array(fresh(), type, "", SSIZE_MAX));
	}
	CHECK_STATUS(BND_NOT_ENOUGH_DATA, bnd_read_count(HOLDING(2, 0), &count));
	CHECK_STATUS(BND_BAD_VALUE, bnd_write_array(fresh(), (enum bnd_type)99, "", 1));
}

LIB_TEST(reads_stay_within_the_data)
{
	const void *bytes;
	int64_t wide = 1;

	CHECK_STATUS(BND_NOT_ENOUGH_DATA, bnd_read_int64(HOLDING(7), &wide));
	CHECK_EQ(0, wide);
	CHECK_STATUS(BND_NOT_ENOUGH_DATA, bnd_read_raw(parcel, &bytes, SIZE_MAX));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_end(parcel));
	CHECK_STATUS(BND_BAD_INDEX, bnd_parcel_seek(parcel, 2));
	CHECK_STATUS(BND_BAD_INDEX, bnd_parcel_seek(parcel, 8));
	OK(bnd_parcel_seek(parcel, 4));
	OK(bnd_read_end(parcel));
}

LIB_TEST(parcelables)
{
	bool is_present;
	size_t mark;

	bnd_write_parcelable_begin(fresh(), &mark);
	bnd_write_int32(parcel, 5);
	bnd_write_int32(parcel, 6);
	bnd_write_parcelable_end(parcel, mark);
	bnd_write_int32(parcel, 7);
	CHECK_WORDS(1, 12, 5, 6, 7);

	OK(bnd_read_parcelable_begin(parcel, &mark, NULL));
	CHECK_EQ(5, take_int(parcel));
	CHECK(bnd_parcelable_has_more(parcel, mark));
	OK(bnd_read_parcelable_end(parcel, mark));
	CHECK(!bnd_parcelable_has_more(parcel, mark));
	CHECK_EQ(7, take_int(parcel));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_parcelable_end(parcel, mark));

	OK(bnd_read_parcelable_begin(HOLDING(0), &mark, &is_present));
	CHECK(!is_present);
	CHECK_STATUS(BND_UNEXPECTED_NULL, bnd_read_parcelable_begin(HOLDING(0), &mark, NULL));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_parcelable_begin(HOLDING(1, 0), &mark, NULL));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_parcelable_begin(HOLDING(1, NONE), &mark, NULL));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_parcelable_begin(HOLDING(1, 8), &mark, NULL));
}

LIB_TEST(exceptions)
{
	struct bnd_exception exception;

	bnd_write_no_exception(fresh());
	bnd_write_exception(parcel, BND_EX_SECURITY, "a");
	bnd_write_service_error(parcel, 42, "b");
	CHECK_WORDS(0, NONE, 1, 'a', 0, -8U, 1, 'b', 0, 42);

	OK(bnd_read_exception(parcel, &exception));
	CHECK(exception.code == BND_EX_NONE && !exception.message);
	CHECK_STATUS(BND_PERMISSION_DENIED, bnd_read_exception(parcel, NULL));
	CHECK(bnd_read_exception(parcel, &exception) != BND_OK);
	CHECK(exception.code == BND_EX_SERVICE_SPECIFIC && exception.service_error == 42);
	CHECK_TEXT("b", exception.message);
	free(exception.message);
	OK(bnd_read_end(parcel));

	CHECK_STATUS(BND_BAD_VALUE, bnd_read_exception(HOLDING(-3U, 1, 033, 0), NULL));
	CHECK(!strchr(bnd_error_message(BND_BAD_VALUE), 033));
}

LIB_TEST(reply_headers_are_skipped)
{
	OK(bnd_read_exception(HOLDING(-128U, 8, 9, 7), NULL));
	CHECK_EQ(7, take_int(parcel));
	OK(bnd_read_exception(HOLDING(-127U, 8, 9, 0, 7), NULL));
	CHECK_EQ(7, take_int(parcel));
	CHECK_STATUS(BND_BAD_VALUE, bnd_read_exception(HOLDING(-128U, 12, 9), NULL));
}

LIB_TEST(token_is_checked)
{
	OK(bnd_read_token(HOLDING(0, 0, 0x53595354, 1, 'a'), "a"));
	CHECK_STATUS(BND_BAD_TYPE, bnd_read_token(HOLDING(0, 0, 0x53595354, 1, 'b'), "a"));
	CHECK_STATUS(BND_BAD_TYPE, bnd_read_token(HOLDING(0, 0, 0x53595354, 1, 'a'), "ab"));
	CHECK_STATUS(BND_BAD_TYPE, bnd_read_token(HOLDING(0, 0, 0x53595354, 1, 'a'), ""));
	CHECK_STATUS(BND_BAD_TYPE, bnd_read_token(HOLDING(0, 0, 0x564e4452, 1, 'a'), "a"));
}

static const struct dialect {
	const char *device, *release;
	uint32_t header, stability, null_stability;
} dialects[] = {
	{ "/dev/binder", "11", 0x53595354, 0x0c, 0 },
	{ "/dev/binder", "12", 0x53595354, 0x0c000001, 1 },
	{ "/dev/binder", "13", 0x53595354, 0x0c, 0 },
	{ "/dev/binder", "16", 0x53595354, 0x0c, 0 },
	{ "/dev/vndbinder", "12", 0x564e4452, 0x03000001, 1 },
	{ "/dev/vndbinder", "16", 0x564e4452, 0x03, 0 },
}, *dialect;

static void write_in_dialect(void)
{
	BND_AUTO_BINDER *actor = actor_new();
	bnd_binder *binder;

	setenv("BINDERY_DEVICE", dialect->device, 1);
	setenv("BINDERY_ANDROID", dialect->release, 1);
	bnd_write_token(fresh(), "a");
	CHECK_WORDS(0x80000000, NONE, dialect->header, 1, 'a');

	bnd_write_binder(fresh(), NULL);
	CHECK_WORDS(BINDER_TYPE, 0, 0, 0, 0, 0, dialect->null_stability);
	OK(bnd_read_nullable_binder(parcel, &binder));
	CHECK(!binder);
	OK(bnd_parcel_seek(parcel, 0));
	CHECK_STATUS(BND_UNEXPECTED_NULL, bnd_read_binder(parcel, &binder));

	bnd_write_binder(fresh(), actor);
	OK(bnd_parcel_seek(parcel, 24));
	CHECK_EQ(dialect->stability, take_int(parcel));
}

LIB_TEST(dialects_of_the_token_and_the_stability_word)
{
	for (dialect = dialects; dialect < dialects + ARRAY_SIZE(dialects); dialect++)
		reap(spawn(write_in_dialect));
}

TEST_HARNESS_MAIN
