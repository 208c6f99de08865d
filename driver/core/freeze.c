// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/sched/signal.h>

#include "core/events.h"
#include "core/freeze.h"
#include "core/node.h"
#include "core/thread.h"

static bool is_in_a_call(struct bindery_process *proc)
{
	const struct bindery_thread *thread;
	unsigned int bucket;

	lockdep_assert_held(&proc->lock);

	hash_for_each(proc->threads, bucket, thread, entry)
		if (thread->stack)
			return true;
	return proc->outstanding;
}

static void announce(struct bindery_process *proc, bool frozen)
{
	struct bindery_node *node;

	bindery_event_frozen(proc, frozen);
	bindery_for_each_node(node, proc)
		bindery_watches_tell_of_freeze(node);
}

static bool is_worth_waiting_for(const struct bindery_process *proc)
{
	/* Only a hint: the answer comes from under the lock. */
	return data_race(proc->outstanding && proc->freeze.frozen);
}

static int set_frozen(struct bindery_process *proc, bool frozen, u32 timeout_ms)
{
	struct bindery_freeze *freeze = &proc->freeze;
	bool was_announced;
	int err = 0;

	spin_lock(&proc->lock);
	freeze->frozen = frozen;
	freeze->refused_call = false;
	freeze->queued_oneway = false;
	spin_unlock(&proc->lock);

	if (frozen && timeout_ms &&
	    wait_event_interruptible_timeout(freeze->drained, !is_worth_waiting_for(proc),
					     msecs_to_jiffies(timeout_ms)) < 0)
		err = -ERESTARTSYS;

	spin_lock(&proc->lock);
	if (frozen && !err && is_in_a_call(proc))
		err = -EAGAIN;
	if (err)
		freeze->frozen = false;
	/* Another freezer may have thawed it meanwhile. */
	frozen = freeze->frozen;
	was_announced = freeze->announced;
	WRITE_ONCE(freeze->announced, frozen);
	spin_unlock(&proc->lock);

	if (!frozen)
		wake_up_interruptible_all(&freeze->drained);
	/* Failing to freeze a frozen process again leaves it thawed, and that is news too. */
	if (!err || was_announced)
		announce(proc, frozen);
	return err;
}

/* Freezing cuts a process off as SIGSTOP would, so it takes the same right. */
static bool may_freeze(const struct bindery_process *proc)
{
	const struct task_struct *task;
	const struct cred *cred;
	bool allowed;

	rcu_read_lock();
	task = pid_task(proc->tgid, PIDTYPE_TGID);
	cred = task ? __task_cred(task) : proc->cred;
	allowed = uid_eq(current_euid(), cred->uid) || uid_eq(current_euid(), cred->suid) ||
		  uid_eq(current_uid(), cred->uid) || uid_eq(current_uid(), cred->suid) ||
		  ns_capable(cred->user_ns, CAP_KILL);
	rcu_read_unlock();
	return allowed;
}

/* Applies to every device that the process has open. The pid is the caller's name for it. */
int bindery_freeze(const struct binder_freeze_info *info)
{
	struct pid *tgid = find_get_pid(info->pid);
	struct bindery_process *proc;
	int err = -EINVAL;

	bindery_for_each_process(proc) {
		if (proc->tgid != tgid)
			continue;
		err = may_freeze(proc) ? set_frozen(proc, info->enable, info->timeout_ms) : -EPERM;
		if (err) {
			bindery_process_put(proc);
			break;
		}
	}
	put_pid(tgid);
	return err;
}

int bindery_freeze_status(struct binder_frozen_status_info *info)
{
	struct pid *tgid = find_get_pid(info->pid);
	struct bindery_process *proc;
	int err = -EINVAL;

	info->sync_recv = 0;
	info->async_recv = 0;
	bindery_for_each_process(proc) {
		if (proc->tgid != tgid)
			continue;
		spin_lock(&proc->lock);
		info->sync_recv |= proc->freeze.refused_call | is_in_a_call(proc) << 1;
		info->async_recv |= proc->freeze.queued_oneway;
		spin_unlock(&proc->lock);
		err = 0;
	}
	put_pid(tgid);
	return err;
}
