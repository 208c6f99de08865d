/* SPDX-License-Identifier: MIT */
/* The code that gives a parcelable or a union its defaults. */
#ifndef AIDL_C_DEFAULTS_H
#define AIDL_C_DEFAULTS_H

#include "value.h"

/* NAME_blank(), NAME_init() and, if it is needed, NAME_complete(). */
void c_define_defaults(struct c_printer *out, const struct aidl_decl *decl);
/* An expression for a blank field that the sender did not know, or NULL if blank will do. */
const char *c_complete_field(struct c_printer *out, const struct aidl_member *field);

#endif /* AIDL_C_DEFAULTS_H */
