// SPDX-License-Identifier: GPL-2.0
#include "context.h"
#include "handle.h"
#include "limits.h"
#include "memory.h"
#include "process.h"
#include "thread.h"

static struct bindery_handle *handle_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_handle, by_node);
}

static int compare_node(const void *node, const struct rb_node *entry)
{
	const void *other = handle_of(entry)->node;

	return node < other ? -1 : node > other;
}

static bool node_less(struct rb_node *a, const struct rb_node *b)
{
	return handle_of(a)->node < handle_of(b)->node;
}

/* The node already has a hold that is at least as strong. */
static void add_use(struct bindery_handle *handle, enum bindery_strength strength)
{
	lockdep_assert_held(&handle->proc->lock);

	if (strength == BINDERY_STRONG && !handle->uses[strength])
		bindery_node_get(handle->node, BINDERY_STRONG);
	/* A count that wrapped would take a second hold and never drop it. */
	if (handle->uses[strength] < U32_MAX)
		handle->uses[strength]++;
}

/* Gives a hold on the node behind a handle. A weak handle is never promoted. */
enum bindery_reason bindery_handle_resolve(struct bindery_process *proc, u32 number,
					   enum bindery_strength strength,
					   struct bindery_node **node)
{
	enum bindery_reason reason = BINDERY_REASON_NONE;
	const struct bindery_handle *handle;

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, number);
	if (!handle) {
		reason = BINDERY_REASON_BAD_HANDLE;
	} else if (strength == BINDERY_STRONG && !handle->uses[BINDERY_STRONG]) {
		reason = BINDERY_REASON_WEAK_HANDLE;
	} else {
		*node = handle->node;
		bindery_node_get(*node, strength);
	}
	spin_unlock(&proc->lock);
	return reason;
}

/* Return: a handle that its node knows of, but @proc does not yet. */
static struct bindery_handle *handle_create(struct bindery_process *proc,
					    struct bindery_node *node, struct mem_cgroup *payer)
{
	struct bindery_handle *handle = bindery_alloc(BINDERY_HANDLE, payer);

	if (!handle)
		return NULL;
	handle->proc = proc;
	handle->node = node;
	bindery_node_get(node, BINDERY_WEAK);
	mutex_lock(&node->owner->holders_lock);
	hlist_add_head(&handle->holder, &node->holders);
	mutex_unlock(&node->owner->holders_lock);
	return handle;
}

static void handle_free(struct bindery_handle *handle)
{
	struct bindery_node *node = handle->node;

	mutex_lock(&node->owner->holders_lock);
	hlist_del(&handle->holder);
	mutex_unlock(&node->owner->holders_lock);
	bindery_node_put(node, BINDERY_WEAK);
	bindery_free(BINDERY_HANDLE, handle);
}

/* Drops the lock for whatever it has to allocate, and then starts again. */
static enum bindery_reason find_or_add(struct bindery_process *proc, struct bindery_node *node,
				       struct mem_cgroup *payer, struct bindery_handle **fresh,
				       struct bindery_handle **found)
	__must_hold(&proc->lock)
{
	for (;;) {
		if (proc->dead)
			return BINDERY_REASON_PEER_DEAD;
		*found = handle_of(rb_find(node, &proc->handles_by_node, compare_node));
		if (*found)
			return BINDERY_REASON_NONE;
		if (proc->handle_count >= READ_ONCE(bindery_limits.handles))
			return BINDERY_REASON_HANDLE_LIMIT;

		if (!*fresh) {
			spin_unlock(&proc->lock);
			*fresh = handle_create(proc, node, payer);
			spin_lock(&proc->lock);
			if (!*fresh)
				return BINDERY_REASON_NO_MEMORY;
		} else if (bindery_table_insert(&proc->handles, *fresh,
						READ_ONCE(node->is_manager))) {
			break;
		} else if (!bindery_table_grow(proc, payer)) {
			return BINDERY_REASON_NO_MEMORY;
		}
	}
	swap(*found, *fresh);
	rb_add(&(*found)->by_node, &proc->handles_by_node, node_less);
	proc->handle_count++;
	return BINDERY_REASON_NONE;
}

