// SPDX-License-Identifier: MIT
/* Strings, in UTF-16 and in UTF-8. */
#include <bindery/service.h>
#include <stdlib.h>

#include "base/error.h"
#include "parcel/parcel.h"

#define INVALID UINT32_MAX
#define FIRST_ASTRAL 0x10000
#define HIGH_SURROGATE 0xd800
#define LOW_SURROGATE 0xdc00

static bool is_surrogate(uint32_t point)
{
	return (point & ~0x7ffU) == HIGH_SURROGATE;
}

/* Refuses overlong forms and surrogates. The terminator stops a truncated sequence. */
static uint32_t decode_utf8(const char **text)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, FIRST_ASTRAL };
	uint32_t point = (uint8_t) * (*text)++;
	unsigned int more;

	if (point < 0x80)
		return point;
	if (point < 0xc0 || point >= 0xf8)
		return INVALID;
	more = 1 + (point >= 0xe0) + (point >= 0xf0);
	point &= 0x3f >> more;
	for (unsigned int i = 0; i < more; i++, (*text)++) {
		if ((**text & 0xc0) != 0x80)
			return INVALID;
		point = point << 6 | (**text & 0x3f);
	}
	return point < least[more] || point > 0x10ffff || is_surrogate(point) ? INVALID : point;
}

static char *encode_utf8(char *out, uint32_t point)
{
	static const uint8_t lead[] = { 0, 0xc0, 0xe0, 0xf0 };
	unsigned int more = (point >= 0x80) + (point >= 0x800) + (point >= FIRST_ASTRAL);

	*out++ = (char)(lead[more] | point >> 6 * more);
	while (more--)
		*out++ = (char)(0x80 | (point >> 6 * more & 0x3f));
	return out;
}

/* There is a NUL after the last unit, so a high surrogate always has something after it. */
static uint32_t decode_utf16(const uint16_t **units)
{
	uint32_t point = *(*units)++;

	if (!is_surrogate(point))
		return point ? point : INVALID;
	if (point >= LOW_SURROGATE || (**units & 0xfc00) != LOW_SURROGATE)
		return INVALID;
	return FIRST_ASTRAL + ((point - HIGH_SURROGATE) << 10) + (*(*units)++ - LOW_SURROGATE);
}

/* Every call has a token, which is ASCII. A compiler makes vector operations of a block at -O2. */
#define BLOCK 8

/* Where the block after the one at @start begins. The last may overlap the one before it. */
static size_t next_block(size_t start, size_t count)
{
	return start + 2 * BLOCK > count && start + BLOCK < count ? count - BLOCK : start + BLOCK;
}

static bool is_ascii_block(const char *text)
{
	uint64_t block;

	memcpy(&block, text, sizeof(block));
	return !(block & 0x8080808080808080);
}

static void widen_block(uint16_t *restrict out, const char *restrict ascii)
{
	for (size_t i = 0; i < BLOCK; i++)
		out[i] = (uint8_t)ascii[i];
}

static bool is_long_ascii(const char *text, size_t size)
{
	for (size_t i = 0; size >= BLOCK && is_ascii_block(text + i);)
		if ((i = next_block(i, size)) == size)
			return true;
	return false;
}

bool bnd_utf16_equals(const uint16_t *units, size_t length, const char *text)
{
	const uint16_t *end = units + length;

	if (length >= BLOCK && strlen(text) == length) {
		uint16_t wide[BLOCK];

		for (size_t i = 0; is_ascii_block(text + i);) {
			widen_block(wide, text + i);
			if (memcmp(wide, units + i, sizeof(wide)) != 0)
				return false;
			if ((i = next_block(i, length)) == length)
				return true;
		}
	}
	while (units < end && *text) {
		uint32_t point = decode_utf16(&units);

		if (point == INVALID || point != decode_utf8(&text))
			return false;
	}
	return units == end && !*text;
}

/* Returns where @length units go, after their count and with a NUL in place after them. */
static void *append_counted(bnd_parcel *parcel, size_t length, size_t unit)
{
	uint8_t *start;

	if (length >= INT32_MAX / unit) {
		bnd_parcel_spoil(parcel, bnd_fail(BND_BAD_VALUE, 0, "a string is too long"));
		return NULL;
	}
	bnd_write_int32(parcel, (int32_t)length);
	start = bnd_parcel_append(parcel, (length + 1) * unit);
	if (start)
		memset(start + length * unit, 0, unit);
	return start;
}

static bnd_status write_counted(bnd_parcel *parcel, const void *units, size_t length, size_t unit)
{
	void *start;

	if (!units)
		return bnd_write_int32(parcel, -1);
	start = append_counted(parcel, length, unit);
	if (start)
		memcpy(start, units, length * unit);
	return bnd_parcel_status(parcel);
}

