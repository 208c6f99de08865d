// SPDX-License-Identifier: GPL-2.0
/*
 * Generated readers and writers against bytes that are spelt out here, since a round trip would
 * hide a mistake that both sides share.
 */
#include <fcntl.h>

#include "selftests/aidl/checks.h"
#include "test/Constants.h"
#include "test/Versions.h"

#define WRITES(type, value, ...)                                     \
	do {                                                         \
		BND_AUTO_PARCEL *written = bnd_parcel_new(NULL);     \
                                                                     \
		WORKS(type##_write(written, value));                 \
		ASSERT_TRUE(has_bytes(written, WORDS(__VA_ARGS__))); \
	} while (0)

#define REFUSES(status, type, ...)                                      \
	do {                                                            \
		BND_AUTO_PARCEL *bad = parcel_with(WORDS(__VA_ARGS__)); \
		struct type unread;                                     \
                                                                        \
		GIVES(status, type##_read(bad, &unread));               \
	} while (0)

TEST(constants_have_androids_values)
{
	ASSERT_EQ(-1, test_Constants_BYTE);
	ASSERT_EQ(10, test_Constants_DECIMAL);
	ASSERT_EQ(1000000, test_Constants_GROUPED);
	ASSERT_EQ(-1, test_Constants_BITS);
	ASSERT_EQ(INT32_MIN, test_Constants_LEAST);
	ASSERT_EQ(-1, test_Constants_NARROW);
	ASSERT_EQ(4294967295, test_Constants_WIDE);
	ASSERT_EQ(15, test_Constants_PRECEDENCE);
	ASSERT_EQ(-31, test_Constants_TRUNCATED);
	ASSERT_EQ(2, test_Constants_REVERSED);
	ASSERT_EQ(3, test_Constants_LOGIC);
	ASSERT_EQ(7, test_Constants_FORWARD);
	ASSERT_TRUE(test_Constants_FLOAT == -1.1F && test_Constants_DOUBLE == 1e-300);
	ASSERT_STREQ("what?\?/ */ %s", test_Constants_TEXT);
	ASSERT_EQ(-127, test_Small_NEXT);
	ASSERT_EQ(INT32_MIN, test_Medium_TOP);
	ASSERT_EQ((INT64_C(1) << 40) + 1, test_Large_BIGGER);
	ASSERT_EQ(8, offsetof(struct test_Point, y));
}

TIDY_TEST(every_type_has_its_bytes)
{
	/* clang-format off */
	WRITES(test_Values, &full_values,
	       1, 736,
	       1, -2, 0x20ac, INT32_MIN, -1, INT32_MAX, 0x3fc00000, 0, -0x3ffe0000, /* scalars */
	       7, 0x610063, 0xe90066, -0x27c2ffe0, 0xde00,		/* text */
	       -128, INT32_MIN, 1, 0x100,				/* enums */
	       1, 16, 1, 2, 0,						/* point */
	       1, 1, 6, 0x680063, 0x73006f, 0x6e0065, 0,		/* choice */
	       1, 8, 9,							/* pair */
	       1, 52, 1, 1, 16, 2, 0, 0, 1, 1, 16, 3, 0, 0,		/* tree */
	       3, 1, 0, 1,						/* flags */
	       5, 0x01ff8000, 2,					/* bytes */
	       2, 'a', 0xffff,						/* letters */
	       2, -1, 2,						/* numbers */
	       1, 0, INT32_MIN,						/* bigs */
	       1, 0x3f000000,						/* ratios */
	       1, -0x77ff8a64, 0x7e37e43c,				/* precises */
	       2, 0, 0, 3, 0x770074, 'o',				/* texts */
	       2, 0x377f,						/* smalls */
	       1, 3, 1, 0, INT32_MIN, 1, 3,				/* mediums, larges, tags */
	       1, 1, 16, 3, 4, 0,					/* points */
	       1, 6, 0x69006c, 0x740073, 0x640065, 0,			/* textList */
	       4, 1, 0, 8, 1, 2, 1, 1, 1, 3, 1, 16, 7, 8, 0,		/* choiceList */
	       1, 5, 0x73622a85, 0, 0, 0, 0, 0, 0,			/* its null binder */
	       3, 0x030201,						/* fixedBytes */
	       2, 2, 1, 0, 2, 0, 1,					/* fixedFlags */
	       2, 1, 5, 0x700075, 0x650070, 'r', 1, 5, 0x6f006c, 0x650077, 'r', /* fixedTexts */
	       2, 1, 16, 1, 1, 0, 1, 16, 2, 2, 0,			/* fixedPoints */
	       5, 0x680074, 0x720065, 'e',				/* maybeText */
	       1, 16, 5, 6, 0,						/* maybePoint */
	       1, 0, 1,							/* maybeChoice */
	       0,							/* maybeNumbers */
	       2, -1, 1, 'b',						/* maybeTexts */
	       2, 1, 16, 5, 6, 0, 0,					/* maybePoints */
	       2, 1, 2,							/* maybeFixed */
	       2, 1, -1, 1, 1, 'c');					/* maybeFixedTexts */
	/* clang-format on */
}

TIDY_TEST(nulls_have_their_bytes_and_stay_null)
{
	static const int32_t nulls[] = { -1, 0, 0, -1, -1, -1, -1, -1 };
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	struct test_Values value;

	WORKS(test_Values_init(&value));
	WORKS(test_Values_write(parcel, &value));
	ASSERT_EQ(0, memcmp((const char *)bnd_parcel_data(parcel) + bnd_parcel_size(parcel) -
				    sizeof(nulls),
			    nulls, sizeof(nulls)));
	WORKS(test_Values_read(parcel, &value));
	ASSERT_FALSE(value.maybeText || value.maybePoint || value.maybeChoice ||
		     value.maybeNumbers || value.maybeTexts || value.maybePoints ||
		     value.maybeFixed || value.maybeFixedTexts);
	ASSERT_STREQ("", value.text);
	ASSERT_EQ(-1, value.fixedPoints[1].y);
	test_Values_free(&value);
	test_Values_free(&value);
}

static void check_defaults(struct __test_metadata *_metadata, const struct test_Versions_New *value)
{
	ASSERT_EQ(5, value->number);
	ASSERT_EQ('\'', value->letter);
	ASSERT_EQ(test_Small_HIGH, value->small);
	ASSERT_STREQ("text", value->given);
	ASSERT_TRUE(value->bytes_count == 2 && value->bytes[1] == 255);
	ASSERT_TRUE(value->words_count == 2 && !strcmp(value->words[1], "b"));
	ASSERT_TRUE(value->empty && !value->empty_count && !value->absent);
	ASSERT_EQ(3, value->square[1][0]);
	ASSERT_STREQ("inner", value->inners[1].given);
	ASSERT_EQ(7, value->choice.number);
	ASSERT_EQ(-1, value->file);
}

TIDY_TEST(what_an_old_sender_lacks_has_its_default)
{
	BND_AUTO_PARCEL *parcel = parcel_with(WORDS(1, 8, 42));
	struct test_Versions_New value;

	WORKS(test_Versions_New_read(parcel, &value));
	ASSERT_EQ(42, value.first);
	check_defaults(_metadata, &value);
	ASSERT_STREQ("", value.bare);
	ASSERT_STREQ("", value.bareWords[1]);
	ASSERT_STREQ("", value.inners[1].bare);
	test_Versions_New_free(&value);
}

TIDY_TEST(what_a_new_sender_adds_is_skipped)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	struct test_Versions_New value;
	struct test_Versions_Old old;

	WORKS(test_Versions_New_init(&value));
	check_defaults(_metadata, &value);
	value.first = 42;
	value.file = open("/dev/null", O_RDONLY);
	WORKS(test_Versions_New_write(parcel, &value));
	test_Versions_New_free(&value);
	WORKS(test_Versions_Old_read(parcel, &old));
	ASSERT_EQ(42, old.first);
	WORKS(bnd_read_end(parcel));
}

TIDY_TEST(a_holder_has_its_bytes_and_its_rules)
{
	struct test_Envelope_Stable stable = { 0 };
	struct test_Envelope envelope = { .after = 9 };
	struct test_Point point = { 1, 2 };
	struct test_Pair pair;
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);

	WRITES(test_Envelope, &envelope, 1, 20, 1, 0, 0, 9);
	WRITES(test_Envelope_Stable, &stable, 1, 16, 1, 1, 0);
	GIVES(BND_NAME_NOT_FOUND, test_Point_from_holder(&envelope.letter, &point));
	WORKS(test_Point_to_holder(&(struct test_Point){ 1, 2 }, &envelope.letter, NULL));
	WRITES(test_Envelope, &envelope, 1, 64, 1, 0, 44, 10, 0x650074, 0x740073, 0x50002e,
	       0x69006f, 0x74006e, 0, 16, 1, 2, 0, 9);
	GIVES(BND_BAD_TYPE, test_Pair_from_holder(&envelope.letter, &pair));

	WORKS(test_Point_to_holder(&point, &stable.letter, NULL));
	GIVES(BND_BAD_VALUE, test_Envelope_Stable_write(parcel, &stable));
	REFUSES(BND_BAD_VALUE, test_Envelope, 1, 20, 1, 1, 0, 9);
	REFUSES(BND_BAD_VALUE, test_Envelope, 1, 20, 1, 0, 8, 9);
	REFUSES(BND_BAD_VALUE, test_Envelope, 1, 28, 1, 0, 4, 1, 'a', 9);
	REFUSES(BND_UNEXPECTED_NULL, test_Envelope, 1, 20, 0, 0, 0, 9);
	test_Envelope_free(&envelope);
	test_Envelope_Stable_free(&stable);
}

