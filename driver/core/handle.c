// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/handle.h"
#include "core/limits.h"
#include "core/process.h"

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

/* Spends *@fresh if it needs a new handle. Leaves *@found NULL if it needs memory first. */
static enum bindery_reason find_or_add(struct bindery_process *proc, struct bindery_node *node,
				       struct bindery_handle **fresh, struct bindery_handle **found)
{
	lockdep_assert_held(&proc->lock);

	if (proc->dead)
		return BINDERY_REASON_PEER_DEAD;
	*found = handle_of(rb_find(node, &proc->handles_by_node, compare_node));
	if (*found)
		return BINDERY_REASON_NONE;
	if (proc->handle_count >= READ_ONCE(bindery_limits.handles))
		return BINDERY_REASON_HANDLE_LIMIT;

	if (*fresh && bindery_table_insert(&proc->handles, *fresh, READ_ONCE(node->is_manager),
					   &(*fresh)->number)) {
		swap(*found, *fresh);
		rb_add(&(*found)->by_node, &proc->handles_by_node, node_less);
		proc->handle_count++;
	}
	return BINDERY_REASON_NONE;
}

static bool grow_table(struct bindery_process *proc, u32 full_capacity, struct mem_cgroup *payer)
{
	struct bindery_table larger;

	if (!bindery_table_alloc(&larger, full_capacity, payer))
		return false;
	spin_lock(&proc->lock);
	if (!proc->dead)
		bindery_table_move_into(&proc->handles, &larger);
	spin_unlock(&proc->lock);
	bindery_table_free(&larger);
	return true;
}

/* Adds one use to @proc's handle for a node that the caller holds and @proc does not own. */
enum bindery_reason bindery_handle_grant(struct bindery_process *proc, struct bindery_node *node,
					 enum bindery_strength strength, struct mem_cgroup *payer,
					 u32 *number)
{
	struct bindery_handle *handle = NULL, *fresh = NULL;
	enum bindery_reason reason;
	bool has_memory;
	u32 capacity;

	do {
		spin_lock(&proc->lock);
		reason = find_or_add(proc, node, &fresh, &handle);
		if (handle) {
			add_use(handle, strength);
			*number = handle->number;
		}
		capacity = proc->handles.capacity;
		spin_unlock(&proc->lock);
		if (handle || reason)
			break;

		if (fresh) {
			has_memory = grow_table(proc, capacity, payer);
		} else {
			fresh = handle_create(proc, node, payer);
			has_memory = fresh;
		}
		reason = BINDERY_REASON_NO_MEMORY;
	} while (has_memory);

	if (fresh)
		handle_free(fresh);
	return reason;
}

/* BC_INCREFS and BC_ACQUIRE. By the ABI, a bad handle is ignored. */
void bindery_handle_acquire(struct bindery_process *proc, u32 number,
			    enum bindery_strength strength)
{
	struct bindery_handle *handle;

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, number);
	if (handle && (strength == BINDERY_WEAK || handle->uses[BINDERY_STRONG]))
		add_use(handle, strength);
	spin_unlock(&proc->lock);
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

void bindery_handles_release(struct bindery_process *proc)
{
	struct bindery_table emptied = {};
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
	swap(proc->handles, emptied);
	spin_unlock(&proc->lock);
	bindery_table_free(&emptied);
}
