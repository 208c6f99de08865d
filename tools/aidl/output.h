/* SPDX-License-Identifier: MIT */
#ifndef AIDL_OUTPUT_H
#define AIDL_OUTPUT_H

#include "c/backend.h"

/* A rule that makes all of @outputs depend on every file that was read. */
struct aidl_text make_rule(struct aidl *aidl, const struct c_output *outputs);
/* Writes every file, with any folders that it needs, before it puts any in place. */
void write_outputs(struct aidl_run *run, const struct c_output *outputs);

#endif /* AIDL_OUTPUT_H */