/* Adds one use to @proc's handle for a node that the caller holds and @proc does not own. */
enum bindery_reason bindery_handle_grant(struct bindery_process *proc, struct bindery_node *node,
					 enum bindery_strength strength, struct mem_cgroup *payer,
					 u32 *number)
{
	struct bindery_handle *handle, *unused = NULL;
	enum bindery_reason reason;

	spin_lock(&proc->lock);
	reason = find_or_add(proc, node, payer, &unused, &handle);
	if (!reason) {
		add_use(handle, strength);
		*number = handle->number;
	}
	spin_unlock(&proc->lock);
	if (unused)
		handle_free(unused);
	return reason;
}

/* Anyone but the manager itself may take a handle to the manager. */
static int acquire_manager(struct bindery_thread *thread, struct bindery_node *manager,
			   enum bindery_strength strength)
{
	enum bindery_reason reason;
	u32 number;

	if (manager->owner == thread->proc)
		return -EINVAL;
	reason = bindery_handle_grant(thread->proc, manager, strength, NULL, &number);
	return reason ? bindery_refuse(thread, reason) : 0;
}

/* BC_INCREFS and BC_ACQUIRE. By the ABI, a bad handle is ignored. */
int bindery_handle_acquire(struct bindery_thread *thread, u32 number,
			   enum bindery_strength strength)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_node *manager = number ? NULL : bindery_context_get_manager(proc->context);
	struct bindery_handle *handle;

	if (manager) {
		int err = acquire_manager(thread, manager, strength);

		bindery_node_put(manager, BINDERY_STRONG);
		return err;
	}

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, number);
	if (handle && (strength == BINDERY_WEAK || handle->uses[BINDERY_STRONG]))
		add_use(handle, strength);
	spin_unlock(&proc->lock);
	return 0;
}

static void unlink(struct bindery_handle *handle)
{
	struct bindery_process *proc = handle->proc;

	lockdep_assert_held(&proc->lock);

	bindery_table_remove(&proc->handles, handle->number);
	rb_erase(&handle->by_node, &proc->handles_by_node);
	proc->handle_count--;
	bindery_watches_cancel(handle);
}

/* BC_DECREFS and BC_RELEASE, and the freeing of a buffer. One too many is ignored. */
void bindery_handle_release(struct bindery_process *proc, u32 number,
			    enum bindery_strength strength)
{
	struct bindery_handle *handle, *unused = NULL;
	struct bindery_node *weakened = NULL;

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, number);
	if (handle && handle->uses[strength] && !--handle->uses[strength]) {
		if (strength == BINDERY_STRONG)
			weakened = handle->node;
		if (!handle->uses[!strength]) {
			unlink(handle);
			unused = handle;
		}
	}
	spin_unlock(&proc->lock);

	/* The strong hold goes last, so that the owner hears of both losses at once. */
	if (unused)
		handle_free(unused);
	if (weakened)
		bindery_node_put(weakened, BINDERY_STRONG);
}

/* Lets a manager see whether anyone else still uses a service. */
int bindery_handle_node_info(struct bindery_process *proc, struct binder_node_info_for_ref *info)
{
	const struct hlist_node *holder;
	struct bindery_node *node;

	if (info->strong_count || info->weak_count || info->reserved1 || info->reserved2 ||
	    info->reserved3)
		return -EINVAL;
	if (!bindery_context_is_manager(proc))
		return -EPERM;
	if (bindery_handle_resolve(proc, info->handle, BINDERY_STRONG, &node))
		return -EINVAL;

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

void bindery_handles_release(struct bindery_process *proc)
{
	struct bindery_handle *handle;
	u32 number = 0;

	spin_lock(&proc->lock);
	while ((handle = bindery_table_next(&proc->handles, &number))) {
		struct bindery_node *weakened = handle->uses[BINDERY_STRONG] ? handle->node : NULL;

		unlink(handle);
		spin_unlock(&proc->lock);

		handle_free(handle);
		if (weakened)
			bindery_node_put(weakened, BINDERY_STRONG);
		cond_resched();
		spin_lock(&proc->lock);
	}
	spin_unlock(&proc->lock);
	bindery_table_destroy(proc);
}
