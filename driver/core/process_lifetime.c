// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>
#include <linux/sched/signal.h>

#include "core/caches.h"
#include "core/context.h"
#include "core/discard.h"
#include "core/events.h"
#include "core/extended_calls.h"
#include "core/handle.h"
#include "core/manager.h"
#include "core/poller.h"
#include "core/process_lifetime.h"
#include "core/thread_lifetime.h"
#include "core/transaction.h"

static atomic64_t last_serial;

struct bindery_process *bindery_process_open(struct bindery_context *context, struct file *file)
{
	struct bindery_process *proc = bindery_alloc(BINDERY_PROCESS, NULL);

	if (!proc)
		return NULL;
	if (!bindery_process_reserve_index(proc))
		goto free_process;
	if (bindery_identity_init(&proc->identity))
		goto release_index;

	kref_get(&context->ref);
	proc->context = context;
	proc->tgid = get_pid(task_tgid(current));
	proc->pid = task_tgid_nr(current);
	proc->default_nice = task_nice(current);
	proc->cred = get_cred(file->f_cred);
	proc->serial = atomic64_inc_return(&last_serial);
	bindery_payer_open(&proc->payer);

	kref_init(&proc->ref);
	init_waitqueue_head(&proc->freeze.drained);
	mutex_init(&proc->holders_lock);
	spin_lock_init(&proc->lock);
	INIT_LIST_HEAD(&proc->todo);
	INIT_LIST_HEAD(&proc->idle);
	INIT_LIST_HEAD(&proc->pollers);
	INIT_LIST_HEAD(&proc->incoming_files);
	bindery_mapping_init(&proc->mapping, file);

	bindery_process_list(proc);
	return proc;

release_index:
	bindery_process_unlist(proc);
free_process:
	bindery_free(BINDERY_PROCESS, proc);
	return NULL;
}

/* Announces the death. Each node goes as soon as no peer is in the middle of using it. */
static void release_nodes(struct bindery_process *proc)
{
	struct bindery_node *node;

	bindery_for_each_node(node, proc) {
		const struct binder_ptr_cookie object = { node->ptr, node->cookie };

		bindery_handles_outlive(node);
		bindery_node_confirm(proc, &object, BINDERY_STRONG);
		bindery_node_confirm(proc, &object, BINDERY_WEAK);
	}
}

/*
 * Mark dead, then drain. The file is gone, so none of our own threads is in the
 * driver. Peers may be, but they add a buffer, a handle or work only under the
 * lock and only after checking that the process, or the thread, is alive. A
 * buffer that a peer is still filling stays the peer's to release.
 */
void bindery_process_close(struct bindery_process *proc)
{
	bindery_process_unlist(proc);
	/* First, so that whoever hears of the death can take over at once. */
	bindery_manager_resign(proc);

	spin_lock(&proc->lock);
	WRITE_ONCE(proc->dead, true);
	bindery_event_died(proc);
	spin_unlock(&proc->lock);

	bindery_extended_calls_release(proc);
	bindery_threads_release(proc);
	bindery_pollers_free(proc);
	/* Before the queue: freeing a oneway call moves the next one onto it. */
	bindery_transactions_release(proc);
	bindery_discard_queue(proc, &proc->todo);
	bindery_handles_release(proc);
	bindery_watches_release(proc);
	release_nodes(proc);

	bindery_payer_close(&proc->payer);
	bindery_identity_destroy(&proc->identity);
	bindery_process_put(proc);
}
