// SPDX-License-Identifier: GPL-2.0
#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/random.h>
#include <linux/siphash.h>

#include "core/context.h"
#include "core/handle.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "inspect/counters.h"
#include "inspect/pids.h"
#include "inspect/state_files.h"
#include "inspect/transaction_log.h"
#include "inspect/view.h"
#include "inspect/walk.h"

/* The bits that Android's tools expect beside the looper's own. */
#define SHOWN_AS_WAITING	0x10
#define SHOWN_AS_POLLING	0x20

static void show_transaction(struct seq_file *file, const char *prefix,
			     const struct bindery_transaction *txn)
{
	const struct bindery_envelope *envelope = &txn->envelope;
	struct bindery_parties pids = bindery_parties_of(envelope);
	/* The caller may be setting it just now, under its own lock. */
	int nice = envelope->kind == BINDERY_CALL ? data_race(txn->call.priority.nice) : 0;

	seq_printf(file,
		   "%s transaction %u: %016x from %d:%d to %d:%d code %x flags %x pri %d r%d elapsed %ums node %u size %llu:%llu offset %x\n",
		   prefix, envelope->id, 0, pids.from_pid, pids.from_tid,
		   pids.to_pid, pids.to_tid, envelope->code, envelope->flags,
		   nice, envelope->kind == BINDERY_CALL,
		   bindery_transaction_age_ms(txn), envelope->node_id, envelope->data_size,
		   envelope->offsets_size, txn->buffer.range.offset);
}

static void show_thread(void *file, const struct bindery_thread *thread)
{
	const struct bindery_transaction *call;

	seq_printf(file, "  thread %d: l %02x need_return %d tr 0\n", pid_vnr(thread->task),
		   thread->looper | (thread->sleeping ? SHOWN_AS_WAITING : 0) |
		   (thread->polls ? SHOWN_AS_POLLING : 0), READ_ONCE(thread->must_return));
	for (call = thread->stack; call; call = bindery_call_next(thread, call))
		show_transaction(file, call->call.caller == thread ? "    outgoing" : "    incoming",
				 call);
}

static void show_thread_in_call(void *file, const struct bindery_thread *thread)
{
	if (thread->stack)
		show_thread(file, thread);
}

static void show_detached(void *file, const struct bindery_transaction *call)
{
	show_transaction(file, "  detached", call);
}

static void show_deferred(void *file, const struct bindery_transaction *call)
{
	show_transaction(file, "  deferred", call);
}

static void show_buffer(void *file, const struct bindery_transaction *txn)
{
	bool is_pending = bindery_transaction_is_pending(txn);

	seq_printf(file, "  buffer %u: %x size %llu:%llu:0 %s\n", txn->envelope.id,
		   txn->buffer.range.offset, txn->envelope.data_size, txn->envelope.offsets_size,
		   is_pending ? "active" : "delivered");
	if (is_pending)
		show_transaction(file, txn->envelope.kind == BINDERY_ONEWAY ? "  pending async" :
									      "  pending", txn);
}

static void show_handle(void *file, const struct bindery_handle *handle)
{
	seq_printf(file, "  ref %u: desc %u %snode %u s %u w %u d %016x\n", handle->number,
		   handle->number, bindery_handle_is_dead(handle) ? "dead " : "",
		   handle->node_id, handle->uses[BINDERY_STRONG], handle->uses[BINDERY_WEAK],
		   !!bindery_watch_on(handle, BINDERY_WATCH_DEATH));
}

static siphash_key_t address_key;

void __init bindery_state_files_init(void)
{
	get_random_bytes(&address_key, sizeof(address_key));
}

/*
 * An object's address would undo its process's address randomisation. The owner goes into the
 * hash, or a reader could make objects of its own at each likely address, and compare.
 */
static u64 shown_address(const struct bindery_process *owner, u64 address, bool with_pointers)
{
	if (with_pointers || !address)
		return address;
	return siphash_3u64(address, owner->pid, from_kuid(&init_user_ns, owner->cred->euid),
			    &address_key);
}

static void show_node(struct seq_file *file, const struct bindery_node *node, bool with_pointers)
{
	const struct bindery_handle *handle;
	int handles = 0, strong_handles = 0;

	mutex_lock(&node->owner->holders_lock);
	hlist_for_each_entry(handle, &node->holders, holder) {
		handles++;
		/* No process's lock is worth taking for a report. */
		strong_handles += !!data_race(handle->uses[BINDERY_STRONG]);
		cond_resched();
	}
	/* One weak hold is this walk's own. */
	seq_printf(file,
		   "  node %u: u%016llx c%016llx pri %u:%d hs %d hw %d ls %d lw %d is %d iw %d tr 1%s",
		   node->id, shown_address(node->owner, node->ptr, with_pointers),
		   shown_address(node->owner, node->cookie, with_pointers),
		   bindery_node_policy(node), bindery_node_priority(node),
		   /* Read without the owner's lock, so these two may be out of date. */
		   data_race(node->told[BINDERY_STRONG]), data_race(node->told[BINDERY_WEAK]),
		   atomic_read(&node->holds[BINDERY_STRONG]) - strong_handles,
		   atomic_read(&node->holds[BINDERY_WEAK]) - handles - 1, strong_handles, handles,
		   handles ? " proc" : "");
	hlist_for_each_entry(handle, &node->holders, holder)
		seq_printf(file, " %d", pid_vnr(handle->proc->tgid));
	mutex_unlock(&node->owner->holders_lock);
	seq_putc(file, '\n');
}