TIDY_TEST(bad_bytes_are_refused)
{
	REFUSES(BND_UNEXPECTED_NULL, test_Point, 0);
	REFUSES(BND_BAD_VALUE, test_Point, 1, 400, 1);
	REFUSES(BND_BAD_VALUE, test_Point, 1, 12, 1, 2, 0);
	REFUSES(BND_UNEXPECTED_NULL, test_Choice, 0);
	REFUSES(BND_BAD_VALUE, test_Choice, 1, 6, 0);
	REFUSES(BND_BAD_VALUE, test_Choice, 1, -1, 0);
	REFUSES(BND_UNEXPECTED_NULL, test_Choice, 1, test_Choice_Tag_text, -1);
	REFUSES(BND_UNEXPECTED_NULL, test_Choice, 1, test_Choice_Tag_numbers, -1);
	REFUSES(BND_NOT_ENOUGH_DATA, test_Choice, 1, test_Choice_Tag_numbers, INT32_MAX);
	REFUSES(BND_BAD_VALUE, test_Choice, 1, test_Choice_Tag_files, 1, 0);
	REFUSES(BND_UNEXPECTED_NULL, test_Choice, 1, test_Choice_Tag_files, 2, 0, 0);
	REFUSES(BND_NOT_ENOUGH_DATA, test_Tree, 1, 16, 0, 0, INT32_MAX);
}

