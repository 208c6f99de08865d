// SPDX-License-Identifier: MIT
/* Calling a method by its name. */
#include <bindery/aidl.h>
#include <tools/binderctl/binderctl.h>
#include <tools/binderctl/values.h>

#include "codec.h"

static bool takes_word(const struct aidl_member *parameter)
{
	return parameter->direction & AIDL_IN || aidl_sends_length(parameter);
}

static void check_count(const struct aidl_member *method, char *const *words)
{
	size_t wanted = 0, given = 0;
	bool has_length = false;

	aidl_for_each(parameter, method->parameters) {
		wanted += takes_word(parameter);
		has_length |= aidl_sends_length(parameter);
	}
	while (words[given])
		given++;
	if (given != wanted)
		fail(EXIT_USAGE, "%s takes %zu value%s, not %zu%s", aidl_signature(arena, method),
		     wanted, wanted == 1 ? "" : "s", given,
		     has_length ? "; an out array takes its length" : "");
}

/* The shell has done the quoting of a word that stands alone. */
static void write_word(bnd_parcel *parcel, const struct aidl_member *parameter, const char *word)
{
	const struct aidl_type *type = parameter->type;
	int64_t length;

	if (aidl_sends_length(parameter)) {
		if (!parse_integer(word, 0, BND_AIDL_MAX_LENGTH, &length))
			fail(EXIT_USAGE, "%s is an out array, and takes its length, not '%s'",
			     parameter->name, escaped(word));
		bnd_write_count(parcel, length);
	} else if (type->item || aidl_is_structured(type)) {
		encode(parcel, parameter, node_parse(word, parameter->name));
	} else {
		bool is_text = type->kind == AIDL_STRING && !type->is_nullable;

		encode(parcel, parameter, node_new(is_text ? NODE_STRING : NODE_LITERAL, word));
	}
}

static void print_outputs(bnd_parcel *reply, const struct aidl_member *method)
{
	struct node *record = node_new(NODE_RECORD, NULL);
	const char *key = "result";

	aidl_for_each(parameter, method->parameters)
		if (parameter->direction & AIDL_OUT && !strcmp(parameter->name, key))
			key = "return";
	if (method->type->kind != AIDL_VOID)
		node_add(record, key, decode(reply, method));
	aidl_for_each(parameter, method->parameters)
		if (parameter->direction & AIDL_OUT)
			node_add(record, parameter->name, decode(reply, parameter));
	if (bnd_read_end(reply))
		fail(EXIT_FAILURE, "the reply does not match the AIDL: %s",
		     bnd_error_message(BND_BAD_VALUE));
	print_record(record);
}

int call_by_name(char **operands)
{
	BND_AUTO_PARCEL *data = NULL, *reply = NULL;
	BND_AUTO_BINDER *service = NULL;
	const struct aidl_decl *interface = find_interface(operands[0], &service);
	const struct aidl_member *method = aidl_find(&interface->member_names, operands[1]);
	char **words = operands + 2;

	if (!method)
		fail(EXIT_USAGE, "%s has no method '%s'; try describe", interface->name,
		     escaped(operands[1]));
	if (options.reply_types || (options.is_oneway && !method->is_oneway))
		fail(EXIT_USAGE, "the AIDL says what %s replies, so leave out --oneway and --reply",
		     method->name);
	check_count(method, words);

	data = bnd_parcel_new(service);
	bnd_write_token(data, interface->descriptor);
	aidl_for_each(parameter, method->parameters)
		if (takes_word(parameter))
			write_word(data, parameter, *words++);
	begin_call();
	end_call(bnd_transact(service, method->code, data, &reply,
			      (method->is_oneway ? BND_FLAG_ONEWAY : 0) |
				      (interface->is_sensitive ? BND_FLAG_CLEAR_BUF : 0)),
		 operands[0], true);
	if (method->is_oneway)
		return EXIT_SUCCESS;
	if (bnd_read_exception(reply, NULL)) {
		bnd_parcel_seek(reply, 0);
		print_reply(reply, "status");
		return EXIT_FAILURE;
	}
	print_outputs(reply, method);
	return EXIT_SUCCESS;
}
