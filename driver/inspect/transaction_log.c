// SPDX-License-Identifier: GPL-2.0
#include <linux/percpu.h>
#include <linux/seq_file.h>
#include <linux/seqlock.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "core/context.h"
#include "core/envelope.h"
#include "core/reason.h"
#include "inspect/pids.h"
#include "inspect/transaction_log.h"
#include "inspect/view.h"

#define ENTRIES 32

struct entry {
	struct bindery_envelope envelope;
	u64 mount_id;
	enum bindery_reason reason;	/* stays zero among those that were sent */
	char device[BINDERY_SHORT_NAME_SIZE];
};

struct ring {
	seqcount_t sequence;
	unsigned int next;
	struct entry entries[ENTRIES];
};

struct log {
	struct ring rings[2];	/* sent, failed */
};

static struct log __percpu *logs;

static __always_inline void record(const struct bindery_context *context,
				   const struct bindery_envelope *envelope,
				   enum bindery_reason reason)
{
	struct ring *ring = &get_cpu_ptr(logs)->rings[!!reason];
	struct entry *entry = &ring->entries[ring->next++ % ENTRIES];

	raw_write_seqcount_begin(&ring->sequence);
	entry->envelope = *envelope;
	entry->mount_id = context->mount_id;
	if (reason)
		entry->reason = reason;
	memcpy(entry->device, context->short_name, sizeof(entry->device));
	raw_write_seqcount_end(&ring->sequence);
	put_cpu_ptr(logs);
}

void bindery_log_sent(const struct bindery_context *context,
		      const struct bindery_envelope *envelope)
{
	record(context, envelope, BINDERY_REASON_NONE);
}

void bindery_log_failed(const struct bindery_context *context,
			const struct bindery_envelope *envelope, enum bindery_reason reason)
{
	record(context, envelope, reason);
}

/* Return: how many entries it had in @view. */
static size_t copy_ring(const struct ring *ring, const struct bindery_view *view,
			struct entry *copies)
{
	size_t count = 0;

	for (int i = 0; i < ENTRIES; i++) {
		struct entry *copy = &copies[count];
		unsigned int sequence;

		do {
			sequence = raw_read_seqcount_begin(&ring->sequence);
			*copy = ring->entries[i];
		} while (read_seqcount_retry(&ring->sequence, sequence));
		count += bindery_view_has_transaction(view, copy->mount_id, &copy->envelope);
	}
	return count;
}

/* Ids wrap. */
static int compare_ids(const void *a, const void *b)
{
	return ((const struct entry *)a)->envelope.id - ((const struct entry *)b)->envelope.id;
}

static void show_entry(struct seq_file *file, const struct entry *entry)
{
	static const char *const kinds[] = {
		[BINDERY_CALL] = "call ", [BINDERY_ONEWAY] = "async", [BINDERY_REPLY] = "reply",
	};
	const struct bindery_envelope *envelope = &entry->envelope;
	struct bindery_parties pids = bindery_parties_of(envelope);

	seq_printf(file,
		   "%u: %s from %d:%d to %d:%d context %s node %u handle %d size %llu:%llu ret %u/%d l=0%s%s\n",
		   envelope->id, kinds[envelope->kind], pids.from_pid, pids.from_tid, pids.to_pid,
		   pids.to_tid, entry->device, envelope->node_id, envelope->handle,
		   envelope->data_size, envelope->offsets_size,
		   entry->reason ? bindery_reason_code(entry->reason) : 0,
		   bindery_reason_errno(entry->reason), entry->reason ? " reason " : "",
		   entry->reason ? bindery_reason_name(entry->reason) : "");
}

static int show(struct seq_file *file, bool failures)
{
	struct entry *all = kvcalloc(num_possible_cpus() * ENTRIES, sizeof(*all), GFP_KERNEL);
	size_t count = 0;
	int cpu;

	if (!all)
		return -ENOMEM;
	for_each_possible_cpu(cpu)
		count += copy_ring(&per_cpu_ptr(logs, cpu)->rings[failures], file->private,
				   all + count);
	sort(all, count, sizeof(*all), compare_ids, NULL);
	for (size_t i = count > ENTRIES ? count - ENTRIES : 0; i < count; i++)
		show_entry(file, &all[i]);
	kvfree(all);
	return 0;
}

int bindery_log_show_sent(struct seq_file *file, void *unused)
{
	return show(file, false);
}

int bindery_log_show_failed(struct seq_file *file, void *unused)
{
	return show(file, true);
}

/* The raw seqcount functions need no more than the zeroes that this gives. */
int __init bindery_log_init(void)
{
	logs = alloc_percpu(struct log);
	return logs ? 0 : -ENOMEM;
}

void bindery_log_exit(void)
{
	free_percpu(logs);
}
