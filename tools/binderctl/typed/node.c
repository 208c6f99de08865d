// SPDX-License-Identifier: MIT
/* Making and printing nodes. */
#include <inttypes.h>
#include <string.h>
#include <tools/binderctl/binderctl.h>

#include "node.h"

struct node *node_new(enum node_form form, const char *text)
{
	struct node *node = aidl_new(arena, struct node);

	node->form = form;
	node->text = text;
	return node;
}

struct node *node_add(struct node *parent, const char *key, struct node *child)
{
	child->key = key;
	*(parent->last ? &parent->last->next : &parent->first) = child;
	parent->last = child;
	parent->count++;
	return parent;
}

struct node *node_of_constant(const struct aidl_type *type, const struct aidl_value *value)
{
	struct node *list;

	switch (type->kind) {
	case AIDL_BOOLEAN:
		return node_new(NODE_LITERAL, value->integer ? "true" : "false");
	case AIDL_FLOAT:
	case AIDL_DOUBLE:
		return node_new(NODE_LITERAL,
				aidl_real_text(arena, value->real, type->kind == AIDL_FLOAT));
	case AIDL_ENUM:
		return node_new(NODE_WORD, value->named->name);
	case AIDL_STRING:
		return node_new(NODE_STRING, value->string);
	case AIDL_ARRAY:
		list = node_new(NODE_LIST, NULL);
		for (int64_t i = 0; i < value->integer; i++)
			node_add(list, NULL, node_of_constant(type->item, &value->items[i]));
		return list;
	default:
		return node_new(NODE_LITERAL, aidl_format(arena, "%" PRId64, value->integer));
	}
}

void print_json(const struct node *node, const char *key)
{
	const char *brackets = node->form == NODE_LIST ? "[]" : "{}";

	if (node->form == NODE_LITERAL) {
		json_literal(options.json, key, "%s", node->text);
	} else if (node->text) {
		json_string(options.json, key, node->text);
	} else {
		json_open(options.json, key, brackets[0]);
		aidl_for_each(child, node->first)
			print_json(child, child->key);
		json_close(options.json, brackets[1]);
	}
}

void print_inline(const struct node *node)
{
	const char *ends = node->form == NODE_LIST   ? "[]" :
			   node->form == NODE_RECORD ? "{}" :
			   node->form == NODE_STRING ? "\"\"" :
						       NULL;

	if (ends)
		putchar(ends[0]);
	if (node->text)
		put_escaped(stdout, node->text, strlen(node->text), ESCAPE_INLINE);
	aidl_for_each(child, node->first) {
		if (child->key)
			printf("%s: ", child->key);
		print_inline(child);
		fputs(child->next ? ", " : "", stdout);
	}
	if (ends)
		putchar(ends[1]);
}

static bool has_fields(const struct node *node)
{
	aidl_for_each(child, node->first)
		if (child->key || has_fields(child))
			return true;
	return false;
}

static void print_fields(const struct node *node, struct aidl_text *path)
{
	const size_t length = path->size;
	size_t index = 0;

	aidl_for_each(child, node->first) {
		path->size = length;
		if (child->key)
			aidl_appendf(arena, path, "%s%s", length ? "." : "", child->key);
		else
			aidl_appendf(arena, path, "[%zu]", index++);
		if (has_fields(child)) {
			print_fields(child, path);
			continue;
		}
		printf("%s = ", path->data);
		print_inline(child);
		putchar('\n');
	}
}

void print_record(const struct node *record)
{
	if (options.json)
		print_json(record, NULL);
	else
		print_fields(record, &(struct aidl_text){ 0 });
}
