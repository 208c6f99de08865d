// SPDX-License-Identifier: MIT
/* Which types may stand where. */
#include "passes.h"

static void check_type(struct aidl_run *run, const struct aidl_member *member)
{
	struct aidl_type *type = member->type, *item = type;
	const struct aidl_decl *owner = member->owner;

	for (; item->item; item = item->item) {
		const struct aidl_type *inner = item->item;

		if (inner->is_list || inner->kind == AIDL_VOID || inner->kind == AIDL_HOLDER ||
		    (item->is_list && (inner->item || aidl_is_scalar(inner))))
			aidl_fail(run, type->place, "'%s' cannot be %s of %s", member->name,
				  item->is_list ? "a List" : "an array",
				  aidl_type_name(run, inner));
		if (inner->is_nullable)
			aidl_fail(run, inner->place, "@nullable goes before the List of '%s'",
				  member->name);
	}
	if (type->is_nullable && (aidl_is_scalar(type) || type->is_bare ||
				  type->kind == AIDL_VOID || type->kind == AIDL_HOLDER))
		aidl_fail(run, type->place, "'%s' cannot be @nullable: no %s is ever null",
			  member->name, type->name);
	if (type->kind == AIDL_HOLDER && owner->kind != AIDL_PARCELABLE)
		aidl_fail(run, type->place,
			  "'%s' cannot be a ParcelableHolder: only a parcelable's field can",
			  member->name);
	item->is_nullable = type->is_nullable && !aidl_is_scalar(item) && !item->is_bare;
}

static void check_variable(struct aidl_run *run, const struct aidl_member *variable)
{
	if (variable->type->kind == AIDL_VOID)
		aidl_fail(run, variable->type->place, "'%s' cannot be void", variable->name);
	check_type(run, variable);
}

static void check_direction(struct aidl_run *run, struct aidl_member *parameter)
{
	const struct aidl_type *type = parameter->type;
	bool is_container = type->item || aidl_is_structured(type);
	bool may_change = type->kind == AIDL_FD && !type->is_bare;

	if (!parameter->direction && is_container)
		aidl_fail(run, parameter->place, "'%s' must be marked in, out or inout",
			  parameter->name);
	if (!parameter->direction)
		parameter->direction = AIDL_IN;
	if (is_container || type->kind == AIDL_FOREIGN || parameter->direction == AIDL_IN)
		return;
	if (!may_change || parameter->direction == AIDL_OUT)
		aidl_fail(run, parameter->place, "'%s' is of type %s, so it can only be %s",
			  parameter->name, type->name, may_change ? "in or inout" : "in");
}

static void check_method(struct aidl_run *run, const struct aidl_member *method)
{
	check_type(run, method);
	if (!method->parameters &&
	    aidl_is_among(method->name, " asBinder getInterfaceVersion getInterfaceHash "))
		aidl_fail(run, method->place, "the method '%s' is reserved", method->name);
	if (method->is_oneway && method->type->kind != AIDL_VOID)
		aidl_fail(run, method->place, "the oneway method '%s' cannot return a value",
			  method->name);
	aidl_for_each(parameter, method->parameters) {
		check_variable(run, parameter);
		check_direction(run, parameter);
		if (method->is_oneway && parameter->direction & AIDL_OUT)
			aidl_fail(run, parameter->place,
				  "the oneway method '%s' cannot have the output '%s'",
				  method->name, parameter->name);
	}
}

static bool has_fixed_size(const struct aidl_type *type)
{
	while (type->fixed && !type->is_nullable)
		type = type->item;
	return !type->is_nullable &&
	       (aidl_is_scalar(type) || (aidl_is_structured(type) && type->decl->is_fixed_size));
}

/* @depth is how many values are around it. */
static void check_embedding(struct aidl_run *run, struct aidl_decl *decl, unsigned int depth)
{
	if (decl->progress == AIDL_DONE)
		return;
	decl->progress = AIDL_STARTED;
	aidl_for_each(field, decl->members) {
		struct aidl_decl *inner = aidl_embedded(field->type);

		if (!inner)
			continue;
		if (inner->progress == AIDL_STARTED)
			aidl_fail(
				run, field->place,
				"'%s' contains itself through '%s': use an array, or @nullable(heap=true)",
				inner->name, field->name);
		if (depth < AIDL_MAX_CHAIN)
			check_embedding(run, inner, depth + 1);
		if (depth + inner->depth >= AIDL_MAX_CHAIN)
			aidl_fail(run, field->place, "'%s' puts values more than %d deep",
				  field->name, AIDL_MAX_CHAIN);
		if (decl->depth <= inner->depth)
			decl->depth = inner->depth + 1;
	}
	decl->progress = AIDL_DONE;
}

void aidl_check(struct aidl_run *run, struct aidl_decl *decl)
{
	if (decl->kind == AIDL_INTERFACE) {
		aidl_for_each(method, decl->members)
			check_method(run, method);
		return;
	}
	if (decl->kind == AIDL_UNION && !decl->members)
		aidl_fail(run, decl->place, "the union '%s' has no members", decl->name);
	aidl_for_each(field, decl->members) {
		check_variable(run, field);
		if (decl->is_fixed_size && !has_fixed_size(field->type))
			aidl_fail(run, field->place,
				  "'%s' is @FixedSize, but its field '%s' is not", decl->name,
				  field->name);
	}
	check_embedding(run, decl, 0);
}
