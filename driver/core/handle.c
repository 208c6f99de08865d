// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/handle.h"
#include "core/limits.h"

static struct bindery_handle *handle_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_handle, by_node);
}

/* The node already has a hold that is at least as strong, or its owner is dead. */
static void add_use(struct bindery_handle *handle, enum bindery_strength strength)
{
	lockdep_assert_held(&handle->proc->lock);

	if (strength == BINDERY_STRONG && !handle->uses[strength] && handle->node)
		bindery_node_get(handle->node, BINDERY_STRONG);
	/* A count that wrapped would take a second hold and never drop it. */
	if (handle->uses[strength] < U32_MAX)
		handle->uses[strength]++;
}

/* A weak handle is never promoted. */
enum bindery_reason bindery_handle_resolve(struct bindery_process *proc, u32 number,
					   enum bindery_strength strength,
					   struct bindery_referent *referent)
{
	enum bindery_reason reason = BINDERY_REASON_NONE;
	const struct bindery_handle *handle;

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, number);
	if (!handle) {
		reason = BINDERY_REASON_BAD_HANDLE;
	} else if (strength == BINDERY_STRONG && !handle->uses[BINDERY_STRONG]) {
		reason = BINDERY_REASON_WEAK_HANDLE;
	} else if (likely(handle->node)) {
		referent->node = handle->node;
		bindery_node_get(handle->node, strength);
	} else {
		*referent = (struct bindery_referent) {
			NULL, handle->node_id, handle->era, handle->holding->owner.value,
			handle->holding->owner_pid
		};
	}
	spin_unlock(&proc->lock);
	return reason;
}

static struct bindery_referent referent_of(struct bindery_node *node)
{
	const struct bindery_process *owner = node->owner;

	return (struct bindery_referent) { node, node->id, node->era, owner->serial, owner->pid };
}

/* Return: a handle that its node, if it has one, knows of, but @proc does not yet. */
static struct bindery_handle *handle_create(struct bindery_process *proc,
					    const struct bindery_referent *referent,
					    const struct bindery_payer *payer)
{
	struct bindery_handle *handle = bindery_alloc(BINDERY_HANDLE, payer);
	struct bindery_node *node = referent->node;

	if (!handle)
		return NULL;
	handle->proc = proc;
	handle->node_id = referent->id;
	if (!node) {
		handle->era = referent->era;
		return handle;
	}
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

	if (node) {
		mutex_lock(&node->owner->holders_lock);
		hlist_del(&handle->holder);
		mutex_unlock(&node->owner->holders_lock);
		bindery_node_put(node, BINDERY_WEAK);
	}
	bindery_free(BINDERY_HANDLE, handle);
}

/* One grant, and the memory that it has gathered so far. */
struct grant {
	struct bindery_process *proc;
	bool is_from_owner;
	const struct bindery_payer *payer;
	struct bindery_referent referent;
	struct bindery_handle *fresh;
	struct bindery_handle *found;
	u32 capacity;
	enum { NEEDS_HANDLE, NEEDS_DEAD_HANDLE, NEEDS_HOLDING, NEEDS_TABLE } need;
};

/* Return: the link to the handle for @referent, or the empty one under *@parent where it belongs. */
static struct rb_node **find_link(struct bindery_process *proc,
				  const struct bindery_referent *referent, struct rb_node **parent)
{
	struct rb_node **link = &proc->handles_by_node.rb_node;

	for (*parent = NULL; *link;) {
		const struct bindery_handle *handle = handle_of(*link);
		u32 wanted = referent->id, here = handle->node_id;

		if (unlikely(wanted == here)) {
			wanted = referent->era;
			here = handle->node ? handle->node->era : handle->era;
			if (wanted == here)
				break;
		}
		*parent = *link;
		link = wanted < here ? &(*link)->rb_left : &(*link)->rb_right;
	}
	return link;
}

static enum bindery_reason check_limits(const struct bindery_holding *holding, bool is_from_owner)
{
	if (is_from_owner && (holding ? holding->from_owner : 0) >= READ_ONCE(bindery_limits.nodes))
		return BINDERY_REASON_NODE_LIMIT;
	if ((holding ? holding->handles : 0) >= READ_ONCE(bindery_limits.handles))
		return BINDERY_REASON_HANDLE_LIMIT;
	return BINDERY_REASON_NONE;
}

