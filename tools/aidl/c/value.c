// SPDX-License-Identifier: MIT
#include <string.h>

#include "value.h"

static const struct {
	const char *function;
	const char *constant;
} scalars[] = {
	[AIDL_BOOLEAN] = { "bool", "BND_BOOL" },    [AIDL_BYTE] = { "byte", "BND_BYTE" },
	[AIDL_INT] = { "int32", "BND_INT32" },	    [AIDL_LONG] = { "int64", "BND_INT64" },
	[AIDL_CHAR] = { "char", "BND_CHAR" },	    [AIDL_FLOAT] = { "float", "BND_FLOAT" },
	[AIDL_DOUBLE] = { "double", "BND_DOUBLE" },
};

struct c_value c_value_of(struct c_printer *out, const struct aidl_member *member,
			  const char *prefix)
{
	return (struct c_value){
		.type = member->type,
		.name = member->name,
		.place = c_format(out, "%s%s", prefix, member->c_name),
		.count = member->c_count ? c_format(out, "%s%s", prefix, member->c_count) : NULL,
	};
}

struct c_value c_item_of(struct c_printer *out, struct c_value array)
{
	return (struct c_value){
		.type = array.type->item,
		.name = array.rank ? array.name : c_format(out, "an item of %s", array.name),
		.place = c_format(out, *array.place == '*' ? "(%s)[%s]" : "%s[%s]", array.place,
				  out->indexes[array.rank]),
		.rank = array.rank + 1,
	};
}

const char *c_address_of(struct c_printer *out, const char *place)
{
	return *place == '*' ? place + 1 : c_format(out, "&%s", place);
}

const char *c_for_each(struct c_printer *out, struct c_value array, const char *action)
{
	return c_format(out, "BND_EACH(%s, %zu, %s)", out->indexes[array.rank], array.type->length,
			action);
}

static const char *length_of(struct c_printer *out, struct c_value array)
{
	return array.count ?: c_format(out, "%zu", array.type->length);
}

static const char *nullability_of(const struct aidl_type *type)
{
	return type->is_nullable ? "BND_NULLABLE" : "BND_NOT_NULL";
}

/* Returns the item. The body of the loop follows, and then c_close_body(). */
static struct c_value open_loop(struct c_printer *out, struct c_value array, bool has_braces)
{
	const char *index = out->indexes[array.rank];

	/* "i < 0" would draw a warning. */
	c_open_body(
		out,
		c_format(out, "for (size_t %s = 0; %s%s %s %s; %s++)", index,
			 c_is_inline_array(array.type) ? "" : c_format(out, "%s && ", array.place),
			 index, strcmp(length_of(out, array), "0") != 0 ? "<" : "!=",
			 length_of(out, array), index),
		has_braces);
	return c_item_of(out, array);
}

const char *c_blank_literal(const struct aidl_type *type)
{
	if (c_is_inline_array(type) || c_is_inline_struct(type))
		return NULL;
	return type->kind == AIDL_FD	  ? "-1" :
	       type->kind == AIDL_BOOLEAN ? "false" :
	       aidl_is_scalar(type)	  ? "0" :
					    "NULL";
}

void c_blank_zeroed(struct c_printer *out, struct c_value value)
{
	const struct aidl_type *type = value.type, *item = aidl_innermost(type);

	if (type->kind == AIDL_FD) {
		c_line(out, "%s = -1;", value.place);
	} else if (c_is_inline_struct(type)) {
		c_line(out, "%s_blank(%s);", type->decl->c->name, c_address_of(out, value.place));
	} else if (c_is_inline_array(type) && (aidl_is_structured(item) || item->kind == AIDL_FD)) {
		c_blank_zeroed(out, open_loop(out, value, false));
		c_close_body(out, false);
	}
}

void c_blank(struct c_printer *out, struct c_value value)
{
	const char *literal = c_blank_literal(value.type);

	if (c_is_inline_array(value.type))
		c_line(out, "memset(%s, 0, sizeof(%s));", value.place,
		       c_declare(out, value.type, "", C_OWNED));
	if (literal)
		c_line(out, "%s = %s;", value.place, literal);
	else
		c_blank_zeroed(out, value);
	if (value.count)
		c_line(out, "%s = 0;", value.count);
}

void c_require(struct c_printer *out, const char *condition, const char *name)
{
	c_line(out, "bnd_aidl_require(%s, %s, \"%s\");", out->parcel, condition, name);
}

static bool is_checked_object(const struct aidl_type *type)
{
	return !type->is_nullable &&
	       (type->kind == AIDL_BINDER || type->kind == AIDL_INTERFACE || type->kind == AIDL_FD);
}

static void write_array(struct c_printer *out, struct c_value array)
{
	const struct aidl_type *type = array.type, *item = type->item;
	const char *length = length_of(out, array);
	bool has_braces = is_checked_object(item) ||
			  (item->kind == AIDL_ARRAY && !aidl_is_scalar(item->item));

	if (aidl_is_scalar(item) && c_is_inline_array(type)) {
		c_line(out, "bnd_write_array(%s, %s, %s, %s);", out->parcel,
		       scalars[aidl_wire_kind(item)].constant, array.place, length);
		return;
	}
	if (aidl_is_scalar(item)) {
		c_line(out, "bnd_aidl_write_scalars(%s, %s, %s, %s, %s);", out->parcel, array.place,
		       length, nullability_of(type), scalars[aidl_wire_kind(item)].constant);
		return;
	}
	if (c_is_inline_array(type))
		c_line(out, "bnd_write_count(%s, %s);", out->parcel, length);
	else
		c_line(out, "bnd_aidl_write_count(%s, %s, %s, %s);", out->parcel, array.place,
		       length, nullability_of(type));
	c_write(out, open_loop(out, array, has_braces), "\"\"");
	c_close_body(out, has_braces);
}

