// SPDX-License-Identifier: MIT
/* What the operators of a constant expression do. */
#include <string.h>

#include "front.h"
#include "operator.h"

bool aidl_fits(int64_t number, enum aidl_kind kind)
{
	return kind == AIDL_BYTE ? number == (int8_t)number :
				   kind != AIDL_INT || number == (int32_t)number;
}

static _Noreturn void refuse(struct aidl_run *run, const struct aidl_term *term,
			     const struct aidl_value *operand)
{
	aidl_fail(run, term->value.place, "'%s' does not apply to a value of type %s", term->text,
		  aidl_kind_name(operand->kind));
}

/* Like the two below it, returns false if the result overflows. */
static bool apply_unary(struct aidl_run *run, const struct aidl_term *term,
			struct aidl_value *value)
{
	char symbol = *term->text;

	if (value->kind == AIDL_DOUBLE && (symbol == '+' || symbol == '-')) {
		value->real = symbol == '-' ? -value->real : value->real;
		return true;
	}
	if (!aidl_is_integer(value->kind) || (value->kind == AIDL_BOOLEAN && symbol == '~'))
		refuse(run, term, value);
	if (symbol == '!')
		value->integer = !value->integer;
	else if (symbol == '~')
		value->integer = ~value->integer;
	else if (symbol == '-' && value->kind != AIDL_BOOLEAN)
		return !__builtin_sub_overflow(0, value->integer, &value->integer);
	return true;
}

/* A bit may move into the sign, but not past it. A negative count shifts the other way. */
static bool shift(struct aidl_value *value, bool is_left, int64_t count)
{
	int width = value->kind == AIDL_LONG ? 64 : 32;
	uint64_t bits = value->integer;

	if (value->integer < 0 || count <= -width || count >= width)
		return false;
	if (count < 0) {
		is_left = !is_left;
		count = -count;
	}
	if (is_left && count && bits >> (width - count))
		return false;
	bits = is_left ? bits << count : bits >> count;
	value->integer = width == 32 ? (int32_t)bits : (int64_t)bits;
	return true;
}

static bool calculate(struct aidl_value *value, char symbol, int64_t right)
{
	int64_t left = value->integer, *result = &value->integer;

	switch (symbol) {
	case '+':
		return !__builtin_add_overflow(left, right, result);
	case '-':
		return !__builtin_sub_overflow(left, right, result);
	case '*':
		return !__builtin_mul_overflow(left, right, result);
	case '/':
	case '%':
		if (!right || (right == -1 && left == INT64_MIN))
			return false;
		*result = symbol == '/' ? left / right : left % right;
		return true;
	case '<':
	case '>':
		return shift(value, symbol == '<', right);
	default:
		*result = symbol == '|' ? left | right :
			  symbol == '&' ? left & right :
					  left ^ right;
		return true;
	}
}

static bool decide(const char *symbol, int64_t left, int64_t right)
{
	if (*symbol == '&')
		return left && right;
	if (*symbol == '|')
		return left || right;
	return aidl_is_among(symbol, left < right ? " < <= != " :
				     left > right ? " > >= != " :
						    " == <= >= ");
}

static bool apply_binary(struct aidl_run *run, const struct aidl_term *term,
			 struct aidl_value *left, const struct aidl_value *right)
{
	if (left->kind == AIDL_STRING && right->kind == AIDL_STRING && *term->text == '+') {
		left->string = aidl_format(run, "%s%s", left->string, right->string);
		return true;
	}
	if (!aidl_is_integer(left->kind) || !aidl_is_integer(right->kind))
		refuse(run, term, aidl_is_integer(left->kind) ? right : left);
	if (aidl_is_among(term->text, " && || == != < > <= >= ")) {
		left->kind = AIDL_BOOLEAN;
		left->integer = decide(term->text, left->integer, right->integer);
		return true;
	}
	if (!right->integer && aidl_is_among(term->text, " / % "))
		aidl_fail(run, term->value.place, "'%s' divides by zero", term->text);
	left->kind = left->kind == AIDL_LONG || right->kind == AIDL_LONG ? AIDL_LONG : AIDL_INT;
	return calculate(left, *term->text, right->integer);
}

void aidl_apply(struct aidl_run *run, const struct aidl_term *term, struct aidl_value *operands)
{
	bool is_exact = term->role == AIDL_UNARY ? apply_unary(run, term, operands) :
						   apply_binary(run, term, operands, operands + 1);

	if (!is_exact || !aidl_fits(operands->integer, operands->kind))
		aidl_fail(run, term->value.place, "'%s' overflows the type %s", term->text,
			  aidl_kind_name(operands->kind));
	if (term->role == AIDL_UNARY)
		operands->place = term->value.place;
	operands->named = NULL;
}
