// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define SCRATCH_SIZE 512
#define LONGEST_ESCAPE sizeof("\\udb40\\udc01")

/* Returns the length of the character at @text, or 0 if that is not valid UTF-8. */
static size_t decode(const uint8_t *text, size_t size, uint32_t *point)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	size_t length = *text >= 0xf0 ? 4 : *text >= 0xe0 ? 3 : 2;

	*point = *text;
	if (*text < 0x80)
		return 1;
	if (*text < 0xc0 || *text > 0xf4 || length > size)
		return 0;
	*point &= 0x7f >> length;
	for (size_t i = 1; i < length; i++) {
		if ((text[i] & 0xc0) != 0x80)
			return 0;
		*point = *point << 6 | (text[i] & 0x3f);
	}
	if (*point < least[length] || *point > 0x10ffff || (*point & ~0x7ffu) == 0xd800)
		return 0;
	return length;
}

static bool is_harmless(uint32_t point)
{
	/* Controls, and the characters that set a direction, break a line or have no width. */
	static const uint32_t ranges[][2] = {
		{ 0x00, 0x1f },	    { 0x7f, 0x9f },	{ 0xad, 0xad },	      { 0x61c, 0x61c },
		{ 0x180e, 0x180e }, { 0x200b, 0x200f }, { 0x2028, 0x202e },   { 0x2060, 0x206f },
		{ 0xfeff, 0xfeff }, { 0xfff9, 0xfffb }, { 0xe0000, 0xe007f },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges) && point >= ranges[i][0]; i++)
		if (point <= ranges[i][1])
			return false;
	return true;
}

/* Writes the first character of @text to @out, and returns how many bytes it had. */
static size_t escape_one(char *out, const char *text, size_t size, enum escape_style style)
{
	static const char specials[] = "\n\t\"\\";
	const char *special = *text ? strchr(specials, *text) : NULL;
	uint32_t point;
	size_t length = decode((const uint8_t *)text, size, &point);

	if (!length && style == ESCAPE_JSON)
		sprintf(out, "\\ufffd");
	else if (special && style != ESCAPE_BLOCK)
		sprintf(out, "\\%c", "nt\"\\"[special - specials]);
	else if (special || (length && is_harmless(point)))
		*(char *)mempcpy(out, text, length) = '\0';
	else if (length <= 1 && style != ESCAPE_JSON)
		sprintf(out, "\\x%02x", (uint8_t)*text);
	else if (point <= 0xffff)
		sprintf(out, "\\u%04x", point);
	else
		sprintf(out, "\\u%04x\\u%04x", (uint16_t)(0xd7c0 + (point >> 10)),
			0xdc00 | (point & 0x3ff));
	return length ?: 1;
}

void put_escaped(FILE *out, const char *text, size_t size, enum escape_style style)
{
	char piece[LONGEST_ESCAPE];

	for (size_t done = 0; done < size; fputs(piece, out))
		done += escape_one(piece, text + done, size - done, style);
}

static char *scratch(void)
{
	static _Thread_local char buffers[8][SCRATCH_SIZE];
	static _Thread_local size_t next;

	return buffers[next++ % ARRAY_SIZE(buffers)];
}

const char *escaped(const char *text)
{
	const char *end = text + strlen(text);
	char *start = scratch(), *out = start;

	for (; text < end && out < start + SCRATCH_SIZE - 2 * LONGEST_ESCAPE; out += strlen(out))
		text += escape_one(out, text, end - text, ESCAPE_INLINE);
	sprintf(out, "%s", text < end ? "..." : "");
	return start;
}

static const char *scaled(uint64_t amount, unsigned int step, const char *const units[4])
{
	double value = (double)amount;
	char *text = scratch();
	size_t unit = 0;

	for (; unit < 3 && value >= step; unit++)
		value /= step;
	sprintf(text, "%.*f %s", !unit || value >= 100 ? 0 : 1, value, units[unit]);
	return text;
}

const char *human_size(uint64_t bytes)
{
	return scaled(bytes, 1024, (const char *const[]){ "B", "KiB", "MiB", "GiB" });
}

const char *human_time(uint64_t nanoseconds)
{
	return scaled(nanoseconds, 1000, (const char *const[]){ "ns", "us", "ms", "s" });
}

static bool parse_magnitude(const char *text, bool *is_negative, uint64_t *magnitude)
{
	const char *digits = text + (*text == '-' || *text == '+');
	char *end;

	errno = 0;
	*is_negative = *text == '-';
	*magnitude = strtoull(digits, &end, strncasecmp(digits, "0x", 2) ? 10 : 16);
	return isdigit((uint8_t)*digits) && !*end && !errno;
}

bool parse_bits(const char *text, unsigned int width, uint64_t *bits)
{
	uint64_t magnitude, sign_bit = 1ULL << (width - 1);
	bool is_negative, is_number = parse_magnitude(text, &is_negative, &magnitude);

	*bits = is_negative ? -magnitude : magnitude;
	return is_number && magnitude <= (is_negative ? sign_bit : sign_bit | (sign_bit - 1));
}

bool parse_integer(const char *text, int64_t min, int64_t max, int64_t *value)
{
	uint64_t bits;
	bool fits = parse_bits(text, 64, &bits) && (*text == '-' || bits <= INT64_MAX);

	*value = (int64_t)bits;
	return fits && *value >= min && *value <= max;
}

bool parse_duration(const char *text, uint64_t *nanoseconds)
{
	static const struct {
		const char *name;
		double nanoseconds;
	} units[] = {
		{ "ns", 1 },  { "us", 1e3 },  { "µs", 1e3 }, { "ms", 1e6 },   { "", 1e9 },
		{ "s", 1e9 }, { "sec", 1e9 }, { "m", 6e10 }, { "min", 6e10 }, { "h", 3.6e12 }
	};
	char *end;
	double value = strtod(text, &end);

	for (size_t i = 0; end != text && i < ARRAY_SIZE(units); i++) {
		if (!strcasecmp(end + strspn(end, " "), units[i].name) && value >= 0 &&
		    value * units[i].nanoseconds < 9e18) {
			*nanoseconds = (uint64_t)(value * units[i].nanoseconds);
			return true;
		}
	}
	return false;
}

const char *device_name(const char *path)
{
	if (!strchr(path, '/'))
		return path;
	return strrchr(realpath(path, NULL) ?: path, '/') + 1;
}
