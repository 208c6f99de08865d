// SPDX-License-Identifier: MIT
/* Parsing constant expressions and their literals. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "expression.h"

/* From the loosest to the tightest. */
static const char *const operators[] = { " || ",    " && ",	   " | ",     " ^ ",   " & ",
					 " == != ", " < > <= >= ", " << >> ", " + - ", " * / % " };

struct builder {
	struct aidl_lexer *lexer;
	struct aidl_term **tail;
};

static bool read_real(const char *text, struct aidl_value *value)
{
	char *end;

	value->kind = AIDL_DOUBLE;
	value->real = strtod(text, &end);
	return !strpbrk(text, "xX") && (!*end || !strcmp(end, "f")) && isdigit(end[-1]);
}

/* Returns the suffix. An underscore may stand between two digits. */
static const char *read_digits(const char *c, unsigned int base, uint64_t *number, bool *overflows)
{
	int (*is_digit)(int) = base == 16 ? isxdigit : isdigit;
	const char *start = c;

	for (*number = 0; is_digit(*c); c += 1 + (c[1] == '_' && is_digit(c[2]))) {
		unsigned int digit = isdigit(*c) ? *c - '0' : tolower(*c) - 'a' + 10;

		*overflows |= __builtin_mul_overflow(*number, base, number) ||
			      __builtin_add_overflow(*number, digit, number);
	}
	return c == start ? "?" : c;
}

/* AIDL's integers are all signed: a hexadecimal or "unsigned" literal only gives the bits. */
static void read_number(struct aidl_lexer *lexer, struct aidl_value *value)
{
	const char *text = lexer->text, *suffix;
	bool is_hex = text[0] == '0' && tolower(text[1]) == 'x', overflows = false;
	uint64_t number, most = is_hex ? UINT64_MAX : INT64_MAX;

	suffix = read_digits(text + (is_hex ? 2 : 0), is_hex ? 16 : 10, &number, &overflows);
	if (!strcmp(suffix, "u8")) {
		value->kind = AIDL_BYTE;
		most = UINT8_MAX;
	} else if (!strcmp(suffix, "u32")) {
		value->kind = AIDL_INT;
		most = UINT32_MAX;
	} else if (!strcmp(suffix, "u64")) {
		value->kind = is_hex && number <= UINT32_MAX ? AIDL_INT : AIDL_LONG;
		most = UINT64_MAX;
	} else if (aidl_is_among(suffix, " l L ")) {
		value->kind = AIDL_LONG;
	} else if (!*suffix && is_hex) {
		value->kind = number <= UINT32_MAX ? AIDL_INT : AIDL_LONG;
	} else if (!*suffix) {
		value->kind = number <= INT8_MAX  ? AIDL_BYTE :
			      number <= INT32_MAX ? AIDL_INT :
						    AIDL_LONG;
	} else if (read_real(text, value)) {
		overflows = isinf(value->real);
		number = 0;
	} else {
		aidl_fail(lexer->run, lexer->place, "'%s' is not a number", text);
	}
	if (overflows || number > most)
		aidl_fail(lexer->run, lexer->place, "the number '%s' is too large", text);
	value->integer = value->kind == AIDL_BYTE ? (int8_t)number :
			 value->kind == AIDL_INT  ? (int32_t)number :
						    (int64_t)number;
}

static void read_literal(struct aidl_lexer *lexer, struct aidl_value *value)
{
	if (lexer->kind == AIDL_TOKEN_NUMBER) {
		read_number(lexer, value);
	} else if (lexer->kind == AIDL_TOKEN_STRING) {
		value->kind = AIDL_STRING;
		value->string = aidl_copy(lexer->run, lexer->text + 1, strlen(lexer->text) - 2);
	} else if (lexer->kind == AIDL_TOKEN_CHAR) {
		value->kind = AIDL_CHAR;
		value->integer = (uint8_t)lexer->text[1];
	} else if (aidl_at(lexer, "true") || aidl_at(lexer, "false")) {
		value->kind = AIDL_BOOLEAN;
		value->integer = aidl_at(lexer, "true");
	} else {
		aidl_expected(lexer, "a value");
	}
	aidl_advance(lexer);
}

static struct aidl_term *new_term(struct aidl_lexer *lexer, int role)
{
	struct aidl_term *term = aidl_new(lexer->run, struct aidl_term);

	term->role = role;
	term->text = lexer->text;
	term->value.place = lexer->place;
	return term;
}

static void emit(struct builder *builder, struct aidl_term *term)
{
	term->next = NULL;
	*builder->tail = term;
	builder->tail = &term->next;
}

static void parse_binary(struct builder *builder, size_t level);

static void parse_primary(struct builder *builder)
{
	struct aidl_lexer *lexer = builder->lexer;
	struct aidl_term *term;

	if (aidl_at(lexer, "(")) {
		aidl_open(lexer, "(");
		parse_binary(builder, 0);
		aidl_close(lexer, ")");
		return;
	}
	if (aidl_at(lexer, "{")) {
		term = new_term(lexer, AIDL_LIST);
		aidl_open(lexer, "{");
		while (!aidl_at(lexer, "}")) {
			parse_binary(builder, 0);
			term->value.integer++;
			if (!aidl_accept(lexer, ","))
				break;
		}
		aidl_close(lexer, "}");
	} else if (lexer->kind == AIDL_TOKEN_WORD) {
		term = new_term(lexer, AIDL_NAME);
		term->text = aidl_expect_dotted(lexer, "a name");
	} else {
		term = new_term(lexer, AIDL_LITERAL);
		read_literal(lexer, &term->value);
	}
	emit(builder, term);
}

static void parse_unary(struct builder *builder)
{
	struct aidl_term *waiting = NULL, *term;

	while (aidl_is_among(builder->lexer->text, " + - ! ~ ")) {
		term = new_term(builder->lexer, AIDL_UNARY);
		term->next = waiting;
		waiting = term;
		aidl_advance(builder->lexer);
	}
	parse_primary(builder);
	while ((term = waiting)) {
		waiting = term->next;
		emit(builder, term);
	}
}

static void parse_binary(struct builder *builder, size_t level)
{
	if (level == AIDL_COUNT(operators)) {
		parse_unary(builder);
		return;
	}
	parse_binary(builder, level + 1);
	while (aidl_is_among(builder->lexer->text, operators[level])) {
		struct aidl_term *term = new_term(builder->lexer, AIDL_BINARY);

		aidl_advance(builder->lexer);
		parse_binary(builder, level + 1);
		emit(builder, term);
	}
}

struct aidl_term *aidl_parse_expression(struct aidl_lexer *lexer)
{
	struct aidl_term *first = NULL;

	parse_binary(&(struct builder){ lexer, &first }, 0);
	return first;
}
