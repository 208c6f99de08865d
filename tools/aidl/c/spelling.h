/* SPDX-License-Identifier: MIT */
/* How C spells AIDL's types and values. */
#ifndef AIDL_C_SPELLING_H
#define AIDL_C_SPELLING_H

#include "plan.h"
#include "printer.h"

enum c_access {
	C_OWNED,
	C_BORROWED, /* what it points to is const */
	C_CONSTANT, /* and so is it */
};

/* An array of unknown length, or a nullable one, is declared as a pointer to its first item. */
const char *c_declare(struct c_printer *out, const struct aidl_type *type, const char *declarator,
		      enum c_access access);
const char *c_literal(struct c_printer *out, const struct aidl_type *type,
		      const struct aidl_value *value);
/* @text is printable ASCII. */
const char *c_string(struct c_printer *out, const char *text);

static inline bool c_is_inline_array(const struct aidl_type *type)
{
	return type->fixed && !type->is_nullable;
}

static inline bool c_is_inline_struct(const struct aidl_type *type)
{
	return aidl_is_structured(type) && !type->is_nullable;
}

#endif /* AIDL_C_SPELLING_H */
