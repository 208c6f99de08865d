// SPDX-License-Identifier: GPL-2.0
/*
 * The "snapshot" file, for programs: one record a line, as a word and then key=value pairs. No
 * value has a space in it. Later versions may add records and keys. Pids are the reader's, and
 * zero for a process outside its namespace.
 *
 * A "process" record is one open of a device, and the records up to the next are about it:
 *
 *   thread   then its stack, innermost first, as "call" records
 *   detached a call of its own that holds no thread, and has no answer yet
 *   deferred a call to it that it has put aside
 *   handle   one that it holds
 *   buffer   one in its space: pending (still to be read) or not (read, and not yet freed).
 *            The other oneway calls to its node wait for one with leads_oneway=1.
 *
 * A call's record says whether its callee has taken it (accepted) and whether its caller still
 * waits (awaited). On the caller's side, timeout_ms is what is left of its time, if that is limited.
 */

#include "core/context.h"
#include "core/handle.h"
#include "core/manager.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "inspect/pids.h"
#include "inspect/state_files.h"
#include "inspect/view.h"
#include "inspect/walk.h"

static void show_transaction(struct seq_file *file, const struct bindery_transaction *txn)
{
	const struct bindery_envelope *envelope = &txn->envelope;
	struct bindery_parties pids = bindery_parties_of(envelope);

	seq_printf(file,
		   " id=%u kind=%s code=%u node=%u from_pid=%d from_tid=%d to_index=%u to_pid=%d to_tid=%d size=%u age_ms=%u detached=%d\n",
		   envelope->id, bindery_kind_name(envelope->kind), envelope->code,
		   envelope->node_id, pids.from_pid, pids.from_tid, txn->to->index,
		   pids.to_pid, pids.to_tid, txn->buffer.range.size,
		   bindery_transaction_age_ms(txn), envelope->is_detached);
}

static void show_call(struct seq_file *file, const struct bindery_transaction *call, bool outgoing)
{
	/* The stage is under the callee's lock, which may not be the one that is held. */
	bool is_accepted = data_race(call->call.stage) == BINDERY_CALL_ACCEPTED;

	seq_printf(file, " accepted=%d awaited=%d", is_accepted, bindery_call_is_awaited(call));
	if (outgoing && call->call.is_timed)
		seq_printf(file, " timeout_ms=%lld",
			   max(ktime_ms_delta(call->keys.deadline.value, ktime_get()), 0LL));
	show_transaction(file, call);
}

static void show_detached(void *file, const struct bindery_transaction *call)
{
	seq_puts(file, "detached");
	show_call(file, call, true);
}

static void show_deferred(void *file, const struct bindery_transaction *call)
{
	seq_puts(file, "deferred");
	show_call(file, call, false);
}

static void show_thread(void *file, const struct bindery_thread *thread)
{
	const struct bindery_transaction *call;

	seq_printf(file, "thread tid=%d alive=%d looper=%d polls=%d sleeping=%d idle=%d\n",
		   pid_vnr(thread->task), pid_has_task(thread->task, PIDTYPE_PID),
		   bindery_thread_is_looper(thread) && !(thread->looper & BINDERY_LOOPER_EXITED),
		   thread->polls, thread->sleeping, !list_empty(&thread->idle_entry));
	for (call = thread->stack; call; call = bindery_call_next(thread, call)) {
		seq_printf(file, "call outgoing=%d", call->call.caller == thread);
		show_call(file, call, call->call.caller == thread);
	}
}

static void show_handle(void *file, const struct bindery_handle *handle)
{
	seq_printf(file, "handle number=%u node=%u owner_pid=%d dead=%d\n", handle->number,
		   handle->node_id, bindery_readers_pid(handle->holding->owner_pid),
		   bindery_handle_is_dead(handle));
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
	bool is_manager = bindery_is_manager(proc);

	spin_lock(&proc->lock);
	seq_printf(file, "process index=%u pid=%d device=%s frozen=%d mapped=%d manager=%d",
		   proc->index, pid_vnr(proc->tgid), proc->context->printable_name,
		   proc->freeze.frozen, proc->mapping.is_live, is_manager);
	seq_printf(file, " size=%u used=%u oneway_used=%u nodes=%u handles=%u",
		   proc->space.size, usage.bytes, proc->accounts.bytes,
		   proc->node_count, proc->handle_count);
	seq_printf(file, " pool_max=%u pool_started=%u pool_requested=%d in_flight=%u\n",
		   proc->pool.max, proc->pool.started, proc->pool.requested,
		   proc->extended ? proc->extended->in_flight : 0);
	spin_unlock(&proc->lock);

	bindery_walk_threads(proc, show_thread, file);
	bindery_walk_detached(proc, show_detached, file);
	bindery_walk_deferred(proc, show_deferred, file);
	bindery_walk_handles(proc, show_handle, file);
	bindery_walk_buffers(proc, show_buffer, file);
}

int bindery_show_snapshot(struct seq_file *file, void *unused)
{
	struct bindery_process *proc;

	bindery_for_each_in_view(proc, file->private)
		show_process(file, proc);
	return 0;
}
