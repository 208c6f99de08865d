/* SPDX-License-Identifier: MIT */
/* A header: its includes, and its declarations in an order that C accepts. */
#ifndef AIDL_C_HEADER_H
#define AIDL_C_HEADER_H

#include "backend.h"
#include "spelling.h"

/* Such as "a/b/C" for the type a.b.C. */
const char *c_path_of(struct aidl_run *run, const struct aidl_file *file);
void c_banner(struct c_printer *out, const struct aidl_file *file);
void c_header(struct c_printer *out, struct aidl_file *file, const struct c_options *options);

#endif /* AIDL_C_HEADER_H */
