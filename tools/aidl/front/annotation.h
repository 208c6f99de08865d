/* SPDX-License-Identifier: MIT */
#ifndef AIDL_FRONT_ANNOTATION_H
#define AIDL_FRONT_ANNOTATION_H

#include "lexer.h"

/* The annotations that mean something outside Java, C++ and Rust. */
enum aidl_annotation {
	AIDL_AT_NULLABLE,
	AIDL_AT_BACKING,
	AIDL_AT_DESCRIPTOR,
	AIDL_AT_VINTF,
	AIDL_AT_SENSITIVE,
	AIDL_AT_FIXED_SIZE,
	AIDL_AT_ENFORCE,
	AIDL_AT_COUNT,
};

struct aidl_annotations {
	struct aidl_place places[AIDL_AT_COUNT]; /* with no line, if it is absent */
	const char *values[AIDL_AT_COUNT];
};

/* Adds any that come next to @found. */
void aidl_parse_annotations(struct aidl_lexer *lexer, struct aidl_annotations *found);
/* Each of these refuses what does not belong there. */
void aidl_annotate_decl(struct aidl_run *run, struct aidl_annotations *found,
			struct aidl_decl *decl);
void aidl_annotate_member(struct aidl_run *run, struct aidl_annotations *found,
			  struct aidl_member *member, bool is_method);
void aidl_annotate_type(struct aidl_run *run, struct aidl_annotations *found,
			struct aidl_type *type);

#endif /* AIDL_FRONT_ANNOTATION_H */
