// SPDX-License-Identifier: MIT
#include "defaults.h"

/* A union starts as its first member. */
#define for_each_initial_field(field, decl)                                \
	for (const struct aidl_member *(field) = (decl)->members; (field); \
	     (field) = (decl)->kind == AIDL_UNION ? NULL : (field)->next)

static bool is_in_place(const struct aidl_member *field)
{
	return !c_needs_freeing(field->type);
}

static void define_items(struct c_printer *out, const struct aidl_member *field)
{
	struct aidl_type array = *field->type;

	/* Whatever the field is, this is an array in place. */
	array.fixed = field->expression;
	array.length = field->value.integer;
	array.is_nullable = false;
	c_gap(out);
	c_line(out, "static %s = %s;", c_declare(out, &array, field->c_default, C_CONSTANT),
	       c_literal(out, &array, &field->value));
}

static const char *copy_strings(struct c_printer *out, struct c_value to, struct c_value from)
{
	if (!to.type->item)
		return c_format(out, "bnd_aidl_copy_string(&%s, %s)", to.place, from.place);
	return c_for_each(out, to, copy_strings(out, c_item_of(out, to), c_item_of(out, from)));
}

static const char *copy_default(struct c_printer *out, const struct aidl_member *field)
{
	struct c_value to = c_value_of(out, field, "value->"), from = to;
	struct aidl_type type = *field->type;
	const char *allocate, *copy;

	from.place = field->c_default ?: c_literal(out, &type, &field->value);
	type.length = field->value.integer;
	to.type = &type;
	if (!type.item || (c_is_inline_array(&type) && type.length))
		return copy_strings(out, to, from);
	if (!type.length && !type.is_nullable)
		return NULL;

	allocate = c_format(out, "BND_ALLOCATE(%s, %s%s%zu)", to.place, to.count ?: "",
			    to.count ? " = " : "", type.length);
	if (!type.length)
		return allocate;
	if (aidl_innermost(&type)->kind == AIDL_STRING)
		copy = copy_strings(out, to, from);
	else
		copy = c_format(out, "BND_COPY(%s, %s)", to.place, from.place);
	return c_format(out, "%s ?: %s", allocate, copy);
}

/* For a value with no default of its own. Only one that is absent gets its strings filled in. */
static const char *fill(struct c_printer *out, struct c_value value, bool is_absent)
{
	const struct aidl_type *type = value.type;
	const char *action;

	if (c_is_inline_array(type)) {
		action = fill(out, c_item_of(out, value), is_absent);
		return action ? c_for_each(out, value, action) : NULL;
	}
	if (type->kind == AIDL_STRING && !type->is_nullable && is_absent)
		return c_format(out, "bnd_aidl_copy_string(&%s, \"\")", value.place);
	if (!c_is_inline_struct(type))
		return NULL;
	if (is_absent && type->decl->c->needs_completing)
		return c_format(out, "%s(&%s)", type->decl->c->complete, value.place);
	if (type->decl->c->has_costly_default)
		return c_format(out, "%s_init(&%s)", type->decl->c->name, value.place);
	return NULL;
}

static const char *fill_field(struct c_printer *out, const struct aidl_member *field,
			      bool is_absent)
{
	if (is_in_place(field))
		return NULL;
	return field->expression ? copy_default(out, field) :
				   fill(out, c_value_of(out, field, "value->"), is_absent);
}

const char *c_complete_field(struct c_printer *out, const struct aidl_member *field)
{
	return fill_field(out, field, true);
}

static void define_blank(struct c_printer *out, const struct aidl_decl *decl)
{
	c_gap(out);
	c_line(out, "void %s_blank(struct %s *value)", decl->c->name, decl->c->name);
	c_line(out, "{");
	c_line(out, "memset(value, 0, sizeof(*value));");
	for_each_initial_field(field, decl) {
		const struct c_value value = c_value_of(out, field, "value->");

		if (!field->expression || !is_in_place(field))
			c_blank_zeroed(out, value);
		else if (!field->type->item)
			c_line(out, "%s = %s;", value.place,
			       c_literal(out, field->type, &field->value));
		else if (field->value.integer)
			c_line(out, "memcpy(%s, %s, sizeof(%s));", value.place, field->c_default,
			       value.place);
	}
	c_line(out, "}");
}

static void fill_fields(struct c_printer *out, const struct aidl_decl *decl, bool is_absent)
{
	for_each_initial_field(field, decl) {
		const char *action = fill_field(out, field, is_absent);

		if (action)
			c_line(out, "status = status ?: %s;", action);
	}
}

static void define_init(struct c_printer *out, const struct aidl_decl *decl)
{
	const char *name = decl->c->name;

	c_gap(out);
	c_line(out, "bnd_status %s_init(struct %s *value)", name, name);
	c_line(out, "{");
	if (decl->c->has_costly_default)
		c_line(out, "bnd_status status = BND_OK;");
	c_gap(out);
	c_line(out, "%s_blank(value);", name);
	if (decl->c->has_costly_default) {
		fill_fields(out, decl, false);
		c_line(out, "if (status)");
		c_inner_line(out, "%s_free(value);", name);
	}
	c_line(out, "return %s;", decl->c->has_costly_default ? "status" : "BND_OK");
	c_line(out, "}");
}

static void define_complete(struct c_printer *out, const struct aidl_decl *decl)
{
	size_t size;

	c_gap(out);
	c_line(out, "bnd_status %s(struct %s *value)", decl->c->complete, decl->c->name);
	c_line(out, "{");
	c_line(out, "bnd_status status = BND_OK;");
	c_gap(out);
	size = out->text.size;
	fill_fields(out, decl, true);
	if (size == out->text.size)
		c_line(out, "(void)value;");
	c_line(out, "return status;");
	c_line(out, "}");
}

void c_define_defaults(struct c_printer *out, const struct aidl_decl *decl)
{
	for_each_initial_field(field, decl)
		if (field->c_default && field->value.integer)
			define_items(out, field);
	define_blank(out, decl);
	define_init(out, decl);
	if (decl->c->needs_completing)
		define_complete(out, decl);
}