static bnd_status read_counted(bnd_parcel *parcel, const void **units, size_t *length, size_t unit)
{
	const void *start;
	int32_t count;
	bnd_status status = bnd_read_int32(parcel, &count);

	*units = NULL;
	*length = 0;
	if (status || count == -1)
		return status;
	if (count < 0 || (size_t)count >= INT32_MAX / unit)
		return bnd_fail(BND_BAD_VALUE, 0, "a string has the length %d", count);
	status = bnd_read_raw(parcel, &start, (count + 1) * unit);
	if (status)
		return status;
	if (memcmp((const uint8_t *)start + count * unit, "\0", unit) != 0)
		return bnd_fail(BND_BAD_VALUE, 0, "a string has no terminator");
	*units = start;
	*length = count;
	return BND_OK;
}

bnd_status bnd_write_string16(bnd_parcel *parcel, const uint16_t *units, size_t length)
{
	return write_counted(parcel, units, length, sizeof(*units));
}

bnd_status bnd_read_string16(bnd_parcel *parcel, const uint16_t **units, size_t *length)
{
	const void *start;
	bnd_status status = read_counted(parcel, &start, length, sizeof(**units));

	*units = start;
	return status;
}

bnd_status bnd_write_string8(bnd_parcel *parcel, const char *bytes, size_t length)
{
	return write_counted(parcel, bytes, length, 1);
}

bnd_status bnd_read_string8(bnd_parcel *parcel, const char **bytes, size_t *length)
{
	const void *start;
	bnd_status status = read_counted(parcel, &start, length, 1);

	*bytes = start;
	return status;
}

static __attribute__((noinline)) bnd_status write_any_string(bnd_parcel *parcel, const char *text)
{
	const char *next = text;
	size_t length;
	uint16_t *out;

	for (length = 0; *next; length++) {
		uint32_t point = decode_utf8(&next);

		if (point == INVALID)
			return bnd_parcel_spoil(
				parcel, bnd_fail(BND_BAD_VALUE, 0, "a string is not UTF-8"));
		length += point >= FIRST_ASTRAL;
	}

	out = append_counted(parcel, length, sizeof(*out));
	if (!out)
		return bnd_parcel_status(parcel);
	for (next = text; *next;) {
		uint32_t point = decode_utf8(&next);

		if (point >= FIRST_ASTRAL) {
			*out++ = HIGH_SURROGATE + ((point - FIRST_ASTRAL) >> 10);
			point = LOW_SURROGATE + (point & 0x3ff);
		}
		*out++ = point;
	}
	return BND_OK;
}

bnd_status bnd_write_string(bnd_parcel *parcel, const char *text)
{
	uint16_t *out;
	size_t size;

	if (!text)
		return bnd_write_int32(parcel, -1);
	size = strlen(text);
	if (!is_long_ascii(text, size))
		return write_any_string(parcel, text);
	out = append_counted(parcel, size, sizeof(*out));
	if (!out)
		return bnd_parcel_status(parcel);
	for (size_t i = 0; i < size; i = next_block(i, size))
		widen_block(out + i, text + i);
	return BND_OK;
}

bnd_status bnd_read_nullable_string(bnd_parcel *parcel, char **text)
{
	const uint16_t *units;
	size_t length;
	bnd_status status = bnd_read_string16(parcel, &units, &length);
	char *start, *out;

	*text = NULL;
	if (!units)
		return status;
	out = start = malloc(3 * length + 1);
	if (!start)
		return bnd_fail_plainly(BND_NO_MEMORY);
	for (const uint16_t *end = units + length; units < end;) {
		uint32_t point = decode_utf16(&units);

		if (point == INVALID) {
			free(start);
			return bnd_fail(BND_BAD_VALUE, 0, "a string has a NUL or is not UTF-16");
		}
		out = encode_utf8(out, point);
	}
	*out = '\0';
	*text = start;
	return BND_OK;
}

bnd_status bnd_read_string(bnd_parcel *parcel, char **text)
{
	return bnd_read_nullable_string(parcel, text) ?:
		       (*text ? BND_OK : bnd_fail(BND_UNEXPECTED_NULL, 0, "a string is null"));
}

BND_COLD bnd_status bnd_read_strings(bnd_parcel *parcel, char ***strings, size_t *count)
{
	ssize_t length;
	bnd_status status = bnd_read_count(parcel, &length);

	*strings = NULL;
	*count = 0;
	if (status || length == BND_NULL_ARRAY)
		return status ?: bnd_fail(BND_UNEXPECTED_NULL, 0, "an array of strings is null");
	*strings = (char **)calloc(length + 1, sizeof(**strings));
	if (!*strings)
		return bnd_fail_plainly(BND_NO_MEMORY);
	for (ssize_t i = 0; i < length && !status; i++)
		status = bnd_read_string(parcel, &(*strings)[i]);
	if (status) {
		bnd_names_free(*strings);
		*strings = NULL;
		return status;
	}
	*count = length;
	return BND_OK;
}

BND_COLD void bnd_names_free(char **names)
{
	for (size_t i = 0; names && names[i]; i++)
		free(names[i]);
	free((void *)names);
}
