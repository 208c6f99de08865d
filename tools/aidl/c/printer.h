/* SPDX-License-Identifier: MIT */
/* Laying out lines of C, in the kernel's style. */
#ifndef AIDL_C_PRINTER_H
#define AIDL_C_PRINTER_H

#include <tools/aidl/base/run.h>

struct c_printer {
	struct aidl_run *run;
	struct aidl_text text;
	unsigned int indent;

	/* The variables of the function that is being written. */
	const char *parcel;
	const char *const *indexes;
};

#define c_format(printer, ...) aidl_format((printer)->run, __VA_ARGS__)

/* Wraps a long line. One that ends with "{" indents what follows, up to one that starts with "}". */
void c_line(struct c_printer *out, const char *format, ...) AIDL_PRINTF(2);
/* One step further in: the body of an "if". */
void c_inner_line(struct c_printer *out, const char *format, ...) AIDL_PRINTF(2);
/* A longer body, which needs braces unless it is a single statement. */
void c_open_body(struct c_printer *out, const char *head, bool has_braces);
void c_close_body(struct c_printer *out, bool has_braces);
/* One step further out: a "case". */
void c_label(struct c_printer *out, const char *format, ...) AIDL_PRINTF(2);
void c_directive(struct c_printer *out, const char *format, ...) AIDL_PRINTF(2);
/* An empty line, unless there is one already or a block has just begun. */
void c_gap(struct c_printer *out);
/* Any lines of text, each ended; or NULL. */
void c_comment(struct c_printer *out, const char *lines);

#endif /* AIDL_C_PRINTER_H */