void c_write(struct c_printer *out, struct c_value value, const char *if_null)
{
	const struct aidl_type *type = value.type;
	const char *place = value.place, *function;

	if (is_checked_object(type) ||
	    (type->kind == AIDL_STRING && !type->is_nullable && !if_null))
		c_require(out, type->kind == AIDL_FD ? c_format(out, "%s != -1", place) : place,
			  value.name);
	switch (type->kind) {
	case AIDL_ARRAY:
		write_array(out, value);
		return;
	case AIDL_STRING:
		function = "bnd_write_string";
		if (if_null && !type->is_nullable)
			place = c_format(out, "%s ?: %s", place, if_null);
		break;
	case AIDL_INTERFACE:
		place = c_format(out, "%s_as_binder(%s)", type->decl->c->name, place);
		__attribute__((fallthrough));
	case AIDL_BINDER:
		function = "bnd_write_binder";
		break;
	case AIDL_FD:
		function = type->is_bare ? "bnd_write_fd" : "bnd_write_parcel_fd";
		break;
	case AIDL_PARCELABLE:
	case AIDL_UNION:
		function = c_format(out, "%s_write", type->decl->c->name);
		place = type->is_nullable ? place : c_address_of(out, place);
		break;
	default:
		function = c_format(out, "bnd_write_%s", scalars[aidl_wire_kind(type)].function);
	}
	c_line(out, "%s(%s, %s);", function, out->parcel, place);
}

/* For anything but an array: a function that takes a parcel and the value's address. */
static const char *reader_of(struct c_printer *out, const struct aidl_type *type)
{
	if (aidl_is_scalar(type))
		return c_format(out, "bnd_read_%s", scalars[aidl_wire_kind(type)].function);
	if (type->decl)
		return c_format(out, "%s_read%s", type->decl->c->name,
				type->is_nullable ? "_nullable" : "");
	if (type->is_bare)
		return "bnd_read_fd";
	if (type->kind == AIDL_FD)
		return type->is_nullable ? "bnd_read_parcel_fd" : "bnd_aidl_read_fd";
	return c_format(out, "bnd_read_%s%s", type->is_nullable ? "nullable_" : "",
			type->kind == AIDL_STRING ? "string" : "binder");
}

static const char *read_fixed(struct c_printer *out, struct c_value array)
{
	const struct aidl_type *type = array.type;
	const char *read;

	if (aidl_is_scalar(type->item))
		read = c_format(out, "BND_READ_FIXED(%s, %s, %zu, %s)", out->parcel, array.place,
				type->length, scalars[aidl_wire_kind(type->item)].constant);
	else
		read = c_format(out, "bnd_aidl_expect_count(%s, %zu) ?: %s", out->parcel,
				type->length,
				c_for_each(out, array, c_read(out, c_item_of(out, array))));
	if (!type->is_nullable)
		return read;
	return c_format(out, "BND_READ_UNLESS_NULL(%s, %s, %zu, %d, %s)", out->parcel, array.place,
			type->length, aidl_innermost(type)->kind == AIDL_FD ? -1 : 0, read);
}

const char *c_read(struct c_printer *out, struct c_value value)
{
	const struct aidl_type *type = value.type, *item = type->item;

	if (!item)
		return c_format(out, "%s(%s, %s)", reader_of(out, type), out->parcel,
				c_address_of(out, value.place));
	if (type->fixed)
		return read_fixed(out, value);
	return c_format(out, "BND_READ_%s(%s, %s, %s, %s, %s)",
			aidl_is_scalar(item) ? "SCALARS" : "ARRAY", out->parcel, value.place,
			value.count, nullability_of(type),
			aidl_is_scalar(item) ? scalars[aidl_wire_kind(item)].constant :
					       reader_of(out, item));
}

bool c_needs_freeing(const struct aidl_type *type)
{
	while (c_is_inline_array(type))
		type = type->item;
	return !aidl_is_scalar(type);
}

/* For anything but a scalar or an array: a function that takes the value's address. */
static const char *freer_of(struct c_printer *out, const struct aidl_type *type)
{
	if (type->decl)
		return c_format(out, "%s_%s", type->decl->c->name,
				c_is_inline_struct(type) ? "free" : "drop");
	return type->kind == AIDL_STRING ? "bnd_string_drop" :
	       type->kind == AIDL_BINDER ? "bnd_binder_drop" :
	       type->kind == AIDL_FD	 ? "bnd_fd_drop" :
					   "bnd_holder_free";
}

void c_free(struct c_printer *out, struct c_value value)
{
	const struct aidl_type *type = value.type, *item = type->item;

	if (!c_needs_freeing(type))
		return;
	if (!item) {
		c_line(out, "%s(%s);", freer_of(out, type), c_address_of(out, value.place));
	} else if (value.count && aidl_is_scalar(item)) {
		c_line(out, "BND_FREE_SCALARS(%s, %s);", value.place, value.count);
	} else if (value.count) {
		c_line(out, "BND_FREE_ARRAY(%s, %s, %s);", value.place, value.count,
		       freer_of(out, item));
	} else {
		if (c_needs_freeing(item)) {
			c_free(out, open_loop(out, value, false));
			c_close_body(out, false);
		}
		if (type->is_nullable) {
			c_line(out, "free(%s);", value.place);
			c_line(out, "%s = NULL;", value.place);
		}
	}
}
