/* SPDX-License-Identifier: MIT */
/*
 * The front end of AIDL, for bindery-aidl and binderctl. Add roots and files, or find types by
 * name; aidl_analyse() then loads what those import, and completes and checks the tree.
 */
#ifndef AIDL_FRONT_FRONT_H
#define AIDL_FRONT_FRONT_H

#include "tree.h"

struct aidl_root {
	struct aidl_root *next;
	const char *path;
};

/* Starts zeroed, but for run.on_error. */
struct aidl {
	struct aidl_run run;
	struct aidl_root *roots;
	struct aidl_file *files;
	struct aidl_file *last_file;
	struct aidl_file *last_analysed;
	size_t file_count;
	struct aidl_table decls;    /* by full name */
	struct aidl_table searched; /* names that the roots have been asked for */
	size_t string_bytes;
};

/* The type a.b.C is looked for in ROOT/a/b/C.aidl. */
void aidl_add_root(struct aidl *aidl, const char *path);
/* If the file lies in its package's folders, what is above them becomes a root. */
struct aidl_file *aidl_add_file(struct aidl *aidl, const char *path);
/* The same, for text that is at hand. A NUL must follow it. */
struct aidl_file *aidl_add_text(struct aidl *aidl, const char *path, const char *text, size_t size);
/* Searches the roots if need be. NULL if there is no such type. */
struct aidl_decl *aidl_find_decl(struct aidl *aidl, const char *full_name);
/* May be called again, when more has been added or found. */
void aidl_analyse(struct aidl *aidl);

/* As AIDL spells them. */
const char *aidl_kind_name(enum aidl_kind kind);
const char *aidl_type_name(struct aidl_run *run, const struct aidl_type *type);
const char *aidl_signature(struct aidl_run *run, const struct aidl_member *method);
/* The fewest digits that give @value back, with a point or an exponent. */
const char *aidl_real_text(struct aidl_run *run, double value, bool is_float);

#endif /* AIDL_FRONT_FRONT_H */
