// SPDX-License-Identifier: MIT
#include <string.h>

#include "signature.h"

#define QUOTE_WIDTH 86

enum passing { NOT_PASSED, BORROWED, POINTED_TO, LENGTH_ONLY };

static enum passing passing_of(const struct aidl_member *parameter, enum c_form form)
{
	bool is_output = parameter->direction & AIDL_OUT;

	if (form == C_CALL)
		return is_output ? POINTED_TO : BORROWED;
	if (form == C_REQUEST && aidl_sends_length(parameter))
		return LENGTH_ONLY;
	if (form == C_REQUEST)
		return parameter->direction & AIDL_IN ? BORROWED : NOT_PASSED;
	return !is_output ? NOT_PASSED : form == C_RESULTS ? BORROWED : POINTED_TO;
}

static const struct aidl_member *next_parameter(const struct aidl_member *method,
						const struct aidl_member *previous)
{
	const struct aidl_member *result = method->c_method->result;

	if (previous && previous == result)
		return NULL;
	return (previous ? previous->next : method->parameters) ?: result;
}

const struct aidl_member *c_next_output(const struct aidl_member *method,
					const struct aidl_member *previous)
{
	const struct aidl_member *result = method->c_method->result, *next;

	if (!previous && result)
		return result;
	next = previous && previous != result ? previous->next : method->parameters;
	while (next && !(next->direction & AIDL_OUT))
		next = next->next;
	return next;
}

struct c_value c_borrowed(struct c_printer *out, const struct aidl_member *parameter)
{
	return c_value_of(out, parameter, c_is_inline_struct(parameter->type) ? "*" : "");
}

struct c_value c_pointed_to(struct c_printer *out, const struct aidl_member *parameter)
{
	return c_value_of(out, parameter, c_is_inline_array(parameter->type) ? "" : "*");
}

/* A result is an out parameter in all but its length, which no request has. */
static enum passing passing_in(const struct aidl_member *method,
			       const struct aidl_member *parameter, enum c_form form)
{
	if (form == C_REQUEST && parameter == method->c_method->result)
		return NOT_PASSED;
	return passing_of(parameter, form);
}

const char *c_parameters(struct c_printer *out, const struct aidl_member *method, enum c_form form)
{
	struct aidl_text text = { 0 };

	for (const struct aidl_member *each = NULL; (each = next_parameter(method, each));) {
		const enum passing passing = passing_in(method, each, form);
		const struct c_value value =
			passing == POINTED_TO ? c_pointed_to(out, each) : c_borrowed(out, each);
		const enum c_access access = passing == POINTED_TO	    ? C_OWNED :
					     c_is_inline_struct(each->type) ? C_CONSTANT :
									      C_BORROWED;

		if (passing == BORROWED || passing == POINTED_TO)
			aidl_appendf(out->run, &text, ", %s",
				     c_declare(out, each->type, value.place, access));
		if (passing != NOT_PASSED && value.count)
			aidl_appendf(out->run, &text, ", size_t %s", value.count);
	}
	return text.data ?: "";
}

/* C will not make "char **" into "const char *const *" unasked. */
static const char *lend(struct c_printer *out, struct c_value value)
{
	const struct aidl_type *item = aidl_innermost(value.type);
	struct aidl_type pointer = *value.type;

	if (c_is_inline_struct(value.type))
		return c_address_of(out, value.place);
	if (!value.type->item || !(value.type->item->item || item->kind == AIDL_STRING ||
				   (aidl_is_structured(item) && item->is_nullable)))
		return value.place;
	pointer.fixed = NULL;
	return c_format(out, "(%s)%s", c_declare(out, &pointer, "", C_BORROWED), value.place);
}

static const char *argument_for(struct c_printer *out, struct c_value value, enum passing passing)
{
	const char *place = value.place, *count = value.count;

	if (passing == BORROWED)
		place = lend(out, value);
	if (passing == POINTED_TO && !c_is_inline_array(value.type))
		place = c_address_of(out, place);
	if (passing == POINTED_TO && count)
		count = c_address_of(out, count);
	if (passing == LENGTH_ONLY)
		return count;
	return count ? c_format(out, "%s, %s", place, count) : place;
}

const char *c_arguments(struct c_printer *out, const struct aidl_member *method, enum c_form form,
			enum c_source source)
{
	struct aidl_text text = { 0 };

	for (const struct aidl_member *each = NULL; (each = next_parameter(method, each));) {
		const enum passing passing = passing_in(method, each, form);
		const struct c_value variable = c_value_of(out, each, "");
		const char *argument;

		if (passing == NOT_PASSED)
			continue;
		if (source == C_IN_VARIABLES)
			argument = argument_for(out, variable, passing);
		else if (source == C_AS_CALLED && form == C_OUTPUTS && each->c_update)
			argument = argument_for(out, c_value_of(out, each->c_update, ""), passing);
		else if (source == C_AS_CALLED && each->direction & AIDL_OUT)
			argument = argument_for(out, c_pointed_to(out, each), passing);
		else if (passing == LENGTH_ONLY)
			argument = variable.count;
		else
			argument = variable.count ?
					   c_format(out, "%s, %s", variable.place, variable.count) :
					   variable.place;
		aidl_appendf(out->run, &text, ", %s", argument);
	}
	return text.data ?: "";
}

const char *c_quote_method(struct c_printer *out, const struct aidl_member *method)
{
	const char *rest = aidl_signature(out->run, method);
	struct aidl_text lines = { 0 };

	for (size_t column = 0; *rest;) {
		size_t length = strcspn(rest + 1, ",") + 1;

		length += rest[length] == ',';
		if (column && column + length > QUOTE_WIDTH) {
			aidl_appendf(out->run, &lines, "\n   ");
			column = 3;
		}
		aidl_append(out->run, &lines, rest, length);
		column += length;
		rest += length;
	}
	return c_format(out, "%s\n", lines.data);
}
