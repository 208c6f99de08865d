// SPDX-License-Identifier: MIT
/* A service's interface, and the types that it takes and gives. */
#include <bindery/aidl.h>
#include <tools/binderctl/binderctl.h>

#include "node.h"

/* The types to describe, in the order in which they are first named. */
struct named {
	struct named *next;
	const struct aidl_decl *decl;
};

struct queue {
	struct named **end;
	struct aidl_table seen;
};

static void add_types(struct queue *queue, const struct aidl_member *members)
{
	aidl_for_each(member, members) {
		struct aidl_decl *decl = aidl_innermost(member->type)->decl;

		if (decl && decl->kind != AIDL_INTERFACE && decl->kind != AIDL_FOREIGN &&
		    !aidl_add(arena, &queue->seen, decl->full_name, decl)) {
			*queue->end = aidl_new(arena, struct named);
			(*queue->end)->decl = decl;
			queue->end = &(*queue->end)->next;
		}
		add_types(queue, member->parameters);
	}
}

static struct node *value_of(const struct aidl_member *member)
{
	const struct aidl_type number = { .kind = AIDL_LONG };

	if (member->progress != AIDL_DONE)
		return NULL;
	return node_of_constant(member->type ?: &number, &member->value);
}

static void print_comment(const char *indent, const char *lines)
{
	for (size_t length; lines && *lines; lines += length + 1) {
		length = strcspn(lines, "\n");
		printf("%s//%s", indent, length ? " " : "");
		put_escaped(stdout, lines, length, ESCAPE_BLOCK);
		putchar('\n');
	}
}

static void print_variables(const struct aidl_member *members, const char *keyword)
{
	aidl_for_each(member, members) {
		const struct node *value = value_of(member);

		print_comment("    ", member->comment);
		printf("    ");
		if (member->type)
			printf("%s%s ", keyword, aidl_type_name(arena, member->type));
		printf("%s%s", member->name, value ? " = " : "");
		if (value)
			print_inline(value);
		puts(member->type ? ";" : ",");
	}
}

static void print_decl(const struct aidl_decl *decl)
{
	print_comment("", decl->comment);
	printf("%s %s {\n", aidl_kind_name(decl->kind), decl->full_name);
	print_variables(decl->constants, "const ");
	if (decl->kind != AIDL_INTERFACE)
		print_variables(decl->members, "");
	aidl_for_each(method, decl->kind == AIDL_INTERFACE ? decl->members : NULL) {
		print_comment("    ", method->comment);
		printf("    %s; // code %u\n", aidl_signature(arena, method), method->code);
	}
	puts("}");
}

static void put_members(const char *key, const struct aidl_member *members)
{
	static const char *const directions[] = { NULL, "in", "out", "inout" };
	struct json *json = options.json;

	json_open(json, key, '[');
	aidl_for_each(member, members) {
		const struct node *value = value_of(member);

		json_open(json, NULL, '{');
		json_string(json, "name", member->name);
		if (member->type)
			json_string(json, "type", aidl_type_name(arena, member->type));
		if (member->direction)
			json_string(json, "direction", directions[member->direction]);
		if (value)
			print_json(value, "value");
		if (member->code) {
			json_integer(json, "code", member->code);
			json_bool(json, "oneway", member->is_oneway);
			put_members("parameters", member->parameters);
		}
		json_close(json, '}');
	}
	json_close(json, ']');
}

static void put_decl(const struct aidl_decl *decl)
{
	json_string(options.json, "kind", aidl_kind_name(decl->kind));
	json_string(options.json, "name", decl->full_name);
	put_members("constants", decl->constants);
	put_members(decl->kind == AIDL_INTERFACE ? "methods" : "fields", decl->members);
}

/* Adds the answer, if the service has one. */
static void ask(struct node *facts, bnd_binder *service, const char *descriptor, uint32_t code)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(service), *reply = NULL;
	int32_t version;
	char *hash = NULL;

	bnd_write_token(data, descriptor);
	if (bnd_transact(service, code, data, &reply, 0) || bnd_read_exception(reply, NULL))
		return;
	if (code == BND_GET_INTERFACE_VERSION && !bnd_read_int32(reply, &version))
		node_add(facts, "version",
			 node_new(NODE_LITERAL, aidl_format(arena, "%d", version)));
	if (code == BND_GET_INTERFACE_HASH && !bnd_read_string(reply, &hash))
		node_add(facts, "hash", node_new(NODE_STRING, aidl_format(arena, "%s", hash)));
	free(hash);
}

static void describe_as_json(const struct node *facts, const struct aidl_decl *interface,
			     const struct named *types)
{
	json_open(options.json, NULL, '{');
	aidl_for_each(fact, facts->first)
		print_json(fact, fact->key);
	put_decl(interface);
	json_open(options.json, "types", '[');
	aidl_for_each(type, types) {
		json_open(options.json, NULL, '{');
		put_decl(type->decl);
		json_close(options.json, '}');
	}
	json_close(options.json, ']');
	json_close(options.json, '}');
}

int describe_command(char **operands)
{
	BND_AUTO_BINDER *service = NULL;
	const struct aidl_decl *interface = find_interface(operands[0], &service);
	struct node *facts = node_new(NODE_RECORD, NULL);
	struct named *types = NULL;
	struct queue queue = { .end = &types };

	node_add(facts, "descriptor", node_new(NODE_STRING, interface->descriptor));
	ask(facts, service, interface->descriptor, BND_GET_INTERFACE_VERSION);
	ask(facts, service, interface->descriptor, BND_GET_INTERFACE_HASH);
	add_types(&queue, interface->members);
	aidl_for_each(type, types)
		add_types(&queue, type->decl->members);

	if (options.json) {
		describe_as_json(facts, interface, types);
		return EXIT_SUCCESS;
	}
	print_record(facts);
	putchar('\n');
	print_decl(interface);
	aidl_for_each(type, types) {
		putchar('\n');
		print_decl(type->decl);
	}
	return EXIT_SUCCESS;
}
