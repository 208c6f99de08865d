/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A handle is a process's number for another process's node; it has at most one
 * for each. The process counts its own uses of it, strong and weak. The handle
 * holds the node weakly while it exists, and strongly while it has strong uses.
 *
 * When the owner dies, its handles let go of the node and keep only its name. So
 * nothing of the dead stays in memory, however long the living keep their handles.
 */
#ifndef BINDERY_HANDLE_H
#define BINDERY_HANDLE_H

#include "base/key_tree.h"
#include "core/node.h"
#include "core/process.h"

/*
 * What one process holds of one other's objects. The limits apply to these counts, so a leak
 * between two processes never stands in the way of a third. Under the holder's lock.
 */
struct bindery_holding {
	struct bindery_key owner;	/* its serial */
	pid_t owner_pid;
	u32 handles;
	u32 from_owner;			/* those of them that no third process passed on */
	u32 watches;
};

struct bindery_handle {
	/* Fixed. */
	struct bindery_process *proc;
	u32 node_id;

	/* Under the process's lock. */
	u32 number : BINDERY_TABLE_BITS;
	u32 is_from_owner : 1;
	u32 is_owners_expense : 1;
	struct bindery_node *node;	/* NULL once the owner has died */
	struct bindery_holding *holding;
	u32 uses[BINDERY_STRENGTHS];
	struct rb_node by_node;
	struct bindery_watch *watches;	/* at most one of each kind */

	union {
		struct hlist_node holder;	/* under the holders_lock of the node's owner */
		u32 era;			/* with no node */
	};
};

/* What a handle stands for: a node with a hold on it, or else the name of one that has died. */
struct bindery_referent {
	struct bindery_node *node;
	u32 id;
	u32 era;
	u64 owner;
	pid_t owner_pid;
};

enum bindery_reason bindery_handle_resolve(struct bindery_process *proc, u32 number,
					   enum bindery_strength strength,
					   struct bindery_referent *referent);
enum bindery_reason bindery_handle_grant(struct bindery_process *proc,
					 const struct bindery_process *giver,
					 struct bindery_referent referent,
					 enum bindery_strength strength,
					 const struct bindery_payer *payer, u32 *number);
void bindery_handle_acquire(struct bindery_process *proc, u32 number,
			    enum bindery_strength strength);
void bindery_handle_release(struct bindery_process *proc, u32 number,
			    enum bindery_strength strength);
void bindery_handles_release(struct bindery_process *proc);
void bindery_handles_outlive(struct bindery_node *node);

/* Under the process's lock. */
static inline bool bindery_handle_is_dead(const struct bindery_handle *handle)
{
	return !handle->node || READ_ONCE(handle->node->owner->dead);
}

#endif /* BINDERY_HANDLE_H */
