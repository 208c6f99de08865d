// SPDX-License-Identifier: MIT
/* The values of constants, enumerators, defaults, fixed lengths and method codes. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "operator.h"
#include "passes.h"

static void evaluate_member(struct aidl *aidl, struct aidl_member *member, unsigned int depth);

/* A few lines that each double a string would otherwise fill the memory. */
static void charge_string(struct aidl *aidl, const struct aidl_value *value)
{
	size_t length = value->kind == AIDL_STRING ? strlen(value->string) : 0;

	aidl->string_bytes += length;
	if (length > AIDL_MAX_STRING)
		aidl_fail(&aidl->run, value->place, "a string is longer than %d characters",
			  AIDL_MAX_STRING);
	if (aidl->string_bytes > AIDL_MAX_STRINGS)
		aidl_fail(&aidl->run, value->place, "the strings come to more than %d MiB",
			  AIDL_MAX_STRINGS >> 20);
}

static struct aidl_value evaluate(struct aidl *aidl, const struct aidl_term *expression,
				  unsigned int depth)
{
	struct aidl_value *stack, *top;
	size_t count = 1;

	aidl_for_each(term, expression)
		count++;
	top = stack = aidl_allocate(&aidl->run, count * sizeof(*stack));

	aidl_for_each(term, expression) {
		struct aidl_value value = term->value;

		if (term->role == AIDL_NAME) {
			evaluate_member(aidl, term->named, depth + 1);
			value = term->named->value;
			value.place = term->value.place;
			value.named = term->named;
		} else if (term->role == AIDL_LIST) {
			top -= value.integer;
			value.kind = AIDL_ARRAY;
			value.items = (struct aidl_value *)aidl_copy(&aidl->run, (const char *)top,
								     value.integer * sizeof(*top));
		} else if (term->role != AIDL_LITERAL) {
			top -= term->role == AIDL_BINARY ? 2 : 1;
			aidl_apply(&aidl->run, term, top);
			value = *top;
		}
		charge_string(aidl, &value);
		*top++ = value;
	}
	return *stack;
}

static bool suits(const struct aidl_value *value, const struct aidl_type *type)
{
	if (type->kind == AIDL_ENUM)
		return value->named && value->named->owner == type->decl;
	if (type->kind == AIDL_FLOAT || type->kind == AIDL_DOUBLE)
		return value->kind == AIDL_DOUBLE || aidl_is_integer(value->kind);
	if (aidl_is_integer(type->kind))
		return aidl_is_integer(value->kind);
	return value->kind == type->kind && !type->is_list;
}

/* The value keeps its own kind: "const long A = 1" is still narrow in "A << 31", as in Android. */
static void check_value(struct aidl_run *run, const char *name, struct aidl_value *value,
			const struct aidl_type *type)
{
	if (!suits(value, type))
		aidl_fail(run, value->place, "'%s' needs %s %s, not a value of type %s", name,
			  type->kind == AIDL_ENUM ? "an enumerator of" : "the type",
			  aidl_type_name(run, type), aidl_kind_name(value->kind));
	if (aidl_is_integer(value->kind))
		value->real = (double)value->integer;
	if (!aidl_fits(value->integer, type->kind))
		aidl_fail(run, value->place, "%" PRId64 " does not fit '%s', of type %s",
			  value->integer, name, aidl_kind_name(type->kind));
	if (type->kind == AIDL_FLOAT && isinf((float)value->real))
		aidl_fail(run, value->place, "%g does not fit '%s', of type float", value->real,
			  name);
	if (type->fixed && (size_t)value->integer != type->length)
		aidl_fail(run, value->place, "'%s' needs %zu items, not %" PRId64, name,
			  type->length, value->integer);
	for (int64_t i = 0; type->item && i < value->integer; i++)
		check_value(run, name, &value->items[i], type->item);
}

