/* SPDX-License-Identifier: MIT */
/*
 * What the back end settles before it writes anything. A file's plan depends only on that file and
 * on those that it uses, so files that are generated in separate runs agree.
 */
#ifndef AIDL_C_PLAN_H
#define AIDL_C_PLAN_H

#include <tools/aidl/front/front.h>

#define C_MAX_VALUE_SIZE (4 << 20)
#define C_MAX_INCLUDES 150 /* deep; compilers stop at 200 */

/* A file whose types another one names. */
struct c_use {
	struct c_use *next;
	struct aidl_file *file;
	bool needs_definition; /* "struct X;" would not do */
};

/* Files that use each other in a circle, or a single one that is in none. */
struct c_circle {
	struct aidl_file **files; /* by name */
	size_t count;
	bool shares_header; /* no order of includes would work, so the first header has it all */
	unsigned int height;
};

struct c_file {
	struct c_use *uses;
	struct c_circle *circle;
	struct aidl_table names; /* that it defines at file scope */
	const char *guard;

	/* For finding the circles. */
	unsigned int order;
	unsigned int lowest;
	struct aidl_file *below;
};

struct c_type {
	const char *name;
	const char *complete;	 /* the function that gives it the defaults of an absent value */
	size_t size;		 /* at most; zero until it is known */
	bool has_costly_default; /* one that needs memory */
	bool needs_completing;	 /* that, or a string that may not stay NULL */

	/* The last header to have done so. */
	const void *declared_in;
	const void *defined_in;

	/* Of an interface. */
	const char *proxy;
	const char *stub;
};

struct c_method {
	const char *code, *start, *finish, *answer, *write_request, *write_reply, *proxy, *serve;
	/* Variables, which give way to the method's parameters. */
	const char *self, *request, *reply, *status, *done, *state, *id, *fallback;
	const char *indexes[AIDL_MAX_RANK];
	struct aidl_member *result; /* as one more out parameter; NULL for void */
};

/* Plans @file and all that it uses, or refuses what C cannot honour. */
void c_plan(struct aidl_run *run, struct aidl_file *file);

/* The steps of that, for one file. Every file that it uses has its global names before its own. */
void c_measure(struct aidl_run *run, struct aidl_file *file);
void c_name_globals(struct aidl_run *run, struct aidl_file *file);
void c_name_locals(struct aidl_run *run, struct aidl_file *file);

#endif /* AIDL_C_PLAN_H */
