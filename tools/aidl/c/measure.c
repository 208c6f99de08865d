// SPDX-License-Identifier: MIT
/* How much memory a value takes, and whether its defaults need any more. */
#include "plan.h"

static void measure_decl(struct aidl_run *run, struct aidl_decl *decl);

static size_t checked(struct aidl_run *run, const struct aidl_member *member, uint64_t size)
{
	if (size > C_MAX_VALUE_SIZE)
		aidl_fail(run, member->place, "with '%s', a value would take more than %d MiB",
			  member->name, C_MAX_VALUE_SIZE >> 20);
	return size;
}

/* Counts a nullable fixed array as if it were in place, since it is allocated whole. */
static size_t size_of(struct aidl_run *run, const struct aidl_member *member,
		      const struct aidl_type *type)
{
	static const uint8_t sizes[AIDL_ARRAY + 1] = {
		[AIDL_BOOLEAN] = 1, [AIDL_BYTE] = 1, [AIDL_CHAR] = 2,	[AIDL_INT] = 4,
		[AIDL_FLOAT] = 4,   [AIDL_FD] = 4,   [AIDL_ARRAY] = 16, [AIDL_HOLDER] = 24,
	};

	if (type->fixed)
		return checked(run, member,
			       (uint64_t)(type->length ?: 1) * size_of(run, member, type->item));
	if (!aidl_is_structured(type) || type->is_nullable)
		return sizes[aidl_wire_kind(type)] ?: 8;
	measure_decl(run, type->decl);
	return type->decl->c->size;
}

static size_t padded_size_of(struct aidl_run *run, const struct aidl_member *member)
{
	return (size_of(run, member, member->type) + 7) & ~(size_t)7;
}

static void note_default(struct c_type *plan, const struct aidl_member *field)
{
	const struct aidl_type *type = field->type;
	const struct aidl_decl *inner = aidl_embedded(type);

	while (type->fixed && !type->is_nullable)
		type = type->item;
	plan->has_costly_default |=
		inner ? inner->c->has_costly_default : field->expression && !aidl_is_scalar(type);
	plan->needs_completing |= plan->has_costly_default ||
				  (inner && inner->c->needs_completing) ||
				  (type->kind == AIDL_STRING && !type->is_nullable);
}

static void measure_decl(struct aidl_run *run, struct aidl_decl *decl)
{
	size_t size = 0;

	if (decl->c->size)
		return;
	aidl_for_each(field, decl->members) {
		size_t more = padded_size_of(run, field);

		if (decl->kind == AIDL_PARCELABLE)
			size = checked(run, field, size + more);
		else if (size < more)
			size = more;
		if (decl->kind == AIDL_PARCELABLE || field == decl->members)
			note_default(decl->c, field);
	}
	decl->c->size = decl->kind == AIDL_UNION || !size ? size + 8 : size;
}

/* A stub has all of a method's values on its stack. */
static void measure_method(struct aidl_run *run, const struct aidl_member *method)
{
	size_t size = padded_size_of(run, method);

	aidl_for_each(parameter, method->parameters)
		size = checked(run, parameter, size + padded_size_of(run, parameter));
}

void c_measure(struct aidl_run *run, struct aidl_file *file)
{
	aidl_for_each(decl, file->decls) {
		if (decl->kind != AIDL_INTERFACE) {
			measure_decl(run, decl);
			continue;
		}
		aidl_for_each(method, decl->members)
			measure_method(run, method);
	}
}
