// SPDX-License-Identifier: MIT
/* A comment's words, the same however the file was saved. */
#include <string.h>

#include "comment.h"

/* What is not UTF-8 is taken for Latin-1. */
static uint32_t decode(const char **text, const char *end)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = (const uint8_t *)(*text)++;
	int more = (*bytes >= 0xc0) + (*bytes >= 0xe0) + (*bytes >= 0xf0);
	uint32_t point = *bytes & 0x3f >> more;

	if (!more || *bytes >= 0xf8 || more > end - *text)
		return *bytes;
	for (int i = 1; i <= more; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return *bytes;
		point = point << 6 | (bytes[i] & 0x3f);
	}
	if (point < least[more] || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff))
		return *bytes;
	*text += more;
	return point;
}

/* Controls, and what reorders a line: compilers warn of those. */
static bool is_unprintable(uint32_t point)
{
	return point < ' ' || (point >= 0x7f && point <= 0x9f) || point == 0x200e ||
	       point == 0x200f || (point >= 0x2028 && point <= 0x202e) ||
	       (point >= 0x2066 && point <= 0x2069) || point == 0xfeff;
}

static void add_point(struct aidl_run *run, struct aidl_text *lines, uint32_t point)
{
	static const uint8_t lead[] = { 0, 0xc0, 0xe0, 0xf0 };
	int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
	char bytes[4] = { (char)(lead[more] | point >> 6 * more) };

	for (int i = 1; i <= more; i++)
		bytes[i] = (char)(0x80 | (point >> 6 * (more - i) & 0x3f));
	if (point == '\t')
		aidl_append(run, lines, "    ", 4);
	else if (!is_unprintable(point))
		aidl_append(run, lines, bytes, more + 1);
}

static bool is_blank(char c)
{
	return c == ' ' || c == '\t';
}

static void add_line(struct aidl_run *run, struct aidl_text *lines, const char *start,
		     const char *end)
{
	if (start < end && is_blank(*start))
		start++;
	while (start < end)
		add_point(run, lines, decode(&start, end));
	while (lines->size && lines->data[lines->size - 1] == ' ')
		lines->size--;
	if (lines->size)
		aidl_append(run, lines, "\n", 1);
}

void aidl_add_comment(struct aidl_run *run, struct aidl_text *lines, const char *start,
		      const char *end)
{
	const char mark = start[1];
	const char *const text = start + 2;

	start = text;
	if (mark == '*')
		end -= 2;
	while (start < end && *start == mark)
		start++;
	/* One more mark and a '<' are Doxygen's way to point back. */
	if (start > text && start + 1 < end && *start == '<' && is_blank(start[1]))
		start++;
	while (mark == '*' && start < end && end[-1] == mark)
		end--;

	for (;;) {
		const char *stop = start;

		while (stop < end && *stop != '\n' && *stop != '\r')
			stop++;
		add_line(run, lines, start, stop);
		if (stop == end)
			break;
		start = stop + 1 + (stop[0] == '\r' && stop[1] == '\n');
		while (start < end && is_blank(*start))
			start++;
		if (start < end && *start == '*')
			start++;
	}
	while (mark == '*' && lines->size > 1 && lines->data[lines->size - 2] == '\n')
		lines->size--;
}
