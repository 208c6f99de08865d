/* SPDX-License-Identifier: MIT */
/* The ways to show calls. Where @json is NULL, the output is text. */
#ifndef TRACE_OUTPUT_H
#define TRACE_OUTPUT_H

#include <tools/common/json.h>

#include "calls.h"

/* Times are shown as seconds after @origin. */
void print_call(const struct call *call, uint64_t origin, struct json *json);
/* The members of a call's object. */
void describe_call(const struct call *call, struct json *json);

void summary_add(const struct call *call);
void summary_print(struct json *json);

/* A file in Chrome's Trace Event format, which Perfetto opens too. */
void chrome_open(const char *path);
void chrome_add(const struct call *call);
void chrome_close(void);

#endif /* TRACE_OUTPUT_H */
