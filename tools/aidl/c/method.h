/* SPDX-License-Identifier: MIT */
/* The functions that carry one method's calls. */
#ifndef AIDL_C_METHOD_H
#define AIDL_C_METHOD_H

#include "spelling.h"

/* Those that a program calls itself: to start and finish a call, and to answer one later. */
void c_declare_method(struct c_printer *out, const struct aidl_member *method);
void c_define_method(struct c_printer *out, const struct aidl_member *method);

#endif /* AIDL_C_METHOD_H */
