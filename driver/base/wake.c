// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/sched.h>

#include "base/compat.h"
#include "base/wake.h"

static int sync_flag __ro_after_init;
static bool handoff __read_mostly;

void bindery_wake_and_make_way(wait_queue_entry_t *sleeper)
{
	default_wake_function(sleeper, TASK_INTERRUPTIBLE,
			      sync_flag | (READ_ONCE(handoff) ? BINDERY_WF_CURRENT_CPU : 0), NULL);
}

static int __init note_flag(wait_queue_entry_t *entry, unsigned int mode, int flags, void *key)
{
	sync_flag = flags;
	return 0;
}

/* WF_SYNC is private to the scheduler and has changed, but a wait queue shows it to its waiters. */
void __init bindery_wake_init(void)
{
	DECLARE_WAIT_QUEUE_HEAD_ONSTACK(queue);
	wait_queue_entry_t entry;

	init_waitqueue_func_entry(&entry, note_flag);
	__add_wait_queue(&queue, &entry);
	wake_up_interruptible_sync(&queue);
}

static int set_handoff(const char *text, const struct kernel_param *parameter)
{
	bool is_wanted = true;

	if (text && kstrtobool(text, &is_wanted))
		return -EINVAL;
	if (is_wanted && !BINDERY_WF_CURRENT_CPU) {
		pr_notice("handoff stays off: this kernel cannot wake a task on the current CPU, which takes Linux 6.6\n");
		/* One line in modprobe.d serves every kernel that is installed. */
		return THIS_MODULE->state == MODULE_STATE_COMING ? 0 : -EOPNOTSUPP;
	}
	WRITE_ONCE(handoff, is_wanted);
	return 0;
}

static const struct kernel_param_ops handoff_operations = {
	.flags	= KERNEL_PARAM_OPS_FL_NOARG,
	.set	= set_handoff,
	.get	= param_get_bool,
};

module_param_cb(handoff, &handoff_operations, &handoff, 0644);
MODULE_PARM_DESC(handoff, "Wake the other side of a two-way call on the current CPU");