static void show_heading(struct seq_file *file, const struct bindery_process *proc)
{
	seq_printf(file, "proc %d\ncontext %s\n", pid_vnr(proc->tgid),
		   proc->context->printable_name);
}

static bool may_see_pointers(const struct seq_file *file)
{
	return file_ns_capable(file->file, &init_user_ns, CAP_SYS_ADMIN);
}

static void show_process(struct seq_file *file, struct bindery_process *proc, bool with_pointers)
{
	struct bindery_node *node;

	show_heading(file, proc);
	bindery_walk_threads(proc, show_thread, file);
	bindery_for_each_node(node, proc)
		show_node(file, node, with_pointers);
	bindery_walk_handles(proc, show_handle, file);
	bindery_walk_detached(proc, show_detached, file);
	bindery_walk_deferred(proc, show_deferred, file);
	bindery_walk_buffers(proc, show_buffer, file);
}

void bindery_show_pid(struct seq_file *file, const struct bindery_view *view, pid_t pid,
		      struct pid_namespace *namespace)
{
	struct bindery_process *proc;

	bindery_for_each_in_view(proc, view) {
		if (pid_nr_ns(proc->tgid, namespace) != pid)
			continue;
		seq_puts(file, "binder proc state:\n");
		show_process(file, proc, may_see_pointers(file));
	}
}

static void show_processes(struct seq_file *file, bool with_pointers)
{
	struct bindery_process *proc;

	seq_puts(file, "binder state:\n");
	bindery_for_each_in_view(proc, file->private)
		show_process(file, proc, with_pointers);
}

static int show_state(struct seq_file *file, void *unused)
{
	show_processes(file, may_see_pointers(file));
	return 0;
}

static int show_state_hashed(struct seq_file *file, void *unused)
{
	show_processes(file, false);
	return 0;
}

static int show_transactions(struct seq_file *file, void *unused)
{
	struct bindery_process *proc;

	seq_puts(file, "binder transactions:\n");
	bindery_for_each_in_view(proc, file->private) {
		show_heading(file, proc);
		bindery_walk_threads(proc, show_thread_in_call, file);
		bindery_walk_detached(proc, show_detached, file);
		bindery_walk_deferred(proc, show_deferred, file);
		bindery_walk_buffers(proc, show_buffer, file);
	}
	return 0;
}

static int show_stats(struct seq_file *file, void *unused)
{
	const struct bindery_view *view = file->private;
	struct bindery_process *proc;

	seq_puts(file, "binder stats:\n");
	/* They count for the whole machine. */
	if (!view->is_confined)
		bindery_counters_show(file);
	bindery_for_each_in_view(proc, file->private) {
		struct bindery_usage usage = bindery_usage_of(proc);

		show_heading(file, proc);
		spin_lock(&proc->lock);
		seq_printf(file, "  threads: %u\n  requested threads: %d+%u/%u\n  ready threads %u\n",
			   proc->thread_count, proc->pool.requested, proc->pool.started,
			   proc->pool.max, usage.idle_threads);
		seq_printf(file, "  free async space %u\n  nodes: %u\n  refs: %u s %u w %u\n",
			   bindery_accounts_bytes_left(proc), proc->node_count, proc->handle_count,
			   usage.strong_uses, usage.weak_uses);
		spin_unlock(&proc->lock);
		seq_printf(file, "  buffers: %u\n  pending transactions: %u\n", usage.buffers,
			   usage.undelivered);
	}
	return 0;
}

const struct bindery_state_file bindery_state_files[] = {
	{ "state", show_state },
	{ "state_hashed", show_state_hashed },
	{ "stats", show_stats },
	{ "transactions", show_transactions },
	{ "transactions_hashed", show_transactions },	/* it has no addresses */
	{ "transaction_log", bindery_log_show_sent },
	{ "failed_transaction_log", bindery_log_show_failed },
	{ "snapshot", bindery_show_snapshot },
	{}
};

int bindery_state_file_open(struct file *file, const struct bindery_view *view)
{
	const struct bindery_state_file *which = file_inode(file)->i_private;

	return single_open(file, which->show, (void *)view);
}
