/* SPDX-License-Identifier: MIT */
/*
 * Streams JSON, each outermost value on a line of its own. @key is NULL except in an object.
 * Any bytes make a valid string that is safe on a terminal, which JSON alone does not promise.
 */
#ifndef TOOLS_JSON_H
#define TOOLS_JSON_H

#include "text.h"

struct json {
	FILE *out;
	unsigned int depth;
	bool needs_comma;
};

/* @bracket is one of {}[]. */
void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);

/* NULL gives null. */
void json_string(struct json *json, const char *key, const char *text);
void json_text(struct json *json, const char *key, const char *text, size_t size);
void json_integer(struct json *json, const char *key, int64_t value);
void json_bool(struct json *json, const char *key, bool value);
/* For a value that is JSON as it stands. */
void json_literal(struct json *json, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));

#endif /* TOOLS_JSON_H */
