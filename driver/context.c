// SPDX-License-Identifier: GPL-2.0
#include <linux/string_helpers.h>

#include "compat.h"
#include "context.h"
#include "failure.h"
#include "memory.h"
#include "node.h"
#include "process.h"

static int escape(const char *name, char *output, size_t size)
{
	return string_escape_str(name, output, size, ESCAPE_HEX | ESCAPE_NAP | ESCAPE_APPEND,
				 " \\");
}

struct bindery_context *bindery_context_create(const char *name)
{
	size_t name_size = strlen(name) + 1, printable_size = escape(name, NULL, 0) + 1;
	struct bindery_context *context;

	context = kzalloc(struct_size(context, name, name_size + printable_size), BINDERY_GFP);
	if (!context)
		return NULL;
	kref_init(&context->ref);
	mutex_init(&context->lock);
	context->manager_uid = INVALID_UID;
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

static int check_candidate(const struct bindery_process *proc)
{
	const struct bindery_context *context = proc->context;
	int err;

	lockdep_assert_held(&context->lock);

	if (context->manager)
		return -EBUSY;
	err = security_binder_set_context_mgr(proc->cred);
	if (err)
		return err;
	if (uid_valid(context->manager_uid) && !uid_eq(context->manager_uid, current_euid()))
		return -EPERM;
	return 0;
}

int bindery_context_set_manager(struct bindery_process *proc,
				const struct flat_binder_object *object)
{
	struct bindery_context *context = proc->context;
	int err;

	mutex_lock(&context->lock);
	err = check_candidate(proc);
	if (!err)
		err = bindery_reason_errno(bindery_node_appoint(proc, object, &context->manager));
	if (!err)
		context->manager_uid = current_euid();
	mutex_unlock(&context->lock);
	return err;
}

/* Vacates the manager's post, if @proc holds it. */
void bindery_context_resign(struct bindery_process *proc)
{
	struct bindery_context *context = proc->context;

	mutex_lock(&context->lock);
	if (context->manager && context->manager->owner == proc) {
		WRITE_ONCE(context->manager->is_manager, false);
		bindery_node_put(context->manager, BINDERY_STRONG);
		bindery_node_put(context->manager, BINDERY_WEAK);
		context->manager = NULL;
	}
	mutex_unlock(&context->lock);
}

bool bindery_context_is_manager(const struct bindery_process *proc)
{
	struct bindery_context *context = proc->context;
	bool is_manager;

	mutex_lock(&context->lock);
	is_manager = context->manager && context->manager->owner == proc;
	mutex_unlock(&context->lock);
	return is_manager;
}

/* Return: the manager's node with a strong hold, or NULL. */
struct bindery_node *bindery_context_get_manager(struct bindery_context *context)
{
	struct bindery_node *node;

	mutex_lock(&context->lock);
	node = context->manager;
	if (node)
		bindery_node_get(node, BINDERY_STRONG);
	mutex_unlock(&context->lock);
	return node;
}
