// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>

#include "base/compat.h"
#include "core/context.h"
#include "core/handle.h"
#include "core/manager.h"
#include "core/thread.h"

static int check_candidate(const struct bindery_process *proc)
{
	struct bindery_context *context = proc->context;
	int err;

	lockdep_assert_held(&context->lock);

	if (context->manager)
		return -EBUSY;
	err = security_binder_set_context_mgr(proc->cred);
	if (err)
		return err;
	if (!uid_valid(context->manager_uid) || uid_eq(context->manager_uid, current_euid()))
		return 0;

	context->refused_uid = current_euid();
	pr_info_ratelimited("%d: uid %u may not manage %s, whose first manager had uid %u; root can lift that with 'binderctl forget-manager --device PATH'\n",
			    proc->pid, from_kuid(&init_user_ns, current_euid()),
			    context->printable_name, from_kuid(&init_user_ns, context->manager_uid));
	return -EPERM;
}

struct bindery_post bindery_manager_post(struct bindery_context *context)
{
	struct bindery_post post;

	mutex_lock(&context->lock);
	post = (struct bindery_post) { context->manager, context->manager_uid, context->refused_uid };
	mutex_unlock(&context->lock);
	return post;
}

u32 bindery_manager_serial(struct bindery_context *context)
{
	u32 serial;

	mutex_lock(&context->lock);
	serial = context->manager ? context->manager_serial : 0;
	mutex_unlock(&context->lock);
	return serial;
}

/* Opens the post to any uid again. A user namespace's root may do so in its own binderfs. */
int bindery_manager_forget_uid(struct bindery_context *context, const struct file *file)
{
	if (!ns_capable(context->mount_id ? file_inode(file)->i_sb->s_user_ns : &init_user_ns,
			CAP_SYS_ADMIN))
		return -EPERM;

	mutex_lock(&context->lock);
	context->manager_uid = INVALID_UID;
	context->refused_uid = INVALID_UID;
	mutex_unlock(&context->lock);
	return 0;
}

int bindery_manager_appoint(struct bindery_process *proc, const struct flat_binder_object *object)
{
	struct bindery_context *context = proc->context;
	int err;

	mutex_lock(&context->lock);
	err = check_candidate(proc);
	if (!err)
		err = bindery_reason_errno(bindery_node_appoint(proc, object, &context->manager));
	if (!err) {
		context->manager_serial = context->manager_serial + 1 ?: 1;
		context->manager_uid = current_euid();
		context->refused_uid = INVALID_UID;
	}
	mutex_unlock(&context->lock);
	return err;
}

/* Vacates the manager's post, if @proc holds it. */
void bindery_manager_resign(struct bindery_process *proc)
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

bool bindery_is_manager(const struct bindery_process *proc)
{
	struct bindery_context *context = proc->context;
	bool holds_post;

	mutex_lock(&context->lock);
	holds_post = context->manager && context->manager->owner == proc;
	mutex_unlock(&context->lock);
	return holds_post;
}

/* Return: the manager's node with a strong hold, or NULL. */
struct bindery_node *bindery_manager_get(struct bindery_context *context)
{
	struct bindery_node *node;

	mutex_lock(&context->lock);
	node = context->manager;
	if (node)
		bindery_node_get(node, BINDERY_STRONG);
	mutex_unlock(&context->lock);
	return node;
}

/* BC_INCREFS and BC_ACQUIRE of handle 0, which anyone but the manager itself may take. */
int bindery_manager_acquire(struct bindery_thread *thread, enum bindery_strength strength)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_node *manager = bindery_manager_get(proc->context);
	int err = -EINVAL;
	u32 number;

	if (!manager) {
		bindery_handle_acquire(proc, 0, strength);
		return 0;
	}
	if (manager->owner != proc) {
		enum bindery_reason reason;

		reason = bindery_handle_grant(proc, manager->owner,
					      (struct bindery_referent) { manager }, strength, NULL,
					      &number);
		err = reason ? bindery_thread_refuse(thread, reason) : 0;
	}
	bindery_node_put(manager, BINDERY_STRONG);
	return err;
}

/* Lets a manager see whether anyone else still uses a service. */
int bindery_manager_node_info(struct bindery_process *proc, struct binder_node_info_for_ref *info)
{
	struct bindery_referent referent;
	const struct hlist_node *holder;
	struct bindery_node *node;

	if (info->strong_count || info->weak_count || info->reserved1 || info->reserved2 ||
	    info->reserved3)
		return -EINVAL;
	if (!bindery_is_manager(proc))
		return -EPERM;
	if (bindery_handle_resolve(proc, info->handle, BINDERY_STRONG, &referent))
		return -EINVAL;
	node = referent.node;
	if (!node) {
		/* With its owner, the object lost count of the other holders. */
		info->strong_count = 1;
		return 0;
	}

	/* The ABI counts neither the hold just taken nor the weak holds of handles. */
	info->strong_count = atomic_read(&node->holds[BINDERY_STRONG]) - 1;
	mutex_lock(&node->owner->holders_lock);
	info->weak_count = atomic_read(&node->holds[BINDERY_WEAK]);
	hlist_for_each(holder, &node->holders)
		info->weak_count--;
	mutex_unlock(&node->owner->holders_lock);

	bindery_node_put(node, BINDERY_STRONG);
	return 0;
}