static bnd_status read_chain(int depth)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	struct test_Tree tree;
	bnd_status status;

	for (int left = depth; left--;)
		bnd_write_raw(parcel, WORDS(1, 8 + 12 * left, 0));
	status = test_Tree_read(parcel, &tree);
	test_Tree_free(&tree);
	return status;
}

TIDY_TEST(depth_is_bounded)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	struct test_Tree circle = { .next = &circle, .children = &circle, .children_count = 1 };

	WORKS(read_chain(BND_AIDL_MAX_DEPTH));
	GIVES(BND_BAD_VALUE, read_chain(BND_AIDL_MAX_DEPTH + 1));
	GIVES(BND_BAD_VALUE, read_chain(80000));
	GIVES(BND_BAD_VALUE, test_Tree_write(parcel, &circle));
}

/* Each level claims as many children as the rest of the parcel could hold. */
TIDY_TEST(memory_is_bounded)
{
	enum { LEVELS = 200, PADDING = 200000 };
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	struct test_Tree tree;

	for (int i = 0; i < LEVELS; i++)
		bnd_write_raw(parcel, WORDS(1, 4 * PADDING, 0, 0, PADDING));
	for (int i = 0; i < PADDING; i++)
		bnd_write_int32(parcel, 0);
	GIVES(BND_NO_MEMORY, test_Tree_read(parcel, &tree));
}

