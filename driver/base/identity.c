// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <linux/sched/task.h>

#include "base/alloc.h"
#include "base/compat.h"
#include "base/identity.h"

/* Return: a copy of the current task's label, NULL if no module gives one, or an ERR_PTR. */
static char *current_label(void)
{
	struct lsm_context text;
	char *label;
	int err;

	err = bindery_current_secctx(&text);
	if (err < 0)
		return err == -EOPNOTSUPP ? NULL : ERR_PTR(err);
	label = kmemdup_nul(text.context, text.len, BINDERY_GFP);
	bindery_release_secctx(&text);
	return label ?: ERR_PTR(-ENOMEM);
}

int bindery_identity_init(struct bindery_identity *identity)
{
	/*
	 * AppArmor names tasks, not credentials, and reuses the ids of replaced
	 * profiles, so the text is taken now. A security module's error is kept
	 * for the calls that need a label.
	 */
	identity->label = current_label();
	if (identity->label == ERR_PTR(-ENOMEM))
		return -ENOMEM;
	identity->opener = get_task_struct(current->group_leader);
	identity->exec_id = current->self_exec_id;
	identity->key = identity->opener->start_time * PID_MAX_LIMIT + task_tgid_nr(current);
	return 0;
}

void bindery_identity_destroy(struct bindery_identity *identity)
{
	if (!IS_ERR(identity->label))
		kfree(identity->label);
	put_task_struct(identity->opener);
}

/* Whether the current task is still the program that opened the device. */
bool bindery_identity_is_current(const struct bindery_identity *identity)
{
	return current->group_leader == identity->opener &&
	       current->self_exec_id == identity->exec_id;
}

/*
 * Programs drop privileges after opening the device and expect peers to see it,
 * so this follows the opener. But an opener that executes a setuid program must
 * not lend the new uid to whoever kept the descriptor: from then on, each sender
 * speaks for itself.
 */
kuid_t bindery_identity_euid(const struct bindery_identity *identity)
{
	kuid_t euid;

	/* A process's threads share their credentials. */
	if (likely(rcu_access_pointer(identity->opener->real_cred) == current_cred()))
		return current_euid();

	euid = task_cred_xxx(identity->opener, euid);
	/* exec changes the id before it commits the new credentials. */
	smp_rmb();
	if (unlikely(READ_ONCE(identity->opener->self_exec_id) != identity->exec_id))
		return current_euid();
	return euid;
}
