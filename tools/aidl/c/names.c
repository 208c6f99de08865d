// SPDX-License-Identifier: MIT
/*
 * The C name of everything. No two types at the top of their files get the same one, and whatever
 * else a file defines is that name, one underscore and more. So clashes arise only within a file,
 * where they are settled by adding underscores.
 */
#include <string.h>

#include "plan.h"
#include "reserved.h"

/* What each kind of type defines beside its own name, with libbindery's macros or without. */
static const char *const enum_suffixes[] = { "", NULL };
static const char *const parcelable_suffixes[] = { "",		 "_DESCRIPTOR",	 "_blank",
						   "_init",	 "_free",	 "_drop",
						   "_write",	 "_read",	 "_read_nullable",
						   "_to_holder", "_from_holder", NULL };
static const char *const interface_suffixes[] = { "",
						  "_DESCRIPTOR",
						  "_VERSION",
						  "_HASH",
						  "_type",
						  "_methods",
						  "_new",
						  "_state",
						  "_cast",
						  "_as_binder",
						  "_ref",
						  "_unref",
						  "_request",
						  "_wait",
						  "_set_default_impl",
						  "_get_default_impl",
						  "_receive",
						  "_drop",
						  "_read",
						  "_read_nullable",
						  "_getInterfaceVersion",
						  "_getInterfaceHash",
						  NULL };

/* A dot becomes one underscore and an underscore two. No word starts with a digit, so 0 is free. */
static const char *stem_of(struct aidl_run *run, const char *full_name)
{
	struct aidl_text text = { 0 };

	for (const char *c = full_name; *c; c++) {
		if (*c == '.')
			aidl_appendf(run, &text, c[1] == '_' ? "_0" : "_");
		else
			aidl_append(run, &text, *c == '_' ? "__" : c, *c == '_' ? 2 : 1);
	}
	return c_is_reserved_stem(text.data) ?
		       aidl_format(run, "aidl_%s%s", *full_name == '_' ? "0" : "", text.data) :
		       text.data;
}

static const char *joined(struct aidl_run *run, const struct aidl_decl *owner, const char *name,
			  const char *suffix)
{
	return aidl_format(run, "%s_%s%s%s", owner->c->name, *name == '_' ? "0" : "", name, suffix);
}

static const char *claim_family(struct aidl_run *run, struct aidl_file *file, const char *name,
				const char *const *suffixes)
{
	for (size_t i = 0; suffixes[i];) {
		if (aidl_find(&file->c->names, aidl_format(run, "%s%s", name, suffixes[i++]))) {
			name = aidl_format(run, "%s_", name);
			i = 0;
		}
	}
	for (; *suffixes; suffixes++)
		aidl_add(run, &file->c->names, aidl_format(run, "%s%s", name, *suffixes), file);
	return name;
}

static const char *claim_global(struct aidl_run *run, const struct aidl_decl *owner,
				const char *name, const char *suffix)
{
	return claim_family(run, owner->file, joined(run, owner, name, suffix), enum_suffixes);
}

static void name_functions(struct aidl_run *run, struct aidl_member *method)
{
	struct c_method *names = aidl_new(run, struct c_method);
	const struct aidl_decl *owner = method->owner;

	method->c_method = names;
	names->start = claim_global(run, owner, method->name, "_start");
	names->finish = claim_global(run, owner, method->name, "_finish");
	names->answer = claim_global(run, owner, method->name, "_reply");
	names->code = claim_global(run, owner, method->name, "_CODE");
	names->write_request = claim_global(run, owner, method->name, "_request");
	names->write_reply = claim_global(run, owner, method->name, "_results");
	names->proxy = claim_global(run, owner, method->name, "_proxy");
	names->serve = claim_global(run, owner, method->name, "_stub");
}

/* What the AIDL itself names goes first, so that it is the last to need an underscore. */
void c_name_globals(struct aidl_run *run, struct aidl_file *file)
{
	aidl_for_each(decl, file->decls)
		decl->c->name =
			claim_family(run, file,
				     decl->parent ? joined(run, decl->parent, decl->name, "") :
						    stem_of(run, decl->full_name),
				     decl->kind == AIDL_ENUM	  ? enum_suffixes :
				     decl->kind == AIDL_INTERFACE ? interface_suffixes :
								    parcelable_suffixes);
	aidl_for_each(decl, file->decls)
		aidl_for_each(constant, decl->constants)
			constant->c_name = claim_global(run, decl, constant->name, "");

	aidl_for_each(decl, file->decls) {
		aidl_for_each(member, decl->members) {
			if (decl->kind == AIDL_INTERFACE)
				name_functions(run, member);
			else if (member->expression && member->type->item)
				member->c_default =
					claim_global(run, decl, member->name, "_default");
		}
		decl->c->complete = claim_global(run, decl, "complete", "");
		decl->c->proxy = claim_global(run, decl, "proxy", "");
		decl->c->stub = claim_global(run, decl, "stub", "");
	}
	file->c->guard = claim_global(run, file->decls, "AIDL_H", "");
}

