// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/limits.h"
#include "core/node.h"
#include "core/thread.h"

static atomic64_t last_node_id;

static struct bindery_node *node_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_node, entry);
}

static int compare_ptr(const void *key, const struct rb_node *entry)
{
	binder_uintptr_t ptr = *(const binder_uintptr_t *)key;

	return ptr < node_of(entry)->ptr ? -1 : ptr > node_of(entry)->ptr;
}

static bool ptr_less(struct rb_node *a, const struct rb_node *b)
{
	return node_of(a)->ptr < node_of(b)->ptr;
}

static struct bindery_node *find(struct bindery_process *proc, binder_uintptr_t ptr)
{
	lockdep_assert_held(&proc->lock);

	return node_of(rb_find(&ptr, &proc->nodes, compare_ptr));
}

/* A strong hold implies a weak one. */
static bool is_held(const struct bindery_node *node, enum bindery_strength strength)
{
	return atomic_read(&node->holds[BINDERY_STRONG]) || atomic_read(&node->holds[strength]);
}

static bool has_news(const struct bindery_node *node)
{
	return is_held(node, BINDERY_STRONG) != node->told[BINDERY_STRONG] ||
	       is_held(node, BINDERY_WEAK) != node->told[BINDERY_WEAK];
}

static void set_unconfirmed(struct bindery_node *node, enum bindery_strength strength, bool value)
{
	if (!node->unconfirmed[!strength])
		node->owner->unconfirmed_nodes += value ? 1 : -1;
	node->unconfirmed[strength] = value;
}

/* Acts on a count that reached zero. The caller has its own reference to the owner. */
static void settle(struct bindery_node *node)
{
	struct bindery_process *owner = node->owner;

	lockdep_assert_held(&owner->lock);

	if (!is_held(node, BINDERY_WEAK) && (owner->dead || !node->told[BINDERY_WEAK])) {
		list_del(&node->work.entry);
		rb_erase(&node->entry, &owner->nodes);
		owner->node_count--;
		bindery_free(BINDERY_NODE, node);
		bindery_process_put(owner);
	} else if (!owner->dead && has_news(node) && list_empty(&node->work.entry)) {
		bindery_queue_to_process(owner, &node->work, BINDERY_WAKE);
	}
}

void bindery_node_put(struct bindery_node *node, enum bindery_strength strength)
{
	struct bindery_process *owner = node->owner;

	if (likely(atomic_add_unless(&node->holds[strength], -1, 1)))
		return;

	bindery_process_get(owner);
	spin_lock(&owner->lock);
	if (atomic_dec_and_test(&node->holds[strength]))
		settle(node);
	spin_unlock(&owner->lock);
	bindery_process_put(owner);
}

/*
 * Spends *@fresh if it needs a new node, to which the caller must add a hold before it unlocks.
 * Leaves *@found NULL if it needs memory first.
 */
static enum bindery_reason find_or_add_node(struct bindery_process *proc,
					    const struct flat_binder_object *object,
					    struct bindery_node **fresh, struct bindery_node **found)
{
	struct bindery_node *node = *fresh;
	u64 id;

	*found = find(proc, object->binder);
	if (*found || !node)
		return BINDERY_REASON_NONE;
	/* What others hold is limited by their handles, and what nobody holds only waits to be read. */
	if (proc->unconfirmed_nodes >= READ_ONCE(bindery_limits.nodes))
		return BINDERY_REASON_NODE_LIMIT;

	node->owner = bindery_process_get(proc);
	node->ptr = object->binder;
	node->cookie = object->cookie;
	id = atomic64_inc_return(&last_node_id);
	node->id = lower_32_bits(id);
	node->era = upper_32_bits(id);
	node->flags = object->flags;
	bindery_work_init(&node->work, BINDERY_WORK_NODE);
	INIT_LIST_HEAD(&node->oneway_queue);
	rb_add(&node->entry, &proc->nodes, ptr_less);
	proc->node_count++;
	swap(*found, *fresh);
	return BINDERY_REASON_NONE;
}

static enum bindery_reason hold_for_sender(struct bindery_node *node, struct bindery_thread *thread,
					   const struct flat_binder_object *object,
					   enum bindery_strength strength)
{
	bool is_first_strong = strength == BINDERY_STRONG && !is_held(node, strength);

	if (node->cookie != object->cookie)
		return BINDERY_REASON_COOKIE_MISMATCH;
	bindery_node_get(node, strength);
	/*
	 * The sender keeps the object alive only until its transaction
	 * completes, so this very thread has to hear of the hold first,
	 * unless an earlier sender is still waiting to. That one may have ended,
	 * but this one can stand in only if it holds the object as strongly.
	 */
	if (!node->told[strength] &&
	    (is_first_strong || list_empty(&node->work.entry) ||
	     ((strength == BINDERY_STRONG || !is_held(node, BINDERY_STRONG)) &&
	      (node->is_orphaned || bindery_any_thread_is_ending(node->owner))))) {
		node->is_orphaned = false;
		list_del(&node->work.entry);
		bindery_queue_to_thread(thread, &node->work, BINDERY_WAKE_LATER);
	}
	return BINDERY_REASON_NONE;
}