static void count_on(struct aidl *aidl, struct aidl_member *enumerator, unsigned int depth)
{
	struct aidl_value *value = &enumerator->value;

	if (enumerator->base) {
		evaluate_member(aidl, enumerator->base, depth + 1);
		*value = enumerator->base->value;
	}
	value->place = enumerator->place;
	if (__builtin_add_overflow(value->integer, enumerator->offset, &value->integer))
		aidl_fail(&aidl->run, value->place, "'%s' overflows the type long",
			  enumerator->name);
	if (value->kind != AIDL_LONG)
		value->kind = aidl_fits(value->integer, AIDL_INT) ? AIDL_INT : AIDL_LONG;
}

/* A constant, an enumerator, or a field with a default. */
static void evaluate_member(struct aidl *aidl, struct aidl_member *member, unsigned int depth)
{
	const struct aidl_type backing = { .kind = member->owner->backing,
					   .name = aidl_kind_name(member->owner->backing) };

	if (member->progress == AIDL_DONE)
		return;
	if (member->progress == AIDL_STARTED)
		aidl_fail(&aidl->run, member->place, "the value of '%s' depends on itself",
			  member->name);
	if (depth > AIDL_MAX_CHAIN)
		aidl_fail(&aidl->run, member->place,
			  "'%s' is reached through more than %d other constants", member->name,
			  AIDL_MAX_CHAIN);
	member->progress = AIDL_STARTED;
	if (member->expression)
		member->value = evaluate(aidl, member->expression, depth);
	else
		count_on(aidl, member, depth);
	check_value(&aidl->run, member->name, &member->value, member->type ?: &backing);
	member->progress = AIDL_DONE;
}

static int64_t evaluate_up_to(struct aidl *aidl, const struct aidl_term *expression, int64_t most,
			      const char *what, const char *name)
{
	const struct aidl_value value = evaluate(aidl, expression, 0);

	if (!aidl_is_integer(value.kind) || value.integer < 0 || value.integer > most)
		aidl_fail(&aidl->run, value.place, "the %s of '%s' must be from 0 to %" PRId64,
			  what, name, most);
	return value.integer;
}

static void evaluate_lengths(struct aidl *aidl, struct aidl_type *type, const char *name)
{
	for (; type->item && !type->is_list; type = type->item)
		if (type->fixed)
			type->length = evaluate_up_to(aidl, type->fixed, INT32_MAX, "length", name);
	aidl_for_each(argument, type->arguments)
		evaluate_lengths(aidl, argument, name);
}

static void number_methods(struct aidl *aidl, struct aidl_decl *interface)
{
	struct aidl_table codes = { 0 };
	uint32_t id = 0;

	aidl_for_each(method, interface->members) {
		const struct aidl_member *earlier;

		if (!method->expression != !interface->members->expression)
			aidl_fail(&aidl->run, method->place,
				  "'%s' and '%s' must both have an id, or neither",
				  interface->members->name, method->name);
		if (method->expression)
			id = evaluate_up_to(aidl, method->expression, AIDL_MAX_METHOD_ID, "id",
					    method->name);
		earlier = aidl_add(&aidl->run, &codes, aidl_format(&aidl->run, "%u", id), method);
		if (earlier)
			aidl_fail(&aidl->run, method->place, "'%s' has the same id as '%s'",
				  method->name, earlier->name);
		method->code = ++id;
	}
}

void aidl_evaluate(struct aidl *aidl, struct aidl_decl *decl)
{
	aidl_for_each(constant, decl->constants)
		evaluate_member(aidl, constant, 0);
	aidl_for_each(member, decl->members) {
		evaluate_lengths(aidl, member->type, member->name);
		aidl_for_each(parameter, member->parameters)
			evaluate_lengths(aidl, parameter->type, parameter->name);
		if (member->expression && decl->kind != AIDL_INTERFACE)
			evaluate_member(aidl, member, 0);
	}
	if (decl->kind == AIDL_INTERFACE)
		number_methods(aidl, decl);
}
