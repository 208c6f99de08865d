// SPDX-License-Identifier: MIT
#include <inttypes.h>

#include "spelling.h"

static const char *base_name(struct c_printer *out, const struct aidl_type *type)
{
	static const char *const names[AIDL_ARRAY + 1] = {
		[AIDL_BOOLEAN] = "bool",
		[AIDL_BYTE] = "int8_t",
		[AIDL_INT] = "int32_t",
		[AIDL_LONG] = "int64_t",
		[AIDL_CHAR] = "uint16_t",
		[AIDL_FLOAT] = "float",
		[AIDL_DOUBLE] = "double",
		[AIDL_STRING] = "char",
		[AIDL_BINDER] = "bnd_binder",
		[AIDL_FD] = "int",
		[AIDL_HOLDER] = "struct bnd_holder",
	};

	if (!type->decl)
		return names[type->kind];
	return c_format(out, "%s%s", type->kind == AIDL_ENUM ? "" : "struct ", type->decl->c->name);
}

const char *c_declare(struct c_printer *out, const struct aidl_type *type, const char *declarator,
		      enum c_access access)
{
	const struct aidl_type *item = aidl_innermost(type);
	bool is_object = item->kind == AIDL_BINDER || item->kind == AIDL_INTERFACE;
	const char *qualifier, *base;

	for (const struct aidl_type *array = type; array->item; array = array->item) {
		if (c_is_inline_array(array))
			declarator = c_format(out, *declarator == '*' ? "(%s)[%zu]" : "%s[%zu]",
					      declarator,
					      array->length ?: 1); /* C has no empty arrays */
		else
			declarator = c_format(out, "*%s", declarator);
	}
	qualifier = access == C_CONSTANT || (access == C_BORROWED && type->item) ? "const " : "";
	base = type->item && item->kind == AIDL_BYTE ? "uint8_t" : base_name(out, item);
	if (is_object || item->kind == AIDL_STRING ||
	    (aidl_is_structured(item) && item->is_nullable))
		return c_format(out, "%s%s *%s%s", access != C_OWNED && !is_object ? "const " : "",
				base, qualifier, declarator);
	return c_format(out, "%s%s %s", qualifier, base, declarator);
}

const char *c_string(struct c_printer *out, const char *text)
{
	struct aidl_text literal = { 0 };

	aidl_append(out->run, &literal, "\"", 1);
	for (const char *c = text; *c; c++) {
		/* Two question marks could start a trigraph. */
		if (*c == '?' && c > text && c[-1] == '?')
			aidl_append(out->run, &literal, "\\", 1);
		aidl_append(out->run, &literal, c, 1);
	}
	aidl_append(out->run, &literal, "\"", 1);
	return literal.data;
}

static const char *list_literal(struct c_printer *out, const struct aidl_type *type,
				const struct aidl_value *list)
{
	struct aidl_text text = { 0 };

	aidl_appendf(out->run, &text, "{");
	for (int64_t i = 0; i < list->integer; i++) {
		const struct aidl_value *item = &list->items[i];

		aidl_appendf(out->run, &text, "%s %s", i ? "," : "",
			     type->item->kind == AIDL_BYTE ?
				     c_format(out, "%u", (uint8_t)item->integer) :
				     c_literal(out, type->item, item));
	}
	aidl_appendf(out->run, &text, " }");
	return text.data;
}

const char *c_literal(struct c_printer *out, const struct aidl_type *type,
		      const struct aidl_value *value)
{
	switch (type->kind) {
	case AIDL_BOOLEAN:
		return value->integer ? "true" : "false";
	case AIDL_CHAR:
		return c_format(out, "'%s%c'", value->integer == '\'' ? "\\" : "",
				(int)value->integer);
	case AIDL_FLOAT:
		return c_format(out, "%sf", aidl_real_text(out->run, value->real, true));
	case AIDL_DOUBLE:
		return aidl_real_text(out->run, value->real, false);
	case AIDL_ENUM:
		return value->named->c_name;
	case AIDL_STRING:
		return c_string(out, value->string);
	case AIDL_ARRAY:
		return list_literal(out, type, value);
	case AIDL_LONG:
		return value->integer == INT64_MIN ?
			       "INT64_MIN" :
			       c_format(out, "INT64_C(%" PRId64 ")", value->integer);
	default:
		return value->integer == INT32_MIN ? "INT32_MIN" :
						     c_format(out, "%" PRId64, value->integer);
	}
}
