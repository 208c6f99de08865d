// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <string.h>

#include "comment.h"
#include "lexer.h"

static const char keywords[] =
	" const enum false import in inout interface oneway out package parcelable true union ";

static bool is_word_char(char c)
{
	return isascii(c) && (isalnum(c) || c == '_');
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Columns count characters. A line ends with LF, CR or both. */
static void move_to(struct aidl_lexer *lexer, const char *target)
{
	for (const char *c = lexer->next; c < target; c++) {
		if (*c == '\n' || (*c == '\r' && c[1] != '\n')) {
			lexer->next_place.line++;
			lexer->next_place.column = 1;
		} else if ((*c & 0xc0) != 0x80) {
			lexer->next_place.column++;
		}
	}
	lexer->next = target;
}

static void pass_comments(struct aidl_lexer *lexer)
{
	if (lexer->ahead.size)
		aidl_append(lexer->run, &lexer->passed, lexer->ahead.data, lexer->ahead.size);
	lexer->ahead.size = 0;
}

static const char *end_of_comment(struct aidl_lexer *lexer)
{
	const char *start = lexer->next;

	if (start[1] == '/')
		return start + strcspn(start, "\r\n");
	for (const char *c = start + 2; *c; c++)
		if (c[0] == '*' && c[1] == '/')
			return c + 2;
	aidl_fail(lexer->run, lexer->next_place, "this comment has no end");
}

/* Comments that end the line of a token are about what came before them. */
static void skip_space(struct aidl_lexer *lexer, bool follows_token)
{
	for (;;) {
		const char *start = lexer->next, *end = start + 1;

		if (*start == '/' && (start[1] == '/' || start[1] == '*')) {
			end = end_of_comment(lexer);
			aidl_add_comment(lexer->run, &lexer->ahead, start, end);
		} else if (follows_token && (!*start || *start == '\n' || *start == '\r')) {
			pass_comments(lexer);
			follows_token = false;
			continue;
		} else if (!*start || !strchr(" \t\f\r\n", *start)) {
			return;
		}
		move_to(lexer, end);
	}
}

/* Takes in all that could be meant as part of the number, for the parser to judge. */
static const char *end_of_number(const char *c)
{
	bool is_hex = c[0] == '0' && (c[1] | 0x20) == 'x';

	while (is_word_char(*c) || *c == '.' ||
	       ((*c == '+' || *c == '-') && !is_hex && (c[-1] | 0x20) == 'e'))
		c++;
	return c;
}

static void check_literal_char(struct aidl_lexer *lexer, const char *c)
{
	if (!*c || *c == '\n' || *c == '\r')
		aidl_fail(lexer->run, lexer->place, "this literal has no closing quote");
	if (*c >= ' ' && *c <= '~' && *c != '\\')
		return;
	move_to(lexer, c);
	if (*c == '\\')
		aidl_fail(lexer->run, lexer->next_place,
			  "AIDL has no escapes: '\\' is not allowed");
	aidl_fail(lexer->run, lexer->next_place,
		  "a literal holds printable ASCII only, not the byte 0x%02x", (uint8_t)*c);
}

static const char *end_of_token(struct aidl_lexer *lexer)
{
	const char *c = lexer->next;

	if (is_digit(*c) || (*c == '.' && is_digit(c[1]))) {
		lexer->kind = AIDL_TOKEN_NUMBER;
		return end_of_number(c);
	}
	if (is_word_char(*c) || (*c == '@' && is_word_char(c[1]))) {
		lexer->kind = *c == '@' ? AIDL_TOKEN_ANNOTATION : AIDL_TOKEN_WORD;
		while (is_word_char(*++c))
			;
		return c;
	}
	if (*c == '"') {
		lexer->kind = AIDL_TOKEN_STRING;
		while (*++c != '"')
			check_literal_char(lexer, c);
		return c + 1;
	}
	if (*c == '\'') {
		lexer->kind = AIDL_TOKEN_CHAR;
		check_literal_char(lexer, c + 1);
		if (c[2] != '\'')
			aidl_fail(lexer->run, lexer->place, "a char literal is one character");
		return c + 3;
	}

	lexer->kind = AIDL_TOKEN_SYMBOL;
	if (*c < ' ' || *c > '~')
		aidl_fail(lexer->run, lexer->place, "the byte 0x%02x is allowed only in a comment",
			  (uint8_t)*c);
	return c + 1 +
	       aidl_is_among((const char[]){ c[0], c[1] > ' ' ? c[1] : '?', '\0' },
			     " << >> <= >= == != && || ");
}

static void read_token(struct aidl_lexer *lexer)
{
	const char *start = lexer->next, *end;

	lexer->place = lexer->next_place;
	if (start == lexer->end) {
		lexer->kind = AIDL_TOKEN_END;
		lexer->text = "";
		return;
	}
	end = end_of_token(lexer);
	if (lexer->kind != AIDL_TOKEN_STRING && end - start > AIDL_MAX_NAME)
		aidl_fail(lexer->run, lexer->place, "'%.32s...' is longer than %d characters",
			  start, AIDL_MAX_NAME);
	lexer->text = aidl_copy(lexer->run, start, end - start);
	if (lexer->kind == AIDL_TOKEN_WORD && aidl_is_among(lexer->text, keywords))
		lexer->kind = AIDL_TOKEN_KEYWORD;
	move_to(lexer, end);
}

void aidl_lexer_start(struct aidl_lexer *lexer, struct aidl_run *run, const char *path,
		      const char *text, size_t size)
{
	const char *nul = memchr(text, '\0', size);

	*lexer = (struct aidl_lexer){ run, text, text + size, .next_place = { path, 1, 1 } };
	if (!strncmp(text, "\xff\xfe", 2) || !strncmp(text, "\xfe\xff", 2))
		aidl_fail(run, lexer->next_place, "the file is in UTF-16: save it as UTF-8");
	if (!strncmp(text, "\xef\xbb\xbf", 3))
		lexer->next += 3;
	if (nul) {
		move_to(lexer, nul);
		aidl_fail(run, lexer->next_place, "the file has a NUL byte, so it is not text");
	}
	skip_space(lexer, false);
	read_token(lexer);
}

const char *aidl_advance(struct aidl_lexer *lexer)
{
	const char *text = lexer->text;

	pass_comments(lexer);
	skip_space(lexer, true);
	read_token(lexer);
	return text;
}

const char *aidl_take_comment(struct aidl_lexer *lexer)
{
	size_t size;

	/* Nothing follows that they could be about. */
	if (aidl_at(lexer, "}"))
		pass_comments(lexer);
	size = lexer->passed.size;
	lexer->passed.size = 0;
	while (size > 1 && lexer->passed.data[size - 2] == '\n')
		size--;
	return size ? aidl_copy(lexer->run, lexer->passed.data, size) : NULL;
}

bool aidl_at(const struct aidl_lexer *lexer, const char *text)
{
	return !strcmp(lexer->text, text);
}

bool aidl_accept(struct aidl_lexer *lexer, const char *text)
{
	return aidl_at(lexer, text) && aidl_advance(lexer);
}

void aidl_expected(struct aidl_lexer *lexer, const char *what)
{
	if (lexer->kind == AIDL_TOKEN_END)
		aidl_fail(lexer->run, lexer->place, "expected %s, but the file ends", what);
	aidl_fail(lexer->run, lexer->place, "expected %s, not %s'%.80s'", what,
		  lexer->kind == AIDL_TOKEN_KEYWORD ? "the keyword " : "", lexer->text);
}

void aidl_expect(struct aidl_lexer *lexer, const char *text)
{
	if (!aidl_accept(lexer, text))
		aidl_expected(lexer, aidl_format(lexer->run, "'%s'", text));
}

const char *aidl_expect_word(struct aidl_lexer *lexer, const char *what)
{
	if (lexer->kind != AIDL_TOKEN_WORD)
		aidl_expected(lexer, what);
	return aidl_advance(lexer);
}

const char *aidl_expect_dotted(struct aidl_lexer *lexer, const char *what)
{
	const struct aidl_place place = lexer->place;
	const char *first = aidl_expect_word(lexer, what);
	struct aidl_text name = { 0 };

	while (aidl_accept(lexer, ".")) {
		aidl_appendf(lexer->run, &name, "%s.%s", name.size ? "" : first,
			     aidl_expect_word(lexer, "a name"));
		if (name.size > AIDL_MAX_NAME)
			aidl_fail(lexer->run, place, "'%.32s...' is longer than %d characters",
				  name.data, AIDL_MAX_NAME);
	}
	return name.data ?: first;
}

void aidl_open(struct aidl_lexer *lexer, const char *bracket)
{
	if (aidl_at(lexer, bracket) && ++lexer->nesting > AIDL_MAX_NESTING)
		aidl_fail(lexer->run, lexer->place, "'%s' is nested more than %d deep", bracket,
			  AIDL_MAX_NESTING);
	aidl_expect(lexer, bracket);
}

void aidl_close(struct aidl_lexer *lexer, const char *bracket)
{
	lexer->nesting--;
	if (*bracket == '>' && aidl_at(lexer, ">>")) {
		lexer->text++;
		lexer->place.column++;
	} else {
		aidl_expect(lexer, bracket);
	}
}