/* Sets @grant->found, or fails, or says what it needs. */
static __always_inline enum bindery_reason find_or_add(struct grant *grant)
{
	const struct bindery_node *node = grant->referent.node;
	struct bindery_process *proc = grant->proc;
	struct bindery_handle *handle = grant->fresh;
	struct rb_node *parent, **link;
	struct bindery_holding *holding;
	enum bindery_reason reason;
	u32 number;

	lockdep_assert_held(&proc->lock);

	if (proc->dead)
		return BINDERY_REASON_PEER_DEAD;
	link = find_link(proc, &grant->referent, &parent);
	grant->found = handle_of(*link);
	if (grant->found)
		return BINDERY_REASON_NONE;
	holding = bindery_key_owner(bindery_key_find(&proc->holdings, grant->referent.owner),
				    typeof(*holding), owner);
	reason = check_limits(holding, grant->is_from_owner);
	if (reason)
		return reason;

	/* The owner dies first and then comes to each holder's lock, so it cannot miss this handle. */
	if (node && READ_ONCE(node->owner->dead)) {
		grant->need = NEEDS_DEAD_HANDLE;
	} else if (!handle) {
		grant->need = NEEDS_HANDLE;
	} else if (!holding && !proc->spare_holding) {
		grant->need = NEEDS_HOLDING;
	} else if (!bindery_table_insert(&proc->handles, handle, node && READ_ONCE(node->is_manager),
					 &number)) {
		grant->need = NEEDS_TABLE;
		grant->capacity = bindery_table_larger(&proc->handles);
	} else {
		if (!holding) {
			holding = proc->spare_holding;
			bindery_key_remove(&proc->holdings, &holding->owner);
			holding->owner.value = grant->referent.owner;
			holding->owner_pid = grant->referent.owner_pid;
			bindery_key_add(&proc->holdings, &holding->owner);
		}
		if (!holding->handles++)
			proc->spare_holding = NULL;
		holding->from_owner += grant->is_from_owner;
		handle->holding = holding;
		handle->number = number;
		handle->is_from_owner = grant->is_from_owner;
		handle->is_owners_expense = !grant->payer;
		rb_link_node(&handle->by_node, parent, link);
		rb_insert_color(&handle->by_node, &proc->handles_by_node);
		proc->handle_count++;
		swap(grant->found, grant->fresh);
	}
	return BINDERY_REASON_NONE;
}

/* The process keeps one that is empty, where it is: the same owner is likely to come again. */
static void keep_holding(struct bindery_process *proc, struct bindery_holding *holding)
{
	if (proc->spare_holding) {
		bindery_key_remove(&proc->holdings, &proc->spare_holding->owner);
		bindery_free(BINDERY_HOLDING, proc->spare_holding);
	}
	proc->spare_holding = holding;
}

/* Its owner's serial is zero, which no process has. */
static bool add_spare_holding(struct bindery_process *proc)
{
	struct bindery_holding *holding = bindery_alloc(BINDERY_HOLDING, &proc->payer);

	if (!holding)
		return false;
	spin_lock(&proc->lock);
	bindery_key_add(&proc->holdings, &holding->owner);
	keep_holding(proc, holding);
	spin_unlock(&proc->lock);
	return true;
}

static noinline bool supply_table(struct bindery_process *proc, u32 capacity)
{
	struct bindery_table supply;

	if (!bindery_table_alloc(&supply, capacity, &proc->payer))
		return false;
	spin_lock(&proc->lock);
	if (!proc->dead)
		bindery_table_take(&proc->handles, &supply);
	spin_unlock(&proc->lock);
	bindery_table_free(&supply);
	return true;
}

/* Return: false if memory ran out. */
static __always_inline bool supply(struct grant *grant)
{
	switch (grant->need) {
	case NEEDS_DEAD_HANDLE:
		if (grant->fresh)
			handle_free(grant->fresh);
		grant->referent.node = NULL;
		fallthrough;
	case NEEDS_HANDLE:
		/* Only an owner's death lifts the charge, so one who passes an object on has none. */
		if (!grant->is_from_owner || !grant->referent.node)
			grant->payer = &grant->proc->payer;
		grant->fresh = handle_create(grant->proc, &grant->referent, grant->payer);
		return grant->fresh;
	case NEEDS_HOLDING:
		return add_spare_holding(grant->proc);
	default:
		return supply_table(grant->proc, grant->capacity);
	}
}

