/* SPDX-License-Identifier: MIT */
/* Names that C, C++, the C library or libbindery may have given another meaning. */
#ifndef AIDL_C_RESERVED_H
#define AIDL_C_RESERVED_H

#include <stdbool.h>

enum c_role { C_FIELD, C_METHOD, C_VARIABLE };

/* Whether the name starts as only someone else's may, so that no suffix would make it safe. */
bool c_has_reserved_start(const char *name);
bool c_is_reserved(const char *name, enum c_role role);
/* For the name of a type, which also starts the names of its functions and constants. */
bool c_is_reserved_stem(const char *name);

#endif /* AIDL_C_RESERVED_H */
