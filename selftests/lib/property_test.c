// SPDX-License-Identifier: GPL-2.0
/* Random parcels: what is written is read back, and no damage to one leads a read astray. */
#include "rig.h"
#include "selftests/support/harness.h"
#include "selftests/support/os/dice.h"

#include <limits.h>

#define MAX_ITEMS 40

enum kind { INT32, INT64, STRING, STRING8, ARRAY, PARCELABLE, KINDS };

struct value {
	enum kind kind;
	enum bnd_type type;
	ssize_t count; /* BND_NULL_ARRAY for any null */
	union {
		int32_t int32;
		int64_t int64;
		char bytes[MAX_ITEMS * 8 + 1];
	};
};

static const size_t item_size[] = { 1, 1, 2, 4, 8, 4, 8 };

/* Characters of every encoded length, and those at each edge. */
static void make_text(unsigned int *seed, char *text, ssize_t count)
{
	static const char *const characters[] = {
		"\x01",	  "a",	    "\x7f",   "\xc2\x80",   "\u00e9",	  "\u07ff",	"\u0800",
		"\ud7ff", "\ue000", "\uffff", "\U00010000", "\U0001f600", "\U0010ffff",
	};

	*text = '\0';
	while (count-- > 0)
		text = stpcpy(text, characters[draw(seed, ARRAY_SIZE(characters))]);
}

static void make_value(unsigned int *seed, struct value *value)
{
	value->kind = draw(seed, KINDS);
	value->type = draw(seed, BND_DOUBLE + 1);
	value->count = (ssize_t)draw(seed, MAX_ITEMS) - 1;
	for (size_t i = 0; i < sizeof(value->bytes); i++)
		value->bytes[i] = (char)draw(seed, value->type == BND_BOOL ? 2 : 256);
	if (value->kind == STRING)
		make_text(seed, value->bytes, value->count);
}

static void write_value(bnd_parcel *parcel, const struct value *value)
{
	const char *bytes = value->count < 0 ? NULL : value->bytes;
	size_t mark;

	switch (value->kind) {
	case INT32:
		bnd_write_int32(parcel, value->int32);
		break;
	case INT64:
		bnd_write_int64(parcel, value->int64);
		break;
	case STRING:
		bnd_write_string(parcel, bytes);
		break;
	case STRING8:
		bnd_write_string8(parcel, bytes, bytes ? value->count : 0);
		break;
	case ARRAY:
		bnd_write_array(parcel, value->type, bytes, value->count);
		break;
	default:
		bnd_write_parcelable_begin(parcel, &mark);
		bnd_write_int32(parcel, value->int32);
		bnd_write_array(parcel, BND_BYTE, bytes, value->count);
		bnd_write_parcelable_end(parcel, mark);
	}
}

static bool same_items(const struct value *value, const void *items, ssize_t count, size_t size)
{
	return count == value->count && (count <= 0 || !memcmp(items, value->bytes, count * size));
}

static bool reads_back(bnd_parcel *parcel, const struct value *value)
{
	struct value seen;
	const char *bytes;
	char *text = NULL;
	void *items = NULL;
	size_t size;
	bool same;

	switch (value->kind) {
	case INT32:
		return !bnd_read_int32(parcel, &seen.int32) && seen.int32 == value->int32;
	case INT64:
		return !bnd_read_int64(parcel, &seen.int64) && seen.int64 == value->int64;
	case STRING:
		same = !bnd_read_nullable_string(parcel, &text) && !text == (value->count < 0) &&
		       (!text || !strcmp(text, value->bytes));
		free(text);
		return same;
	case STRING8:
		return !bnd_read_string8(parcel, &bytes, &size) &&
		       same_items(value, bytes, bytes ? (ssize_t)size : BND_NULL_ARRAY, 1);
	case ARRAY:
		same = !bnd_read_array(parcel, value->type, &items, &seen.count) &&
		       same_items(value, items, seen.count, item_size[value->type]);
		free(items);
		return same;
	default:
		return !bnd_read_parcelable_begin(parcel, &size, NULL) &&
		       !bnd_read_int32(parcel, &seen.int32) && seen.int32 == value->int32 &&
		       !bnd_read_parcelable_end(parcel, size);
	}
}

/* A seed stands for the same values wherever it is used. */
static bnd_parcel *write_seeded(bnd_parcel *parcel, unsigned int seed)
{
	struct value value;

	for (uint32_t left = 1 + draw(&seed, 12); left; left--) {
		make_value(&seed, &value);
		write_value(parcel, &value);
	}
	OK(bnd_parcel_status(parcel));
	return parcel;
}

static bool matches_seeded(bnd_parcel *parcel, unsigned int seed)
{
	struct value value;
	bool same = true;

	for (uint32_t left = 1 + draw(&seed, 12); left; left--) {
		make_value(&seed, &value);
		same &= reads_back(parcel, &value);
		CHECK(bnd_parcel_position(parcel) <= bnd_parcel_size(parcel));
	}
	return same && !bnd_read_end(parcel);
}

static void check_seeded(bnd_parcel *parcel, unsigned int seed)
{
	if (!matches_seeded(parcel, seed))
		FAIL("seed %u does not read back", seed);
}

static bnd_status check_and_answer(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	unsigned int seed = take_int(data);

	check_seeded(data, seed);
	write_seeded(reply, ~seed);
	return BND_OK;
}

LIB_TEST(values_survive_a_round_trip_between_processes)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	for (int32_t seed = 0; seed < 300; seed++) {
		bnd_parcel *data = request(peer, check_and_answer);
		BND_AUTO_PARCEL *reply = NULL;

		bnd_write_int32(data, seed);
		OK(call(peer, write_seeded(data, seed), &reply));
		check_seeded(reply, ~seed);
	}
}

LIB_TEST(truncated_parcel_never_reads_back)
{
	for (unsigned int seed = 0; seed < 300; seed++) {
		BND_AUTO_PARCEL *whole = write_seeded(bnd_parcel_new(NULL), seed);
		BND_AUTO_PARCEL *part = bnd_parcel_new(NULL);
		size_t words = seed % (bnd_parcel_size(whole) / 4);

		bnd_write_raw(part, bnd_parcel_data(whole), 4 * words);
		check_seeded(whole, seed);
		if (matches_seeded(part, seed))
			FAIL("seed %u reads back from %zu words", seed, words);
	}
}

/* The position is checked after each read; the sanitizers check the rest. */
LIB_TEST(damaged_parcel_is_read_within_its_bounds)
{
	static const int32_t damage[] = {
		0, 1, 3, -1, -2, 1000, 1 << 29, 1 << 30, INT_MAX, INT_MIN
	};

	for (unsigned int seed = 0; seed < 300; seed++) {
		BND_AUTO_PARCEL *whole = write_seeded(bnd_parcel_new(NULL), seed);
		BND_AUTO_PARCEL *damaged = bnd_parcel_new(NULL);
		unsigned int dice = seed;
		int32_t word;

		while (!bnd_read_int32(whole, &word))
			bnd_write_int32(damaged, draw(&dice, 8) ? word : damage[draw(&dice, 10)]);
		matches_seeded(damaged, seed);
	}
}

TEST_HARNESS_MAIN
