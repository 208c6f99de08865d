// SPDX-License-Identifier: GPL-2.0
#include <linux/slab.h>

#include "base/alloc.h"
#include "core/context.h"

/* Return: the length of the result, which is written only if there is an @output. */
static size_t escape(const char *name, char *output, size_t size)
{
	size_t length = 0;

	for (const u8 *c = name; *c; c++)
		length += snprintf(output ? output + length : NULL, output ? size - length : 0,
				   *c > ' ' && *c <= '~' && *c != '\\' ? "%c" : "\\x%02x", *c);
	return length;
}

struct bindery_context *bindery_context_create(const char *name, u64 mount_id)
{
	size_t name_size = strlen(name) + 1, printable_size = escape(name, NULL, 0) + 1;
	struct bindery_context *context;

	context = kzalloc(struct_size(context, name, name_size + printable_size), BINDERY_GFP);
	if (!context)
		return NULL;
	kref_init(&context->ref);
	mutex_init(&context->lock);
	context->manager_uid = INVALID_UID;
	context->refused_uid = INVALID_UID;
	context->mount_id = mount_id;
	memcpy(context->name, name, name_size);
	escape(name, context->name + name_size, printable_size);
	context->printable_name = context->name + name_size;
	strscpy(context->short_name, context->printable_name, sizeof(context->short_name));
	return context;
}

static void context_free(struct kref *ref)
{
	kfree(container_of(ref, struct bindery_context, ref));
}

void bindery_context_put(struct bindery_context *context)
{
	kref_put(&context->ref, context_free);
}
