// SPDX-License-Identifier: MIT
#include <string.h>

#include "printer.h"

#define TAB 8
#define WIDTH 100
#define MAX_ALIGNMENT 56 /* further right than this, too little would fit on a line */
#define MAX_OPEN 64

#define FORMATTED(out, format)                                        \
	({                                                            \
		va_list arguments_;                                   \
		const char *text_;                                    \
                                                                      \
		va_start(arguments_, format);                         \
		text_ = aidl_vformat((out)->run, format, arguments_); \
		va_end(arguments_);                                   \
		text_;                                                \
	})

static void put(struct c_printer *out, const char *text)
{
	aidl_append(out->run, &out->text, text, strlen(text));
}

static void start_line(struct c_printer *out, size_t column)
{
	for (size_t i = 0; i < column / TAB; i++)
		put(out, "\t");
	aidl_append(out->run, &out->text, "        ", column % TAB);
}

static const char *after_char(const char *c)
{
	if (*c != '"' && *c != '\'')
		return c + 1;
	for (char quote = *c++; *c != quote; c++)
		c += *c == '\\';
	return c + 1;
}

static size_t length_of_separator(const char *c)
{
	if (!strncmp(c, " ?: ", 4) || !strncmp(c, " && ", 4))
		return 3;
	return !strncmp(c, " = ", 3) ? 2 : !strncmp(c, ", ", 2);
}

/* A line may break after a comma or an operator, or after a parenthesis that is far right. */
static const char *end_of_piece(const char *start, size_t column)
{
	const char *c = start;

	while (*c) {
		if (*c == '(' && c[1] != ')' && c[1] != '*' && c > start && c[-1] != ' ' &&
		    column + (c - start) >= MAX_ALIGNMENT)
			return c + 1;
		if (length_of_separator(c))
			return c + length_of_separator(c);
		c = after_char(c);
	}
	return c;
}

/* Up to the next break that is no deeper; after a parenthesis, up to the one that closes it. */
static size_t length_of_group(const char *start)
{
	const char *c = start;
	int depth = start[-1] == '(';

	for (; *c && c - start <= WIDTH; c = after_char(c)) {
		depth += (*c == '(' || *c == '{') - (*c == ')' || *c == '}');
		if (depth <= 0 && c > start && length_of_separator(c))
			return c - start + length_of_separator(c);
	}
	return c - start;
}

/* Breaking early is worth it if that keeps a group on one line. */
static bool should_break(const char *next, size_t column, size_t alignment)
{
	size_t group = length_of_group(next);

	return column > alignment + TAB && column + group > WIDTH &&
	       (alignment + group <= WIDTH || next[-1] == '(' ||
		column + (end_of_piece(next, column) - next) > WIDTH);
}

static void put_wrapped(struct c_printer *out, const char *text)
{
	size_t margin = out->indent * TAB, column = margin, depth = 0;
	size_t alignments[MAX_OPEN] = { margin + TAB };

	start_line(out, margin);
	for (const char *c = text; *c;) {
		const char *end;

		if (c != text && should_break(c, column, alignments[depth])) {
			c += *c == ' ';
			column = alignments[depth];
			put(out, "\n");
			start_line(out, column);
		}
		end = end_of_piece(c, column);
		aidl_append(out->run, &out->text, c, end - c);
		for (const char *next; c < end; c = next) {
			next = after_char(c);
			column += next - c;
			if ((*c == '(' || *c == '{') && depth + 1 < MAX_OPEN) {
				size_t inside = column + (*c == '{');

				alignments[++depth] =
					inside <= MAX_ALIGNMENT ? inside : margin + 2 * TAB;
			} else if ((*c == ')' || *c == '}') && depth) {
				depth--;
			}
		}
	}
	put(out, "\n");
}

void c_line(struct c_printer *out, const char *format, ...)
{
	const char *text = FORMATTED(out, format);

	out->indent -= *text == '}';
	put_wrapped(out, text);
	out->indent += text[strlen(text) - 1] == '{';
}

void c_inner_line(struct c_printer *out, const char *format, ...)
{
	out->indent++;
	put_wrapped(out, FORMATTED(out, format));
	out->indent--;
}

void c_open_body(struct c_printer *out, const char *head, bool has_braces)
{
	put_wrapped(out, has_braces ? c_format(out, "%s {", head) : head);
	out->indent++;
}

void c_close_body(struct c_printer *out, bool has_braces)
{
	out->indent--;
	if (has_braces)
		put_wrapped(out, "}");
}

void c_label(struct c_printer *out, const char *format, ...)
{
	out->indent--;
	put_wrapped(out, FORMATTED(out, format));
	out->indent++;
}

void c_directive(struct c_printer *out, const char *format, ...)
{
	put(out, FORMATTED(out, format));
	put(out, "\n");
}

void c_gap(struct c_printer *out)
{
	if (out->text.size > 1 && !strchr("\n{", out->text.data[out->text.size - 2]))
		put(out, "\n");
}

/* A space keeps the text from ending the comment, starting another, or being a trigraph. */
static const char *put_comment_line(struct c_printer *out, const char *line)
{
	const char *c = line;

	if (*c != '\n')
		put(out, " ");
	for (; *c != '\n'; c++) {
		aidl_append(out->run, &out->text, c, 1);
		if ((c[0] == '*' && c[1] == '/') || (c[0] == '/' && c[1] == '*') ||
		    (c > line && c[-1] == '?' && c[0] == '?' && c[1] == '/'))
			put(out, " ");
	}
	return c + 1;
}

void c_comment(struct c_printer *out, const char *lines)
{
	if (!lines)
		return;
	start_line(out, out->indent * TAB);
	put(out, "/*");
	if (!strchr(lines, '\n')[1]) {
		put_comment_line(out, lines);
		put(out, " */\n");
		return;
	}
	for (;;) {
		put(out, "\n");
		start_line(out, out->indent * TAB);
		put(out, " *");
		if (!*lines)
			break;
		lines = put_comment_line(out, lines);
	}
	put(out, "/\n");
}
