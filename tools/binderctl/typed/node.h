/* SPDX-License-Identifier: MIT */
/* A value as text: what an argument is parsed to, and what a reply is printed from. */
#ifndef BINDERCTL_NODE_H
#define BINDERCTL_NODE_H

#include "definitions.h"

enum node_form {
	NODE_LITERAL, /* null, a truth or a number; in an argument, any word without quotes */
	NODE_WORD,    /* only JSON puts it in quotes */
	NODE_STRING,
	NODE_LIST,
	NODE_RECORD,
};

struct node {
	struct node *next;
	enum node_form form;
	const char *key; /* in a record */
	const char *text;
	struct node *first, *last;
	size_t count;
};

struct node *node_new(enum node_form form, const char *text);
/* Returns @parent. */
struct node *node_add(struct node *parent, const char *key, struct node *child);
/* JSON, in which quotes are optional around simple words, and "=" may stand for ":". */
struct node *node_parse(const char *text, const char *name);
struct node *node_of_constant(const struct aidl_type *type, const struct aidl_value *value);

/* A line for each field of @record, or else one of JSON. */
void print_record(const struct node *record);
void print_inline(const struct node *node);
void print_json(const struct node *node, const char *key);

#endif /* BINDERCTL_NODE_H */
