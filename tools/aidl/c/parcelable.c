// SPDX-License-Identifier: MIT
#include "defaults.h"
#include "parcelable.h"

static const char *const indexes[AIDL_MAX_RANK] = { "i", "j", "k", "l", "m", "n", "o", "p" };

static const char *boolean(bool value)
{
	return value ? "true" : "false";
}

/* What the C type alone does not say. */
static const char *remark_on(struct c_printer *out, const struct aidl_member *field)
{
	const struct aidl_type *type = field->type;

	if (!type->is_nullable && aidl_innermost(type)->kind != AIDL_FD)
		return "";
	return c_format(out, " /* %s */", aidl_type_name(out->run, type));
}

static void declare_field(struct c_printer *out, const struct aidl_member *field)
{
	const enum aidl_kind kind = aidl_wire_kind(aidl_innermost(field->type));
	bool is_pair = field->c_count && field->owner->kind == AIDL_UNION;
	/* Shared memory must look the same to i386, where these would need only 4. */
	bool is_aligned = field->owner->is_fixed_size && (kind == AIDL_LONG || kind == AIDL_DOUBLE);

	c_comment(out, field->comment);
	if (is_pair)
		c_line(out, "struct {");
	c_line(out, "%s%s;%s", c_declare(out, field->type, field->c_name, C_OWNED),
	       is_aligned ? " __attribute__((aligned(8)))" : "", remark_on(out, field));
	if (field->c_count)
		c_line(out, "size_t %s;", field->c_count);
	if (is_pair)
		c_line(out, "};");
}

void c_declare_parcelable(struct c_printer *out, const struct aidl_decl *decl)
{
	const char *name = decl->c->name;

	c_line(out, "struct %s {", name);
	if (decl->tag) {
		c_line(out, "%s tag;", decl->tag->c->name);
		c_line(out, "union {");
	}
	aidl_for_each(field, decl->members)
		declare_field(out, field);
	if (!decl->members)
		c_line(out, "char unused; /* C has no empty structs */");
	if (decl->tag)
		c_line(out, "};");
	c_line(out, "};");
	c_gap(out);
	c_directive(out, "#define %s_DESCRIPTOR \"%s\"", name, decl->descriptor);
	c_line(out, "BND_DECLARE_PARCELABLE(%s, %s);", name,
	       decl->is_vintf ? "BND_CLASS_VINTF" : "0");
	if (decl->c->needs_completing) {
		c_comment(out,
			  "For generated code: makes a blank value what an absent one reads as.\n");
		c_line(out, "bnd_status %s(struct %s *value);", decl->c->complete, name);
	}
}

static void label_member(struct c_printer *out, const struct aidl_member *member)
{
	const struct aidl_member *tag =
		aidl_find(&member->owner->tag->constant_names, member->name);

	c_label(out, "case %s:", tag->c_name);
}

static void define_free(struct c_printer *out, const struct aidl_decl *decl)
{
	bool owns_anything = false;

	aidl_for_each(field, decl->members)
		owns_anything |= c_needs_freeing(field->type);
	c_gap(out);
	c_line(out, "void %s_free(struct %s *value)", decl->c->name, decl->c->name);
	c_line(out, "{");
	if (!owns_anything) {
		c_line(out, "(void)value;");
		c_line(out, "}");
		return;
	}
	c_line(out, "if (!value)");
	c_inner_line(out, "return;");
	if (decl->tag)
		c_line(out, "switch (value->tag) {");
	aidl_for_each(field, decl->members) {
		if (!c_needs_freeing(field->type))
			continue;
		if (decl->tag)
			label_member(out, field);
		c_free(out, c_value_of(out, field, "value->"));
		if (decl->tag)
			c_line(out, "break;");
	}
	if (decl->tag)
		c_line(out, "}");
	c_line(out, "}");
}

static void write_field(struct c_printer *out, const struct aidl_member *field)
{
	struct c_value value = c_value_of(out, field, "value->");
	bool has_text = field->type->kind == AIDL_STRING && field->expression;

	value.name = c_format(out, "%s.%s", field->owner->name, field->name);
	if (field->type->kind == AIDL_HOLDER)
		c_line(out, "bnd_write_holder(parcel, &%s, %s);", value.place,
		       boolean(field->owner->is_vintf));
	else
		c_write(out, value, has_text ? c_string(out, field->value.string) : "\"\"");
}

