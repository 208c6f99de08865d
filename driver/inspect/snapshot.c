// SPDX-License-Identifier: GPL-2.0
/*
 * The "snapshot" file, for programs: one record a line, as a word and then key=value pairs. No
 * value has a space in it. Later versions may add records and keys.
 *
 * A "process" record is one open of a device, and the records up to the next are about it:
 *
 *   thread   then its stack, innermost first, as "call" records
 *   handle   one that it holds
 *   buffer   one in its space: pending (still to be read) or not (read, and not yet freed).
 *            The other oneway calls to its node wait for one with leads_oneway=1.
 */

#include "core/context.h"
#include "core/handle.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "inspect/state_files.h"
#include "inspect/walk.h"

static void show_transaction(struct seq_file *file, const struct bindery_transaction *txn)
{
	const struct bindery_envelope *envelope = &txn->envelope;

	seq_printf(file,
		   " id=%u kind=%s code=%u node=%u from_pid=%d from_tid=%d to_index=%u to_pid=%d to_tid=%d size=%u age_ms=%u\n",
		   envelope->id, bindery_kind_name(envelope->kind), envelope->code,
		   envelope->node_id, envelope->from_pid, envelope->from_tid, txn->to->index,
		   envelope->to_pid, READ_ONCE(envelope->to_tid), txn->buffer.range.size,
		   bindery_transaction_age_ms(txn));
}

static void show_thread(void *file, const struct bindery_thread *thread)
{
	const struct bindery_transaction *call;

	seq_printf(file, "thread tid=%d alive=%d looper=%d polls=%d sleeping=%d idle=%d\n",
		   thread->tid, pid_has_task(thread->task, PIDTYPE_PID),
		   bindery_thread_is_looper(thread) && !(thread->looper & BINDERY_LOOPER_EXITED),
		   thread->polls, thread->sleeping, !list_empty(&thread->idle_entry));
	for (call = thread->stack; call; call = bindery_call_next(thread, call)) {
		seq_printf(file, "call outgoing=%d", call->call.caller == thread);
		show_transaction(file, call);
	}
}

static void show_handle(void *file, const struct bindery_handle *handle)
{
	const struct bindery_node *node = handle->node;

	seq_printf(file, "handle number=%u node=%u owner_pid=%d dead=%d\n", handle->number,
		   node->id, node->owner->pid, READ_ONCE(node->owner->dead));
}

static void show_buffer(void *file, const struct bindery_transaction *txn)
{
	seq_printf(file, "buffer pending=%d leads_oneway=%d", bindery_transaction_is_pending(txn),
		   txn->buffer.leads_oneway);
	show_transaction(file, txn);
}

static void show_process(struct seq_file *file, struct bindery_process *proc)
{
	struct bindery_usage usage = bindery_usage_of(proc);

	spin_lock(&proc->lock);
	seq_printf(file, "process index=%u pid=%d device=%s frozen=%d mapped=%d", proc->index,
		   proc->pid, proc->context->printable_name, proc->freeze.frozen,
		   proc->mapping.is_live);
	seq_printf(file, " size=%u used=%u oneway_used=%u nodes=%u handles=%u",
		   proc->space.size, usage.bytes, proc->oneway.bytes,
		   proc->node_count, proc->handle_count);
	seq_printf(file, " pool_max=%u pool_started=%u pool_requested=%d\n", proc->pool.max,
		   proc->pool.started, proc->pool.requested);
	spin_unlock(&proc->lock);

	bindery_walk_threads(proc, show_thread, file);
	bindery_walk_handles(proc, show_handle, file);
	bindery_walk_buffers(proc, show_buffer, file);
}

int bindery_show_snapshot(struct seq_file *file, void *unused)
{
	struct bindery_process *proc;

	bindery_for_each_process(proc)
		show_process(file, proc);
	return 0;
}
