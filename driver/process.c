// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <linux/memcontrol.h>
#include <linux/sched/signal.h>
#include <linux/xarray.h>

#include "buffer.h"
#include "context.h"
#include "debugfs.h"
#include "handle.h"
#include "memory.h"
#include "node.h"
#include "process.h"
#include "queue.h"
#include "thread.h"
#include "trace.h"
#include "transaction.h"

static DEFINE_XARRAY_ALLOC(open_processes);

struct bindery_process *bindery_process_open(struct bindery_context *context, struct file *file)
{
	struct bindery_process *proc = bindery_alloc(BINDERY_PROCESS, NULL);

	if (!proc)
		return NULL;
	if (xa_alloc(&open_processes, &proc->index, NULL, xa_limit_31b, GFP_KERNEL))
		goto free_process;
	if (bindery_identity_init(&proc->identity))
		goto release_index;

	kref_get(&context->ref);
	proc->context = context;
	proc->tgid = get_pid(task_tgid(current));
	proc->pid = task_tgid_nr(current);
	proc->default_nice = task_nice(current);
	proc->cred = get_cred(file->f_cred);
	proc->memcg = get_mem_cgroup_from_mm(current->mm);

	kref_init(&proc->ref);
	init_waitqueue_head(&proc->pollers);
	init_waitqueue_head(&proc->freeze.drained);
	mutex_init(&proc->holders_lock);
	spin_lock_init(&proc->lock);
	INIT_LIST_HEAD(&proc->todo);
	INIT_LIST_HEAD(&proc->idle);
	INIT_LIST_HEAD(&proc->incoming_files);
	bindery_mapping_init(&proc->mapping, file);

	xa_store(&open_processes, proc->index, proc, GFP_NOWAIT);
	proc->debugfs = bindery_debugfs_add(proc->pid);
	return proc;

release_index:
	xa_erase(&open_processes, proc->index);
free_process:
	bindery_free(BINDERY_PROCESS, proc);
	return NULL;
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

/*
 * Mark dead, then drain. The file is gone, so none of our own threads is in the
 * driver. Peers may be, but they add a buffer, a handle or work only under the
 * lock and only after checking that the process, or the thread, is alive. A
 * buffer that a peer is still filling stays the peer's to release.
 */
void bindery_process_close(struct bindery_process *proc)
{
	xa_erase(&open_processes, proc->index);
	bindery_debugfs_remove(proc->debugfs);
	/* First, so that whoever hears of the death can take over at once. */
	bindery_context_resign(proc);

	spin_lock(&proc->lock);
	WRITE_ONCE(proc->dead, true);
	trace_bindery_death(proc, proc->freeze.frozen);
	spin_unlock(&proc->lock);

	bindery_threads_release(proc);
	/* Before the queue: freeing a oneway call moves the next one onto it. */
	bindery_buffers_release(proc);
	bindery_queue_discard(proc, &proc->todo);
	bindery_handles_release(proc);
	bindery_watches_release(proc);
	bindery_nodes_release(proc);
	bindery_transactions_free_spares(proc);

	bindery_identity_destroy(&proc->identity);
	bindery_process_put(proc);
}

void bindery_process_free(struct kref *ref)
{
	struct bindery_process *proc = container_of(ref, struct bindery_process, ref);

	bindery_free(BINDERY_ONEWAY_ACCOUNT, proc->oneway.spare);
	mem_cgroup_put(proc->memcg);
	put_cred(proc->cred);
	put_pid(proc->tgid);
	bindery_context_put(proc->context);
	bindery_free(BINDERY_PROCESS, proc);
}
