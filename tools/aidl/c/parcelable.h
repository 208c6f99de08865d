/* SPDX-License-Identifier: MIT */
/* The code for a parcelable or a union. */
#ifndef AIDL_C_PARCELABLE_H
#define AIDL_C_PARCELABLE_H

#include "spelling.h"

void c_declare_parcelable(struct c_printer *out, const struct aidl_decl *decl);
void c_define_parcelable(struct c_printer *out, const struct aidl_decl *decl);

#endif /* AIDL_C_PARCELABLE_H */
