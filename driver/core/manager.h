/* SPDX-License-Identifier: GPL-2.0 */
/* The post of a context's manager, whom every process there knows as handle 0. */
#ifndef BINDERY_MANAGER_H
#define BINDERY_MANAGER_H

#include "core/node.h"

struct bindery_context;

struct bindery_post {
	bool is_held;
	kuid_t uid;		/* that a manager must have, if valid */
	kuid_t refused_uid;
};

struct bindery_post bindery_manager_post(struct bindery_context *context);
u32 bindery_manager_serial(struct bindery_context *context);
int bindery_manager_forget_uid(struct bindery_context *context, const struct file *file);
int bindery_manager_appoint(struct bindery_process *proc, const struct flat_binder_object *object);
void bindery_manager_resign(struct bindery_process *proc);
bool bindery_is_manager(const struct bindery_process *proc);
struct bindery_node *bindery_manager_get(struct bindery_context *context);
int bindery_manager_acquire(struct bindery_thread *thread, enum bindery_strength strength);
int bindery_manager_node_info(struct bindery_process *proc, struct binder_node_info_for_ref *info);

#endif /* BINDERY_MANAGER_H */
