// SPDX-License-Identifier: MIT
/* An argument's text, as nodes. */
#include <bindery/aidl.h>
#include <tools/binderctl/binderctl.h>

#include "node.h"

#define SPACES " \t\r\n"

struct cursor {
	const char *next;
	const char *name;
	unsigned int depth;
};

static _Noreturn void expected(const struct cursor *cursor, const char *what)
{
	if (!*cursor->next)
		fail(EXIT_USAGE, "%s: expected %s at the end", cursor->name, what);
	fail(EXIT_USAGE, "%s: expected %s at '%s'", cursor->name, what, escaped(cursor->next));
}

static bool accept_char(struct cursor *cursor, char wanted)
{
	cursor->next += strspn(cursor->next, SPACES);
	return *cursor->next == wanted && ++cursor->next;
}

/* A run of \uXXXX is UTF-16, which a parcel can convert. */
static void parse_units(struct cursor *cursor, struct aidl_text *text)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(NULL);
	const char *c = cursor->next;
	uint16_t units[2];
	size_t count = 0;
	char *converted;

	do {
		if (strncmp(c, "\\u", 2) != 0 || strspn(c + 2, "0123456789abcdefABCDEF") < 4)
			expected(cursor, "a character as \\uXXXX");
		units[count++] = strtoul(aidl_copy(arena, c + 2, 4), NULL, 16);
		c += 6;
	} while (count == 1 && (units[0] & 0xfc00) == 0xd800);
	if (bnd_write_string16(parcel, units, count) || bnd_read_string(parcel, &converted))
		expected(cursor, "a character as \\uXXXX");
	aidl_append(arena, text, converted, strlen(converted));
	free(converted);
	cursor->next = c;
}

static const char *parse_string(struct cursor *cursor)
{
	static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
	struct aidl_text text = { 0 };

	for (;;) {
		size_t length = strcspn(cursor->next, "\"\\");
		const char *letter;

		aidl_append(arena, &text, cursor->next, length);
		cursor->next += length;
		if (accept_char(cursor, '"'))
			return text.data;
		if (!*cursor->next || !cursor->next[1])
			expected(cursor, "a closing quote");
		letter = strchr(letters, cursor->next[1]);
		if (letter) {
			aidl_append(arena, &text, &meanings[letter - letters], 1);
			cursor->next += 2;
		} else {
			parse_units(cursor, &text);
		}
	}
}

static struct node *parse_text(struct cursor *cursor, const char *what)
{
	size_t length;

	if (accept_char(cursor, '"'))
		return node_new(NODE_STRING, parse_string(cursor));
	length = strcspn(cursor->next, SPACES ",:=[]{}\"");
	if (!length)
		expected(cursor, what);
	cursor->next += length;
	return node_new(NODE_LITERAL, aidl_copy(arena, cursor->next - length, length));
}

static struct node *parse_value(struct cursor *cursor)
{
	bool is_list = accept_char(cursor, '[');
	char end = is_list ? ']' : '}';
	struct node *node;

	if (!is_list && !accept_char(cursor, '{'))
		return parse_text(cursor, "a value");
	if (++cursor->depth > BND_AIDL_MAX_DEPTH)
		fail(EXIT_USAGE, "%s is nested more than %d deep", cursor->name,
		     BND_AIDL_MAX_DEPTH);
	for (node = node_new(is_list ? NODE_LIST : NODE_RECORD, NULL); !accept_char(cursor, end);) {
		const char *key = NULL;

		if (node->first && !accept_char(cursor, ','))
			expected(cursor, is_list ? "',' or ']'" : "',' or '}'");
		if (!is_list)
			key = parse_text(cursor, "the name of a field")->text;
		if (key && !accept_char(cursor, ':') && !accept_char(cursor, '='))
			expected(cursor, "':'");
		node_add(node, key, parse_value(cursor));
	}
	cursor->depth--;
	return node;
}

struct node *node_parse(const char *text, const char *name)
{
	struct cursor cursor = { .next = text, .name = name };
	struct node *node = parse_value(&cursor);

	if (!accept_char(&cursor, '\0'))
		expected(&cursor, "nothing more");
	return node;
}