TIDY_TEST(bad_values_are_not_written)
{
	BND_AUTO_PARCEL *tag = bnd_parcel_new(NULL), *items = bnd_parcel_new(NULL);
	BND_AUTO_PARCEL *binder = bnd_parcel_new(NULL);
	struct test_Objects objects;

	GIVES(BND_BAD_VALUE, test_Choice_write(tag, &(struct test_Choice){ .tag = 6 }));
	GIVES(BND_UNEXPECTED_NULL,
	      test_Tree_write(items, &(struct test_Tree){ .children_count = 1 }));
	test_Objects_blank(&objects);
	GIVES(BND_UNEXPECTED_NULL, test_Objects_write(binder, &objects));
	ASSERT_STREQ("Objects.binder is null, but not @nullable",
		     bnd_error_message(BND_UNEXPECTED_NULL));
}

static struct {
	uint32_t code, flags;
	bnd_parcel *arguments;
} last_call;

static bnd_status record(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			 uint32_t flags)
{
	bnd_status status = bnd_read_token(data, bnd_binder_state(self));
	size_t start = bnd_parcel_position(data);

	bnd_parcel_free(last_call.arguments);
	last_call.arguments = parcel_with((const char *)bnd_parcel_data(data) + start,
					  bnd_parcel_size(data) - start);
	last_call.code = code;
	last_call.flags = flags;
	/* For arrays(): no exception, the result, and then the outputs. */
	return status ?: bnd_write_raw(reply, WORDS(0, 1, 1, 'r', 1, 7, 0));
}

TIDY_TEST(calls_have_their_codes_flags_and_order)
{
	static const struct bnd_class recorder = { sizeof(recorder), .on_transact = record };
	BND_AUTO_BINDER *one = bnd_binder_new(&recorder, "test.IEcho");
	BND_AUTO_BINDER *other = bnd_binder_new(&recorder, "test.IVersioned");
	struct test_Versions_INew *versioned = test_Versions_INew_cast(other);
	struct test_IEcho *echo = test_IEcho_cast(one);
	size_t squares_count = 3, points_count = 4, result_count;
	struct test_Point *points;
	int32_t *squares, number;
	char **result;

	WORKS(echo->methods->arrays(echo, (const char *[]){ "w" }, 1, &squares, &squares_count,
				    &points, &points_count, &result, &result_count));
	ASSERT_TRUE(last_call.code == 6 && last_call.flags == 0);
	ASSERT_TRUE(has_bytes(last_call.arguments, WORDS(1, 1, 'w', 3)));
	ASSERT_TRUE(result_count == 1 && squares_count == 1 && points_count == 0);
	ASSERT_TRUE(!strcmp(*result, "r") && *squares == 7);
	BND_FREE_ARRAY(result, result_count, bnd_string_drop);
	free(squares);

	WORKS(echo->methods->note(echo, 1));
	ASSERT_TRUE(last_call.code == 12 && last_call.flags == BND_FLAG_ONEWAY);
	WORKS(versioned->methods->second(versioned, &number));
	ASSERT_TRUE(last_call.code == 10 && last_call.flags == BND_FLAG_CLEAR_BUF);
	ASSERT_EQ(BND_CLASS_VINTF, test_Versions_INew_type.flags);
	WORKS(test_IEcho_getInterfaceVersion(echo, &number));
	ASSERT_EQ(0xffffff, last_call.code);
	test_Versions_INew_unref(versioned);
	test_IEcho_unref(echo);
}

TEST_HARNESS_MAIN