/* Adds one use to @proc's handle for something that the caller holds and @proc does not own. */
enum bindery_reason bindery_handle_grant(struct bindery_process *proc,
					 const struct bindery_process *giver,
					 struct bindery_referent referent,
					 enum bindery_strength strength,
					 const struct bindery_payer *payer, u32 *number)
{
	struct grant grant = {
		.proc = proc,
		.payer = payer,
		.need = NEEDS_HANDLE,
		.is_from_owner = referent.node && referent.node->owner == giver,
		.referent = referent.node ? referent_of(referent.node) : referent,
	};
	enum bindery_reason reason;

	/* An object that nobody holds yet needs a handle, which there is no need to look for. */
	if (referent.node && hlist_empty(&referent.node->holders) && !supply(&grant))
		return BINDERY_REASON_NO_MEMORY;
	do {
		spin_lock(&proc->lock);
		reason = find_or_add(&grant);
		if (grant.found) {
			add_use(grant.found, strength);
			*number = grant.found->number;
		}
		spin_unlock(&proc->lock);

		if (!reason && !grant.found && !supply(&grant))
			reason = BINDERY_REASON_NO_MEMORY;
	} while (!reason && !grant.found);

	if (grant.fresh)
		handle_free(grant.fresh);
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

static void unlink_handle(struct bindery_handle *handle)
{
	struct bindery_process *proc = handle->proc;
	struct bindery_holding *holding = handle->holding;

	lockdep_assert_held(&proc->lock);

	bindery_table_remove(&proc->handles, handle->number);
	rb_erase(&handle->by_node, &proc->handles_by_node);
	proc->handle_count--;
	if (handle->watches)
		bindery_watches_cancel(handle);

	handle->holding = NULL;
	holding->from_owner -= handle->is_from_owner;
	if (!--holding->handles)
		keep_holding(proc, holding);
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
			unlink_handle(handle);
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

		unlink_handle(handle);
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

/* If the holder cannot pay at once, the charge stays: a death notice must not wait for reclaim. */
static void charge_to_holder(struct bindery_handle *handle)
{
	struct bindery_process *proc = handle->proc;
	struct bindery_handle *heir;

	heir = bindery_cache_try_alloc(&bindery_caches[BINDERY_HANDLE], &proc->payer);
	if (!heir)
		return;
	*heir = *handle;
	rb_replace_node(&handle->by_node, &heir->by_node, &proc->handles_by_node);
	bindery_table_replace(&proc->handles, handle->number, heir);
	bindery_free(BINDERY_HANDLE, handle);
}

/* Return: the holds that @handle had, as a mask of strengths. */
static unsigned int outlive(struct bindery_handle *handle, const struct bindery_node *node)
{
	struct bindery_process *proc = handle->proc;
	unsigned int holds = 0;

	spin_lock(&proc->lock);
	/* One that is being made or freed is left to the task that is doing it. */
	if (handle->holding) {
		holds = BIT(BINDERY_WEAK) | (handle->uses[BINDERY_STRONG] ? BIT(BINDERY_STRONG) : 0);
		hlist_del(&handle->holder);
		handle->node = NULL;
		handle->era = node->era;
		bindery_watch_refresh(handle, BINDERY_WATCH_DEATH);
		if (handle->is_owners_expense)
			charge_to_holder(handle);
	}
	spin_unlock(&proc->lock);
	return holds;
}

/* Announces the death of @node's owner to its holders, and parts them. The caller holds it too. */
void bindery_handles_outlive(struct bindery_node *node)
{
	struct bindery_handle *handle;
	struct hlist_node *next;

	mutex_lock(&node->owner->holders_lock);
	hlist_for_each_entry_safe(handle, next, &node->holders, holder) {
		unsigned int holds = outlive(handle, node);

		for (int strength = BINDERY_STRONG; strength >= BINDERY_WEAK; strength--)
			if (holds & BIT(strength))
				bindery_node_put(node, strength);
		cond_resched();
	}
	mutex_unlock(&node->owner->holders_lock);
}
