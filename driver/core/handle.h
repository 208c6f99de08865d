/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A handle is a process's number for another process's node; it has at most one
 * for each. The process counts its own uses of it, strong and weak. The handle
 * holds the node weakly while it exists, and strongly while it has strong uses.
 */
#ifndef BINDERY_HANDLE_H
#define BINDERY_HANDLE_H

#include "core/node.h"
#include "core/watch.h"

struct mem_cgroup;

struct bindery_handle {
	/* Fixed. */
	struct bindery_process *proc;
	struct bindery_node *node;
	u32 number;

	/* Under the process's lock. */
	u32 uses[BINDERY_STRENGTHS];
	struct rb_node by_node;
	struct bindery_watch *watches[BINDERY_WATCH_KINDS];

	/* Under the holders_lock of the node's owner. */
	struct hlist_node holder;
};

enum bindery_reason bindery_handle_resolve(struct bindery_process *proc, u32 number,
					   enum bindery_strength strength,
					   struct bindery_node **node);
enum bindery_reason bindery_handle_grant(struct bindery_process *proc, struct bindery_node *node,
					 enum bindery_strength strength, struct mem_cgroup *payer,
					 u32 *number);
void bindery_handle_acquire(struct bindery_process *proc, u32 number,
			    enum bindery_strength strength);
void bindery_handle_release(struct bindery_process *proc, u32 number,
			    enum bindery_strength strength);
void bindery_handles_release(struct bindery_process *proc);

#endif /* BINDERY_HANDLE_H */
