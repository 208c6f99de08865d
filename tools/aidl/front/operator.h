/* SPDX-License-Identifier: MIT */
#ifndef AIDL_FRONT_OPERATOR_H
#define AIDL_FRONT_OPERATOR_H

#include "tree.h"

static inline bool aidl_is_integer(enum aidl_kind kind)
{
	return kind >= AIDL_BOOLEAN && kind <= AIDL_LONG;
}

/* Whether a byte, int or long can be @number. */
bool aidl_fits(int64_t number, enum aidl_kind kind);

/* Applies a unary or binary @term to one or two @operands, and leaves the result in the first. */
void aidl_apply(struct aidl_run *run, const struct aidl_term *term, struct aidl_value *operands);

#endif /* AIDL_FRONT_OPERATOR_H */
