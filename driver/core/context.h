/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A context is one binder device. Processes can reach each other only inside a
 * context, starting from its manager, which every one of them knows as handle 0.
 */
#ifndef BINDERY_CONTEXT_H
#define BINDERY_CONTEXT_H

#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/uidgid.h>

struct bindery_node;

#define BINDERY_SHORT_NAME_SIZE 32

struct bindery_context {
	struct kref ref;
	struct mutex lock;		/* protects the next four */
	struct bindery_node *manager;	/* held both strongly and weakly */
	u32 manager_serial;		/* of the latest */
	kuid_t manager_uid;		/* the first manager's; it binds all later ones */
	kuid_t refused_uid;		/* the latest that was turned away for being another */
	u64 mount_id;			/* of its binderfs; zero for a device in /dev */
	const char *printable_name;	/* escaped: in binderfs, any user may choose a name */
	char short_name[BINDERY_SHORT_NAME_SIZE];	/* the start of that, for fixed records */
	char name[];
};

struct bindery_context *bindery_context_create(const char *name, u64 mount_id);
void bindery_context_put(struct bindery_context *context);

#endif /* BINDERY_CONTEXT_H */
