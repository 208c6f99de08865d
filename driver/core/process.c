// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <linux/slab.h>
#include <linux/sched/signal.h>
#include <linux/xarray.h>

#include "core/caches.h"
#include "core/context.h"
#include "core/process.h"

static DEFINE_XARRAY_ALLOC(open_processes);

/* Gives a new process its index. Return: false if memory ran out. */
bool bindery_process_reserve_index(struct bindery_process *proc)
{
	return !xa_alloc(&open_processes, &proc->index, NULL, xa_limit_31b, GFP_KERNEL);
}

/* From here bindery_for_each_process() finds it. */
void bindery_process_list(struct bindery_process *proc)
{
	xa_store(&open_processes, proc->index, proc, GFP_NOWAIT);
}

void bindery_process_unlist(struct bindery_process *proc)
{
	xa_erase(&open_processes, proc->index);
}

/* Moves a reference from @proc to the next open process, or from NULL to the first. */
struct bindery_process *bindery_process_next(struct bindery_process *proc)
{
	unsigned long index = proc ? proc->index + 1UL : 0;
	struct bindery_process *next;

	xa_lock(&open_processes);
	next = xa_find(&open_processes, &index, ULONG_MAX, XA_PRESENT);
	if (next)
		bindery_process_get(next);
	xa_unlock(&open_processes);

	if (proc)
		bindery_process_put(proc);
	cond_resched();
	return next;
}

void bindery_process_free(struct kref *ref)
{
	struct bindery_process *proc = container_of(ref, struct bindery_process, ref);

	bindery_free(BINDERY_ACCOUNT, proc->accounts.spare);
	bindery_free(BINDERY_HOLDING, proc->spare_holding);
	kfree(proc->extended);
	put_cred(proc->cred);
	put_pid(proc->tgid);
	bindery_context_put(proc->context);
	bindery_free(BINDERY_PROCESS, proc);
}
