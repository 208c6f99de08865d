// SPDX-License-Identifier: MIT
/* What each name of a type or a constant refers to. */
#include <string.h>

#include "passes.h"

/* The first word is a nested type, the file's own, an import or a neighbour; else a package. */
static struct aidl_decl *find_type(struct aidl *aidl, const struct aidl_decl *scope,
				   const char *name)
{
	const struct aidl_file *file = scope->file;
	const char *rest = name + strcspn(name, "."), *start = NULL;
	const char *first = aidl_copy(&aidl->run, name, rest - name);
	const struct aidl_import *import = aidl_find(&file->imported, first);
	struct aidl_decl *decl;

	for (; scope && !start; scope = scope->parent) {
		decl = aidl_find(&scope->nested, first);
		start = decl ? decl->full_name : NULL;
	}
	if (!start && import)
		start = import->name;
	if (start)
		return aidl_find_decl(aidl, aidl_format(&aidl->run, "%s%s", start, rest));
	decl = *file->package ?
		       aidl_find_decl(aidl, aidl_format(&aidl->run, "%s.%s", file->package, name)) :
		       NULL;
	return decl ?: aidl_find_decl(aidl, name);
}

static struct aidl_member *find_constant(struct aidl *aidl, const struct aidl_decl *scope,
					 const char *name)
{
	const char *dot = strrchr(name, '.');
	struct aidl_member *constant = NULL;

	if (dot) {
		scope = find_type(aidl, scope, aidl_copy(&aidl->run, name, dot - name));
		return scope ? aidl_find(&scope->constant_names, dot + 1) : NULL;
	}
	for (; scope && !constant; scope = scope->parent)
		constant = aidl_find(&scope->constant_names, name);
	return constant;
}

static void resolve_expression(struct aidl *aidl, const struct aidl_decl *scope,
			       struct aidl_term *expression)
{
	aidl_for_each(term, expression) {
		if (term->role != AIDL_NAME)
			continue;
		term->named = find_constant(aidl, scope, term->text);
		if (!term->named)
			aidl_fail(&aidl->run, term->value.place, "there is no constant '%s'",
				  term->text);
	}
}

static void check_arguments(struct aidl *aidl, const struct aidl_type *type)
{
	size_t wanted = type->decl ? type->decl->type_parameters.count : type->is_list, given = 0;

	aidl_for_each(argument, type->arguments)
		given++;
	if (given != wanted && type->kind != AIDL_FOREIGN)
		aidl_fail(&aidl->run, type->place, "'%s' takes %zu type argument%s, not %zu",
			  type->name, wanted, wanted == 1 ? "" : "s", given);
}

/* A generic type's arguments are only labels, so they alone may name a type parameter. */
static void resolve_type(struct aidl *aidl, const struct aidl_decl *scope, struct aidl_type *type,
			 bool is_label)
{
	for (; type->item; type = type->item)
		resolve_expression(aidl, scope, type->fixed);

	if (aidl_find(&scope->type_parameters, type->name)) {
		if (!is_label)
			aidl_fail(&aidl->run, type->place,
				  "a value cannot be of the type parameter '%s'", type->name);
		type->kind = AIDL_FOREIGN;
	} else if (!aidl_builtin(type->name, &type->kind)) {
		type->decl = find_type(aidl, scope, type->name);
		if (!type->decl)
			aidl_fail(&aidl->run, type->place, "there is no type '%s'", type->name);
		type->kind = type->decl->kind;
	} else if (type->kind == AIDL_ARRAY && !type->arguments) {
		type->kind = AIDL_FOREIGN;
	}
	type->is_bare = !strcmp(type->name, "FileDescriptor");
	type->is_list = type->kind == AIDL_ARRAY;
	check_arguments(aidl, type);
	aidl_for_each(argument, type->arguments)
		resolve_type(aidl, scope, argument, is_label || !type->is_list);
	if (type->is_list)
		type->item = type->arguments;
}

static void resolve_members(struct aidl *aidl, struct aidl_member *members)
{
	aidl_for_each(member, members) {
		if (member->type)
			resolve_type(aidl, member->owner, member->type, false);
		resolve_expression(aidl, member->owner, member->expression);
		resolve_members(aidl, member->parameters);
	}
}

/* Before anything is evaluated, since an expression may then take any constant for a scalar. */
static void check_constant(struct aidl_run *run, const struct aidl_member *constant)
{
	const struct aidl_type *type = constant->type;

	if (type &&
	    (type->item || !aidl_is_among(type->name, " byte int long float double String ")))
		aidl_fail(run, type->place,
			  "the constant '%s' must be a byte, int, long, float, double or String",
			  constant->name);
}

void aidl_resolve(struct aidl *aidl, struct aidl_file *file)
{
	enum aidl_kind kind;

	aidl_for_each(import, file->imports)
		if (!aidl_builtin(import->name, &kind) && !aidl_find_decl(aidl, import->name))
			aidl_fail(
				&aidl->run, import->place,
				"cannot find the import '%s': name the folder above its package with -I",
				import->name);
	aidl_for_each(decl, file->decls) {
		resolve_members(aidl, decl->constants);
		resolve_members(aidl, decl->members);
		aidl_for_each(constant, decl->constants)
			check_constant(&aidl->run, constant);
	}
}
