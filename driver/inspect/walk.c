// SPDX-License-Identifier: GPL-2.0
#include "core/handle.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "inspect/walk.h"

/* By address, which keeps its meaning while the lock is dropped and threads come and go. */
static const struct bindery_thread *thread_after(const struct hlist_head *bucket,
						 const struct bindery_thread *last)
{
	const struct bindery_thread *thread, *next = NULL;

	hlist_for_each_entry(thread, bucket, entry)
		if (thread > last && (!next || thread < next))
			next = thread;
	return next;
}

void bindery_walk_threads(struct bindery_process *proc,
			  void (*visit)(void *state, const struct bindery_thread *thread),
			  void *state)
{
	spin_lock(&proc->lock);
	for (unsigned int bucket = 0; bucket < HASH_SIZE(proc->threads); bucket++) {
		const struct bindery_thread *thread = NULL;

		while ((thread = thread_after(&proc->threads[bucket], thread))) {
			visit(state, thread);
			bindery_process_yield(proc);
		}
	}
	spin_unlock(&proc->lock);
}

void bindery_walk_handles(struct bindery_process *proc,
			  void (*visit)(void *state, const struct bindery_handle *handle),
			  void *state)
{
	const struct bindery_handle *handle;
	u32 number = 0;

	spin_lock(&proc->lock);
	while ((handle = bindery_table_next(&proc->handles, &number))) {
		visit(state, handle);
		bindery_process_yield(proc);
	}
	spin_unlock(&proc->lock);
}

void bindery_walk_buffers(struct bindery_process *proc,
			  void (*visit)(void *state, const struct bindery_transaction *txn),
			  void *state)
{
	const struct bindery_range *range;
	u32 offset = 0;

	spin_lock(&proc->lock);
	while ((range = bindery_range_from(&proc->space, offset))) {
		offset = range->offset + range->size;
		visit(state, container_of(range, struct bindery_transaction, buffer.range));
		bindery_process_yield(proc);
	}
	spin_unlock(&proc->lock);
}

static void walk_calls(struct bindery_process *proc, bool deferred,
		       void (*visit)(void *state, const struct bindery_transaction *call),
		       void *state)
{
	struct bindery_key_cursor cursor = {};
	const struct bindery_key *key;

	spin_lock(&proc->lock);
	while (proc->extended && (key = bindery_key_next(deferred ? &proc->extended->deferred :
							 &proc->extended->detached, &cursor))) {
		if (deferred)
			visit(state, container_of(key, struct bindery_transaction, keys.deferred));
		else
			visit(state, container_of(key, struct bindery_transaction, keys.detached));
		bindery_process_yield(proc);
	}
	spin_unlock(&proc->lock);
}

void bindery_walk_detached(struct bindery_process *proc,
			   void (*visit)(void *state, const struct bindery_transaction *call),
			   void *state)
{
	walk_calls(proc, false, visit, state);
}

void bindery_walk_deferred(struct bindery_process *proc,
			   void (*visit)(void *state, const struct bindery_transaction *call),
			   void *state)
{
	walk_calls(proc, true, visit, state);
}

static void add_thread(void *state, const struct bindery_thread *thread)
{
	struct bindery_usage *usage = state;

	usage->idle_threads += !list_empty(&thread->idle_entry);
}

static void add_handle(void *state, const struct bindery_handle *handle)
{
	struct bindery_usage *usage = state;

	usage->strong_uses += handle->uses[BINDERY_STRONG];
	usage->weak_uses += handle->uses[BINDERY_WEAK];
}

static void add_buffer(void *state, const struct bindery_transaction *txn)
{
	struct bindery_usage *usage = state;

	usage->buffers++;
	usage->undelivered += bindery_transaction_is_pending(txn);
	usage->bytes += txn->buffer.range.size;
}

struct bindery_usage bindery_usage_of(struct bindery_process *proc)
{
	struct bindery_usage usage = {};

	bindery_walk_threads(proc, add_thread, &usage);
	bindery_walk_handles(proc, add_handle, &usage);
	bindery_walk_buffers(proc, add_buffer, &usage);
	return usage;
}
