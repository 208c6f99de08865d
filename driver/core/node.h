/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A node stands for an object in its owner's address space. The driver counts
 * the holds on it, and keeps the owner informed of the first and the last, so
 * that the object lives exactly as long as anyone can reach it.
 *
 * Whoever has a hold may add another, or drop one that is not the last, without
 * a lock. The first strong hold comes only from the owner. It, and each drop to
 * zero, happens under the owner's lock.
 */
#ifndef BINDERY_NODE_H
#define BINDERY_NODE_H

#include <linux/atomic.h>
#include <linux/rbtree.h>
#include <uapi/binder.h>
#include <uapi/bindery.h>

#include "core/queue.h"

enum bindery_strength {
	BINDERY_WEAK,
	BINDERY_STRONG,
	BINDERY_STRENGTHS
};

struct bindery_node {
	/* Fixed. */
	struct bindery_process *owner;
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
	u32 id;
	u32 era;			/* how often the ids had wrapped */
	u16 flags;			/* FLAT_BINDER_FLAG_* */

	bool is_manager;		/* written under the context's lock */

	/* Under the owner's lock. */
	bool oneway_busy:1;		/* a oneway call has gone ahead, and is not yet freed */
	bool is_orphaned:1;		/* its sender ended without reading the news */
	bool told[BINDERY_STRENGTHS];	/* the owner was last told that it is held */
	bool unconfirmed[BINDERY_STRENGTHS];	/* a hold of ours lasts until it confirms */
	atomic_t holds[BINDERY_STRENGTHS];
	struct rb_node entry;
	struct list_head oneway_queue;
	struct bindery_work work;

	/* Under the owner's holders_lock. */
	struct hlist_head holders;
};

struct bindery_node_news {
	struct binder_ptr_cookie object;
	bool gained[BINDERY_STRENGTHS];
	bool lost[BINDERY_STRENGTHS];
};

/* The least that its calls are served at: a policy, and a nice value or real-time priority. */
static inline int bindery_node_policy(const struct bindery_node *node)
{
	return (node->flags & FLAT_BINDER_FLAG_SCHED_POLICY_MASK) >>
	       FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT;
}

static inline int bindery_node_priority(const struct bindery_node *node)
{
	return (s8)(node->flags & FLAT_BINDER_FLAG_PRIORITY_MASK);
}

static inline void bindery_node_get(struct bindery_node *node, enum bindery_strength strength)
{
	atomic_inc(&node->holds[strength]);
}

void bindery_node_put(struct bindery_node *node, enum bindery_strength strength);

enum bindery_reason bindery_node_publish(struct bindery_thread *thread,
					 const struct flat_binder_object *object,
					 enum bindery_strength strength,
					 struct bindery_node **published);
enum bindery_reason bindery_node_appoint(struct bindery_process *proc,
					 const struct flat_binder_object *object,
					 struct bindery_node **appointed);
struct bindery_node_news bindery_node_take_news(struct bindery_node *node);
void bindery_node_confirm(struct bindery_process *proc, const struct binder_ptr_cookie *object,
			  enum bindery_strength strength);

struct bindery_node *bindery_node_next(struct bindery_process *proc, struct bindery_node *node);
void bindery_node_debug_info(struct bindery_process *proc, struct binder_node_debug_info *info);

/* Holds no lock in the body. To leave early, put the weak hold on @node. */
#define bindery_for_each_node(node, proc) \
	for (node = bindery_node_next(proc, NULL); node; node = bindery_node_next(proc, node))

#endif /* BINDERY_NODE_H */
