// SPDX-License-Identifier: MIT
/* Which files use which, and the circles among them. */
#include <stdlib.h>
#include <string.h>

#include "plan.h"

/* Beyond this, headers that include each other might do so too deeply. */
#define MAX_SEPARATE_HEADERS 16

/* In one file. Each becomes several KiB of C. */
#define MAX_METHODS 30000

struct search {
	struct aidl_run *run;
	struct aidl_file *top;
	unsigned int count;
};

static void add_use(struct aidl_run *run, struct aidl_table *seen, const struct aidl_member *member)
{
	const struct aidl_type *type = member->type, *item = aidl_innermost(type);
	struct aidl_file *file = member->owner->file;
	bool is_passed = member->owner->kind == AIDL_INTERFACE && !type->fixed;
	struct c_use *use;

	if (item->kind == AIDL_FOREIGN && item->decl)
		aidl_fail(run, item->place,
			  "'%s' has no fields in AIDL, so C cannot know how to read or write it",
			  item->name);
	if (item->kind == AIDL_FOREIGN)
		aidl_fail(run, item->place, "'%s' is not available in C: use %s", item->name,
			  !strcmp(item->name, "CharSequence") ? "String" : "an array or a List<T>");
	if (!item->decl || item->decl->file == file)
		return;

	use = aidl_find(seen, item->decl->file->decls->full_name);
	if (!use) {
		use = aidl_new(run, struct c_use);
		*use = (struct c_use){ .next = file->c->uses, .file = item->decl->file };
		file->c->uses = use;
		aidl_add(run, seen, use->file->decls->full_name, use);
	}
	use->needs_definition |= item->kind == AIDL_ENUM || (aidl_embedded(type) && !is_passed);
}

static void find_uses(struct aidl_run *run, struct aidl_file *file)
{
	struct aidl_table seen = { 0 };
	size_t methods = 0;

	aidl_for_each(decl, file->decls) {
		if (decl->kind == AIDL_FOREIGN)
			aidl_fail(run, decl->place,
				  "'%s' has no fields in AIDL, so there is nothing to generate",
				  decl->name);
		if (decl->enforced.line)
			aidl_fail(
				run, decl->enforced,
				"C cannot check @EnforcePermission: check in '%s' itself, and say @PermissionManuallyEnforced",
				decl->name);
		decl->c = aidl_new(run, struct c_type);
		aidl_for_each(member, decl->members) {
			if (decl->kind == AIDL_INTERFACE && ++methods > MAX_METHODS)
				aidl_fail(run, member->place,
					  "with '%s', the file has more than %d methods",
					  member->name, MAX_METHODS);
			add_use(run, &seen, member);
			aidl_for_each(parameter, member->parameters)
				add_use(run, &seen, parameter);
		}
	}
}

static int compare_files(const void *one, const void *other)
{
	return strcmp((*(struct aidl_file *const *)one)->decls->full_name,
		      (*(struct aidl_file *const *)other)->decls->full_name);
}

static void finish_circle(struct aidl_run *run, struct c_circle *circle)
{
	const struct aidl_decl *first;

	qsort((void *)circle->files, circle->count, sizeof(*circle->files), compare_files);
	circle->shares_header = circle->count > MAX_SEPARATE_HEADERS;
	for (size_t i = 0; i < circle->count; i++) {
		aidl_for_each(use, circle->files[i]->c->uses) {
			const struct c_circle *used = use->file->c->circle;

			if (used == circle)
				circle->shares_header |= use->needs_definition;
			else if (circle->height < used->height)
				circle->height = used->height;
		}
		c_measure(run, circle->files[i]);
		c_name_locals(run, circle->files[i]);
	}
	first = circle->files[0]->decls;
	circle->height += circle->shares_header ? 2 : circle->count;
	if (circle->height > C_MAX_INCLUDES)
		aidl_fail(run, first->place, "'%s' uses other files more than %d deep", first->name,
			  C_MAX_INCLUDES);
}

/* Tarjan's algorithm, which finishes a circle only after all those that it uses. */
static void visit(struct search *search, struct aidl_file *file)
{
	struct c_file *plan = aidl_new(search->run, struct c_file);
	struct c_circle *circle;

	file->c = plan;
	plan->order = plan->lowest = ++search->count;
	plan->below = search->top;
	search->top = file;
	find_uses(search->run, file);
	c_name_globals(search->run, file);

	aidl_for_each(use, plan->uses) {
		if (!use->file->c)
			visit(search, use->file);
		if (!use->file->c->circle && use->file->c->lowest < plan->lowest)
			plan->lowest = use->file->c->lowest;
	}
	if (plan->lowest != plan->order)
		return;

	circle = aidl_new(search->run, struct c_circle);
	for (const struct aidl_file *each = search->top; each != plan->below; each = each->c->below)
		circle->count++;
	circle->files = aidl_allocate(search->run, circle->count * sizeof(*circle->files));
	for (size_t i = 0; i < circle->count; i++, search->top = search->top->c->below) {
		circle->files[i] = search->top;
		search->top->c->circle = circle;
	}
	finish_circle(search->run, circle);
}

void c_plan(struct aidl_run *run, struct aidl_file *file)
{
	if (!file->c)
		visit(&(struct search){ .run = run }, file);
}
