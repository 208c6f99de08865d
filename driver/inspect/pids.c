// SPDX-License-Identifier: GPL-2.0
#include <linux/pid_namespace.h>
#include <linux/timekeeping.h>

#include "core/envelope.h"
#include "core/thread.h"
#include "inspect/pids.h"

struct departed {
	pid_t pid;
	pid_t own_pid;		/* in its own namespace */
	const void *namespace;	/* only to compare: it may have been freed */
	u64 time;
};

/* Taken inside a process's lock, with nothing inside it. */
static DEFINE_SPINLOCK(departed_lock);
static struct departed departed[512];

static struct departed *slot_of(pid_t pid)
{
	return &departed[pid % ARRAY_SIZE(departed)];
}

static void remember(struct pid *pid, u64 now)
{
	const struct upid *own = &pid->numbers[pid->level];

	spin_lock(&departed_lock);
	*slot_of(pid_nr(pid)) = (struct departed) { pid_nr(pid), own->nr, own->ns, now };
	spin_unlock(&departed_lock);
}

void bindery_pids_remember(const struct bindery_process *proc)
{
	const struct bindery_thread *thread;
	unsigned int bucket;
	u64 now;

	lockdep_assert_held(&proc->lock);

	if (!proc->tgid->level)
		return;
	now = ktime_get_ns();
	hash_for_each(proc->threads, bucket, thread, entry)
		remember(thread->task, now);
	remember(proc->tgid, now);
}

static pid_t recall(pid_t pid, struct pid_namespace *namespace)
{
	const struct task_struct *init = pid_task(find_pid_ns(1, namespace), PIDTYPE_PID);
	struct departed record;

	spin_lock(&departed_lock);
	record = *slot_of(pid);
	spin_unlock(&departed_lock);

	/* A namespace that began later only has the address of the one that is meant. */
	if (record.pid != pid || record.namespace != namespace || !init ||
	    init->start_time > record.time)
		return 0;
	return record.own_pid;
}

pid_t bindery_readers_pid(pid_t pid)
{
	struct pid_namespace *namespace = task_active_pid_ns(current);
	struct pid *living;

	if (!pid || namespace == &init_pid_ns)
		return pid;
	rcu_read_lock();
	living = find_pid_ns(pid, &init_pid_ns);
	pid = living ? pid_nr_ns(living, namespace) : recall(pid, namespace);
	rcu_read_unlock();
	return pid;
}

struct bindery_parties bindery_parties_of(const struct bindery_envelope *envelope)
{
	return (struct bindery_parties) {
		.from_pid = bindery_readers_pid(envelope->from_pid),
		.from_tid = bindery_readers_pid(envelope->from_tid),
		.to_pid = bindery_readers_pid(envelope->to_pid),
		.to_tid = bindery_readers_pid(READ_ONCE(envelope->to_tid)),
	};
}
