/* SPDX-License-Identifier: MIT */
/* The C back end: a header and a source file for each input. docs/aidl.md describes them. */
#ifndef AIDL_C_BACKEND_H
#define AIDL_C_BACKEND_H

#include <tools/aidl/front/front.h>

struct c_options {
	int32_t version;  /* 0 for none */
	const char *hash; /* letters and digits, or NULL */
};

struct c_output {
	struct c_output *next;
	const char *path; /* below the output folder */
	struct aidl_text text;
};

struct c_output *c_generate(struct aidl *aidl, const struct c_options *options);

#endif /* AIDL_C_BACKEND_H */
