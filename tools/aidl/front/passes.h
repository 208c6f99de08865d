/* SPDX-License-Identifier: MIT */
/* The front end's steps, in order. Each is finished for all files before the next begins. */
#ifndef AIDL_FRONT_PASSES_H
#define AIDL_FRONT_PASSES_H

#include "front.h"

void aidl_parse(struct aidl_run *run, struct aidl_file *file, const char *text, size_t size);
/* Gives each name its meaning, which may load more files. */
void aidl_resolve(struct aidl *aidl, struct aidl_file *file);
/* Works out constants, defaults, lengths and codes. */
void aidl_evaluate(struct aidl *aidl, struct aidl_decl *decl);
/* Applies the rules that are left. */
void aidl_check(struct aidl_run *run, struct aidl_decl *decl);

/* AIDL_VOID and false if @name is not built in. List gives AIDL_ARRAY. */
bool aidl_builtin(const char *name, enum aidl_kind *kind);

#endif /* AIDL_FRONT_PASSES_H */
