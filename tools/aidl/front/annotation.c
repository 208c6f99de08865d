// SPDX-License-Identifier: MIT
/* Parsing annotations, and applying those that matter. */
#include <string.h>

#include "annotation.h"
#include "expression.h"
#include "passes.h"

static const struct {
	const char *name;
	const char *target;
	const char *parameters;
	const char *required; /* a String */
} known[AIDL_AT_COUNT] = {
	[AIDL_AT_NULLABLE] = { "@nullable", "the type of a value", " heap " },
	[AIDL_AT_BACKING] = { "@Backing", "an enum", " type ", "type" },
	[AIDL_AT_DESCRIPTOR] = { "@Descriptor", "an interface", " value ", "value" },
	[AIDL_AT_VINTF] = { "@VintfStability", "the declaration of a type", " " },
	[AIDL_AT_SENSITIVE] = { "@SensitiveData", "an interface", " " },
	[AIDL_AT_FIXED_SIZE] = { "@FixedSize", "a parcelable or a union", " " },
	[AIDL_AT_ENFORCE] = { "@EnforcePermission", "an interface or a method",
			      " value anyOf allOf " },
};

static const char ignored[] =
	" @utf8InCpp @Hide @JavaDefault @JavaDelegator @JavaDerive @JavaOnlyImmutable"
	" @JavaOnlyStableParcelable @JavaPassthrough @JavaSuppressLint @NdkOnlyStableParcelable"
	" @PermissionManuallyEnforced @PropagateAllowBlocking @RequiresNoPermission @RustDerive"
	" @RustOnlyStableParcelable @SuppressWarnings @UnsupportedAppUsage ";

/* String literals, perhaps joined by "+". NULL for anything else. */
static const char *string_of(struct aidl_run *run, const struct aidl_term *expression)
{
	struct aidl_text text = { 0 };

	aidl_for_each(term, expression) {
		if (term->value.kind == AIDL_STRING)
			aidl_append(run, &text, term->value.string, strlen(term->value.string));
		else if (term->role != AIDL_BINARY || *term->text != '+')
			return NULL;
	}
	return text.data;
}

/* Returns the value of the required parameter. @which is AIDL_AT_COUNT for an ignored one. */
static const char *parse_parameters(struct aidl_lexer *lexer, enum aidl_annotation which)
{
	const char *value = NULL;

	aidl_open(lexer, "(");
	while (!aidl_at(lexer, ")")) {
		const struct aidl_place place = lexer->place;
		const struct aidl_term *expression;
		const char *name = "value";

		if (lexer->kind == AIDL_TOKEN_WORD) {
			name = aidl_advance(lexer);
			aidl_expect(lexer, "=");
		}
		expression = aidl_parse_expression(lexer);
		if (which != AIDL_AT_COUNT && !aidl_is_among(name, known[which].parameters))
			aidl_fail(lexer->run, place, "%s has no parameter '%s'", known[which].name,
				  name);
		value = string_of(lexer->run, expression);
		if (!aidl_accept(lexer, ","))
			break;
	}
	aidl_close(lexer, ")");
	return value;
}

void aidl_parse_annotations(struct aidl_lexer *lexer, struct aidl_annotations *found)
{
	while (lexer->kind == AIDL_TOKEN_ANNOTATION) {
		const struct aidl_place place = lexer->place;
		const char *name = aidl_advance(lexer), *value;
		enum aidl_annotation which = 0;

		while (which < AIDL_AT_COUNT && strcmp(name, known[which].name) != 0)
			which++;
		if (which == AIDL_AT_COUNT && !aidl_is_among(name, ignored))
			aidl_fail(lexer->run, place, "there is no annotation '%s'", name);
		value = aidl_at(lexer, "(") ? parse_parameters(lexer, which) : NULL;
		if (which == AIDL_AT_COUNT)
			continue;
		if (found->places[which].line)
			aidl_fail(lexer->run, place, "%s is repeated", name);
		if (known[which].required && !value)
			aidl_fail(lexer->run, place, "%s needs (%s=\"...\")", name,
				  known[which].required);
		found->places[which] = place;
		found->values[which] = value;
	}
}

static bool take(struct aidl_annotations *found, enum aidl_annotation which)
{
	bool is_there = found->places[which].line;

	found->places[which].line = 0;
	return is_there;
}

static void refuse_the_rest(struct aidl_run *run, const struct aidl_annotations *found,
			    const char *name)
{
	for (size_t i = 0; i < AIDL_AT_COUNT; i++)
		if (found->places[i].line)
			aidl_fail(run, found->places[i], "%s is for %s, not for '%s'",
				  known[i].name, known[i].target, name);
}

static void take_enforcement(struct aidl_annotations *found, struct aidl_decl *interface)
{
	if (!interface->enforced.line)
		interface->enforced = found->places[AIDL_AT_ENFORCE];
	take(found, AIDL_AT_ENFORCE);
}

void aidl_annotate_decl(struct aidl_run *run, struct aidl_annotations *found,
			struct aidl_decl *decl)
{
	decl->is_vintf = take(found, AIDL_AT_VINTF) || (decl->parent && decl->parent->is_vintf);
	if (decl->kind == AIDL_INTERFACE) {
		decl->is_sensitive = take(found, AIDL_AT_SENSITIVE);
		if (take(found, AIDL_AT_DESCRIPTOR) && *found->values[AIDL_AT_DESCRIPTOR])
			decl->descriptor = found->values[AIDL_AT_DESCRIPTOR];
		take_enforcement(found, decl);
	} else if (decl->kind == AIDL_ENUM) {
		const char *backing = found->values[AIDL_AT_BACKING] ?: "byte";

		if (!aidl_is_among(backing, " byte int long ") ||
		    !aidl_builtin(backing, &decl->backing))
			aidl_fail(run, found->places[AIDL_AT_BACKING],
				  "@Backing takes byte, int or long, not '%s'", backing);
		take(found, AIDL_AT_BACKING);
	} else {
		decl->is_fixed_size = take(found, AIDL_AT_FIXED_SIZE);
	}
	refuse_the_rest(run, found, decl->name);
}

void aidl_annotate_member(struct aidl_run *run, struct aidl_annotations *found,
			  struct aidl_member *member, bool is_method)
{
	if (is_method)
		take_enforcement(found, member->owner);
	member->type->is_nullable = take(found, AIDL_AT_NULLABLE);
	refuse_the_rest(run, found, member->name);
}

void aidl_annotate_type(struct aidl_run *run, struct aidl_annotations *found,
			struct aidl_type *type)
{
	type->is_nullable = take(found, AIDL_AT_NULLABLE);
	refuse_the_rest(run, found, aidl_innermost(type)->name);
}