/* A manager keeps its object alive without being told. */
static void hold_for_manager(struct bindery_node *node)
{
	for (int strength = 0; strength < BINDERY_STRENGTHS; strength++) {
		bindery_node_get(node, strength);
		node->told[strength] = true;
	}
	WRITE_ONCE(node->is_manager, true);
}

/* Without a @sender, the object is to be the manager. */
static __always_inline enum bindery_reason
hold_object(struct bindery_process *proc, struct bindery_thread *sender,
	    const struct flat_binder_object *object, enum bindery_strength strength,
	    struct bindery_node **held)
{
	struct bindery_node *node, *fresh = NULL;
	enum bindery_reason reason;

	for (;;) {
		spin_lock(&proc->lock);
		reason = find_or_add_node(proc, object, &fresh, &node);
		if (node && sender)
			reason = hold_for_sender(node, sender, object, strength);
		else if (node)
			hold_for_manager(node);
		spin_unlock(&proc->lock);
		if (node || reason)
			break;

		fresh = bindery_alloc(BINDERY_NODE, NULL);
		if (!fresh)
			return BINDERY_REASON_NO_MEMORY;
	}
	if (fresh)
		bindery_free(BINDERY_NODE, fresh);
	if (!reason)
		*held = node;
	return reason;
}

/* Gives a hold on the node for an object that @thread is sending. */
enum bindery_reason bindery_node_publish(struct bindery_thread *thread,
					 const struct flat_binder_object *object,
					 enum bindery_strength strength,
					 struct bindery_node **published)
{
	return hold_object(thread->proc, thread, object, strength, published);
}

/* Gives both holds on a manager's node. */
enum bindery_reason bindery_node_appoint(struct bindery_process *proc,
					 const struct flat_binder_object *object,
					 struct bindery_node **appointed)
{
	return hold_object(proc, NULL, object, BINDERY_STRONG, appointed);
}

/* What has changed since the owner was last told, which it now must be. May free @node. */
struct bindery_node_news bindery_node_take_news(struct bindery_node *node)
{
	struct bindery_node_news news = { .object = { node->ptr, node->cookie } };

	lockdep_assert_held(&node->owner->lock);

	node->is_orphaned = false;
	for (int strength = BINDERY_WEAK; strength <= BINDERY_STRONG; strength++) {
		bool held = is_held(node, strength);

		if (held == node->told[strength])
			continue;
		node->told[strength] = held;
		news.gained[strength] = held;
		news.lost[strength] = !held;
		if (held) {
			/* Or another thread could act on the loss before this one on the gain. */
			bindery_node_get(node, strength);
			set_unconfirmed(node, strength, true);
		}
	}
	settle(node);
	return news;
}

/* BC_INCREFS_DONE and BC_ACQUIRE_DONE. One that answers nothing is ignored. */
void bindery_node_confirm(struct bindery_process *proc, const struct binder_ptr_cookie *object,
			  enum bindery_strength strength)
{
	struct bindery_node *node;

	spin_lock(&proc->lock);
	node = find(proc, object->ptr);
	if (node && node->cookie == object->cookie && node->unconfirmed[strength]) {
		set_unconfirmed(node, strength, false);
		if (atomic_dec_and_test(&node->holds[strength]))
			settle(node);
	}
	spin_unlock(&proc->lock);
}

/* Moves a weak hold from @node to the one after it, or from NULL to the first. */
struct bindery_node *bindery_node_next(struct bindery_process *proc, struct bindery_node *node)
{
	struct bindery_node *next;

	cond_resched();
	spin_lock(&proc->lock);
	next = node_of(node ? rb_next(&node->entry) : rb_first(&proc->nodes));
	if (next)
		bindery_node_get(next, BINDERY_WEAK);
	if (node && atomic_dec_and_test(&node->holds[BINDERY_WEAK]))
		settle(node);
	spin_unlock(&proc->lock);
	return next;
}

static int compare_above(const void *key, const struct rb_node *entry)
{
	return node_of(entry)->ptr <= *(const binder_uintptr_t *)key;
}

void bindery_node_debug_info(struct bindery_process *proc, struct binder_node_debug_info *info)
{
	const struct bindery_node *node;

	spin_lock(&proc->lock);
	node = node_of(rb_find_first(&info->ptr, &proc->nodes, compare_above));
	memset(info, 0, sizeof(*info));
	if (node) {
		info->ptr = node->ptr;
		info->cookie = node->cookie;
		info->has_strong_ref = node->told[BINDERY_STRONG];
		info->has_weak_ref = node->told[BINDERY_WEAK];
	}
	spin_unlock(&proc->lock);
}
