// SPDX-License-Identifier: GPL-2.0
/* Commits one fault on purpose, to show that a test kernel's checker for it is awake. */
#include <linux/fdtable.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/smp.h>
#include <linux/spinlock.h>

#include "core/process.h"
#include "core/transaction.h"

static char *fault = "";
module_param(fault, charp, 0);
/* A process that has been called, through /dev/binder. */
static int server;
module_param(server, int, 0);

static DEFINE_SPINLOCK(first);
static DEFINE_SPINLOCK(second);
static int sink;

static void nest(spinlock_t *outer, spinlock_t *inner)
{
	spin_lock(outer);
	spin_lock(inner);
	spin_unlock(inner);
	spin_unlock(outer);
}

static void lock_order(void)
{
	nest(&first, &second);
	nest(&second, &first);
}

static void atomic_sleep(void)
{
	spin_lock(&first);
	might_sleep();
	spin_unlock(&first);
}

static void double_add(void)
{
	LIST_HEAD(head);
	LIST_HEAD(entry);

	list_add(&entry, &head);
	list_add(&entry, &head);
}

static void wide_shift(void)
{
	int bits = 32;

	OPTIMIZER_HIDE_VAR(bits);
	WRITE_ONCE(sink, 1 << bits);
}

static void use_after_free(void)
{
	int *object = kzalloc(sizeof(*object), GFP_KERNEL), *stale = object;

	OPTIMIZER_HIDE_VAR(stale);
	kfree(object);
	if (stale)
		WRITE_ONCE(sink, *stale);
}

static int find_spare(const void *found, struct file *file, unsigned int fd)
{
	const struct bindery_process *proc = file->private_data;

	if (strcmp(file->f_path.dentry->d_name.name, "binder"))
		return 0;
	*(void **)found = proc->spares.top;
	return 1;
}

/* Reads a transaction that the real driver has ended and kept as a spare. */
static void use_after_recycling(void)
{
	const struct bindery_transaction *stale = NULL;
	struct task_struct *task;

	rcu_read_lock();
	task = pid_task(find_vpid(server), PIDTYPE_PID);
	if (task)
		iterate_fd(task->files, 0, find_spare, &stale);
	rcu_read_unlock();
	if (stale)
		WRITE_ONCE(sink, stale->envelope.code);
}

/* Several, because a stray copy of an address hides its object from kmemleak. */
static void leak(void)
{
	for (int i = 0; i < 16; i++)
		WRITE_ONCE(sink, !kzalloc(64, GFP_KERNEL));
}

/* Each CPU goes on until all have had their turns, so they overlap however they are scheduled. */
static void write_unlocked(void *finished)
{
	for (u64 turn = 0; atomic_read(finished) < num_online_cpus(); turn++) {
		sink++;
		barrier();
		if (turn == 20000)
			atomic_inc(finished);
	}
}

static void race(void)
{
	atomic_t finished = ATOMIC_INIT(0);

	on_each_cpu(write_unlocked, &finished, true);
}

static const struct {
	const char *name;
	void (*commit)(void);
} faults[] = {
	{ "lock_order", lock_order },
	{ "atomic_sleep", atomic_sleep },
	{ "double_add", double_add },
	{ "wide_shift", wide_shift },
	{ "use_after_free", use_after_free },
	{ "use_after_recycling", use_after_recycling },
	{ "leak", leak },
	{ "race", race },
};

static int __init canary_init(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		if (!strcmp(fault, faults[i].name)) {
			faults[i].commit();
			return 0;
		}
	}
	return -EINVAL;
}

static void __exit canary_exit(void)
{
}

module_init(canary_init);
module_exit(canary_exit);
MODULE_DESCRIPTION("Faults that Bindery's test kernels must report");
MODULE_LICENSE("GPL");
