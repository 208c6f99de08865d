/* SPDX-License-Identifier: MIT */
/* The parameters of the functions that are generated for a method, and the arguments for them. */
#ifndef AIDL_C_SIGNATURE_H
#define AIDL_C_SIGNATURE_H

#include "value.h"

enum c_form {
	C_CALL,	   /* the method itself: inputs are borrowed, and outputs are pointed to */
	C_REQUEST, /* what the request carries, borrowed */
	C_RESULTS, /* what the reply carries, borrowed */
	C_OUTPUTS, /* what the reply carries, pointed to */
};

/* Where a function has the values that it passes on. */
enum c_source {
	C_IN_VARIABLES,
	C_AS_PARAMETERS, /* in the form that it passes them in */
	C_AS_CALLED,	 /* in the form C_CALL; an inout parameter's output goes to its c_update */
};

/* These lists have a comma before each item. The result comes last. */
const char *c_parameters(struct c_printer *out, const struct aidl_member *method, enum c_form form);
const char *c_arguments(struct c_printer *out, const struct aidl_member *method, enum c_form form,
			enum c_source source);

/* The method's declaration in AIDL, as the lines of a comment. */
const char *c_quote_method(struct c_printer *out, const struct aidl_member *method);

/* The value behind a parameter. */
struct c_value c_borrowed(struct c_printer *out, const struct aidl_member *parameter);
struct c_value c_pointed_to(struct c_printer *out, const struct aidl_member *parameter);

/* The parameter or result that a reply has after @previous, or first. NULL at the end. */
const struct aidl_member *c_next_output(const struct aidl_member *method,
					const struct aidl_member *previous);
#define c_for_each_output(output, method) \
	for (const struct aidl_member *(output) = NULL; ((output) = c_next_output(method, output));)

#endif /* AIDL_C_SIGNATURE_H */
