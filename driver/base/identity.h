/* SPDX-License-Identifier: GPL-2.0 */
/* Who a process is, as its peers are told. Valid while its file is open. */
#ifndef BINDERY_IDENTITY_H
#define BINDERY_IDENTITY_H

#include <linux/types.h>
#include <linux/uidgid.h>

struct task_struct;

struct bindery_identity {
	struct task_struct *opener;	/* the leader of its thread group */
	u64 exec_id;			/* of the program that it was running */
	u64 key;			/* of that process; another that gets its pid has another */
	char *label;			/* NULL if the kernel has none; may be an ERR_PTR */
};

int bindery_identity_init(struct bindery_identity *identity);
void bindery_identity_destroy(struct bindery_identity *identity);
bool bindery_identity_is_current(const struct bindery_identity *identity);
kuid_t bindery_identity_euid(const struct bindery_identity *identity);

#endif /* BINDERY_IDENTITY_H */