/* The members of a struct, or the variables of a function. */
struct scope {
	struct aidl_run *run;
	const struct aidl_table *files; /* whose names are in sight, by their stems */
	enum c_role role;
	struct aidl_table names;
};

static bool is_taken(const struct scope *scope, const char *name)
{
	char *stem = aidl_format(scope->run, "%s_", name);

	for (char *end; (end = strrchr(stem, '_'));) {
		const struct aidl_file *file;

		*end = '\0';
		file = aidl_find(scope->files, stem);
		if (file && aidl_find(&file->c->names, name))
			return true;
	}
	return aidl_find(&scope->names, name);
}

static bool is_usable(const struct scope *scope, const char *name)
{
	return !c_has_reserved_start(name) && !c_is_reserved(name, scope->role) &&
	       !is_taken(scope, name);
}

static const char *claim(struct scope *scope, const char *name)
{
	if (c_has_reserved_start(name))
		name = aidl_format(scope->run, "aidl_%s", name);
	else if (c_is_reserved(name, scope->role))
		name = aidl_format(scope->run, "%s_", name);
	while (is_taken(scope, name))
		name = aidl_format(scope->run, "%s_", name);
	aidl_add(scope->run, &scope->names, name, scope);
	return name;
}

static void name_count(struct scope *scope, struct aidl_member *member, const char *name)
{
	if (member->type->item && !member->type->fixed && scope->role != C_METHOD)
		member->c_count = claim(scope, aidl_format(scope->run, "%s_count", name));
}

static void name_members(struct scope *scope, struct aidl_member *members)
{
	aidl_for_each(member, members)
		if (is_usable(scope, member->name))
			member->c_name = claim(scope, member->name);
	aidl_for_each(member, members) {
		if (!member->c_name)
			member->c_name = claim(scope, member->name);
		name_count(scope, member, member->name);
	}
}

static struct aidl_member *add_output(struct scope *scope, struct aidl_type *type, const char *name)
{
	struct aidl_member *output = aidl_new(scope->run, struct aidl_member);

	*output = (struct aidl_member){ .name = name, .type = type, .direction = AIDL_OUT };
	output->c_name = claim(scope, name);
	name_count(scope, output, name);
	return output;
}

static void name_variables(struct scope *scope, const struct aidl_member *method)
{
	struct c_method *names = method->c_method;

	name_members(scope, method->parameters);
	if (method->type->kind != AIDL_VOID)
		names->result = add_output(scope, method->type, "result");
	aidl_for_each(parameter, method->parameters)
		if (parameter->direction == AIDL_INOUT)
			parameter->c_update =
				add_output(scope, parameter->type,
					   aidl_format(scope->run, "new_%s", parameter->name));
	names->self = claim(scope, "self");
	names->request = claim(scope, "request");
	names->reply = claim(scope, "reply");
	names->status = claim(scope, "status");
	names->done = claim(scope, "done");
	names->state = claim(scope, "state");
	names->id = claim(scope, "call");
	names->fallback = claim(scope, "fallback");
	for (int i = 0; i < AIDL_MAX_RANK; i++)
		names->indexes[i] = claim(scope, aidl_format(scope->run, "%c", 'i' + i));
}

void c_name_locals(struct aidl_run *run, struct aidl_file *file)
{
	struct aidl_table files = { 0 };

	aidl_add(run, &files, file->decls->c->name, file);
	aidl_for_each(use, file->c->uses)
		aidl_add(run, &files, use->file->decls->c->name, use->file);

	aidl_for_each(decl, file->decls) {
		bool is_interface = decl->kind == AIDL_INTERFACE;
		struct scope scope = { run, &files, .role = is_interface ? C_METHOD : C_FIELD };

		if (decl->kind == AIDL_UNION)
			claim(&scope, "tag");
		name_members(&scope, decl->members);
		aidl_for_each(method, is_interface ? decl->members : NULL)
			name_variables(&(struct scope){ run, &files, .role = C_VARIABLE }, method);
	}
}