static void define_write(struct c_printer *out, const struct aidl_decl *decl)
{
	c_gap(out);
	c_line(out, "bnd_status %s_write(bnd_parcel *parcel, const struct %s *value)",
	       decl->c->name, decl->c->name);
	c_line(out, "{");
	if (!decl->tag)
		c_line(out, "size_t start;");
	c_gap(out);
	c_line(out, "if (!bnd_aidl_write_begin(parcel, value, %s))", decl->tag ? "NULL" : "&start");
	c_inner_line(out, "return bnd_parcel_status(parcel);");
	if (decl->tag) {
		c_line(out, "bnd_write_int32(parcel, value->tag);");
		c_line(out, "switch (value->tag) {");
	}
	aidl_for_each(field, decl->members) {
		if (decl->tag)
			label_member(out, field);
		write_field(out, field);
		if (decl->tag)
			c_line(out, "break;");
	}
	if (decl->tag) {
		c_label(out, "default:");
		c_line(out,
		       "bnd_aidl_fail(parcel, BND_BAD_VALUE, \"%s has no member %%d\", value->tag);",
		       decl->name);
		c_line(out, "}");
	}
	c_line(out, "return bnd_aidl_write_end(parcel, %s);", decl->tag ? "NULL" : "&start");
	c_line(out, "}");
}

static void read_fields(struct c_printer *out, const struct aidl_decl *decl)
{
	aidl_for_each(field, decl->members) {
		const struct c_value value = c_value_of(out, field, "value->");
		const char *if_absent = c_complete_field(out, field);

		c_line(out, "if (!status && bnd_parcelable_has_more(parcel, end))");
		if (field->type->kind == AIDL_HOLDER)
			c_inner_line(out, "status = bnd_read_holder(parcel, &%s, %s);", value.place,
				     boolean(decl->is_vintf));
		else
			c_inner_line(out, "status = %s;", c_read(out, value));
		if (if_absent) {
			c_line(out, "else if (!status)");
			c_inner_line(out, "status = %s;", if_absent);
		}
	}
}

static void read_member(struct c_printer *out, const struct aidl_decl *decl)
{
	c_line(out, "status = status ?: bnd_aidl_read_tag(parcel, \"%s\", %zu, &tag);", decl->name,
	       decl->member_names.count);
	c_line(out, "if (!status)");
	c_inner_line(out, "value->tag = %stag;", decl->is_fixed_size ? "(int8_t)" : "");
	c_line(out, "switch (tag) {");
	aidl_for_each(member, decl->members) {
		const struct c_value value = c_value_of(out, member, "value->");

		label_member(out, member);
		if (c_is_inline_array(member->type) && c_needs_freeing(member->type))
			c_blank(out, value);
		c_line(out, "status = %s;", c_read(out, value));
		c_line(out, "break;");
	}
	c_line(out, "}");
}

static void define_read(struct c_printer *out, const struct aidl_decl *decl)
{
	const char *name = decl->c->name, *end = decl->tag ? "NULL" : "&end";

	c_gap(out);
	c_line(out, "bnd_status %s_read(bnd_parcel *parcel, struct %s *value)", name, name);
	c_line(out, "{");
	c_line(out, decl->tag ? "int32_t tag = -1;" : "size_t end;");
	c_line(out, "bnd_status status = bnd_aidl_read_begin(parcel, %s);", end);
	c_gap(out);
	c_line(out, "%s_blank(value);", name);
	if (decl->tag)
		read_member(out, decl);
	else
		read_fields(out, decl);
	c_line(out, "status = bnd_aidl_read_end(parcel, %s, status);", end);
	c_line(out, "if (status)");
	c_inner_line(out, "%s_free(value);", name);
	c_line(out, "return status;");
	c_line(out, "}");
}

void c_define_parcelable(struct c_printer *out, const struct aidl_decl *decl)
{
	out->parcel = "parcel";
	out->indexes = indexes;
	c_define_defaults(out, decl);
	define_free(out, decl);
	define_write(out, decl);
	define_read(out, decl);
}
