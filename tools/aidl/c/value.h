/* SPDX-License-Identifier: MIT */
/*
 * The code that blanks, writes, reads and frees one value. A blank value owns nothing. A read needs
 * a blank one, and whether or not it fails, leaves one that can be freed; freeing can be repeated.
 */
#ifndef AIDL_C_VALUE_H
#define AIDL_C_VALUE_H

#include "spelling.h"

struct c_value {
	const struct aidl_type *type;
	const char *name;  /* for messages */
	const char *place; /* an lvalue, which may start with "*" */
	const char *count; /* another, for an array with no fixed length */
	unsigned int rank; /* how many arrays it is inside */
};

/* @prefix, such as "value->", leads to the member and its count. */
struct c_value c_value_of(struct c_printer *out, const struct aidl_member *member,
			  const char *prefix);
struct c_value c_item_of(struct c_printer *out, struct c_value array);
const char *c_address_of(struct c_printer *out, const char *place);
/* What a variable starts as; NULL for a struct or an array that is in place. */
const char *c_blank_literal(const struct aidl_type *type);
/* An expression that does @action for the index of each item of a fixed array, while it succeeds. */
const char *c_for_each(struct c_printer *out, struct c_value array, const char *action);

/* Statements. */
void c_blank(struct c_printer *out, struct c_value value);
void c_blank_zeroed(struct c_printer *out, struct c_value value);
void c_require(struct c_printer *out, const char *condition, const char *name);
/* A NULL string that is not @nullable is sent as @if_null, or fails if that is NULL too. */
void c_write(struct c_printer *out, struct c_value value, const char *if_null);
void c_free(struct c_printer *out, struct c_value value);
bool c_needs_freeing(const struct aidl_type *type);

/* An expression, which gives a status. */
const char *c_read(struct c_printer *out, struct c_value value);

#endif /* AIDL_C_VALUE_H */
