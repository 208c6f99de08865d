/* SPDX-License-Identifier: MIT */
/* Text that crosses a tool's boundary: a peer's on the way out, the user's on the way in. */
#ifndef TOOLS_TEXT_H
#define TOOLS_TEXT_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

enum escape_style {
	ESCAPE_INLINE, /* stays on one line, and inside any quotes around it */
	ESCAPE_BLOCK,  /* keeps its tabs, newlines, quotes and backslashes */
	ESCAPE_JSON,
};

/* Lets through only UTF-8 that cannot move a terminal's cursor, reorder a line or hide. */
void put_escaped(FILE *out, const char *text, size_t size, enum escape_style style);
/* ESCAPE_INLINE for printf(), cut to a few hundred bytes. Lasts for the next seven calls. */
const char *escaped(const char *text);
/* Such as "12.5 KiB" and "3.20 ms". They last as long as escaped()'s. */
const char *human_size(uint64_t bytes);
const char *human_time(uint64_t nanoseconds);

static inline const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

/* Decimal, or hexadecimal after 0x; either may have a sign. */
bool parse_integer(const char *text, int64_t min, int64_t max, int64_t *value);
/* The same, for anything that fits @width bits as a signed or as an unsigned number. */
bool parse_bits(const char *text, unsigned int width, uint64_t *bits);
/* A number and a unit from ns to h, in any case; seconds if it has none. */
bool parse_duration(const char *text, uint64_t *nanoseconds);
/* What the driver calls the device at @path, which may be a link. Lasts for good. */
const char *device_name(const char *path);

#endif /* TOOLS_TEXT_H */
