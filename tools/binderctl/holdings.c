// SPDX-License-Identifier: MIT
/* Who is behind a process's many handles, or its full buffer. */

#include "binderctl.h"
#include "finding.h"
#include "system.h"

/* Android starts to suspect a leak at 2,000 proxies for one uid, which may be several peers. */
#define SUSPECT_HANDLES 1000

struct share {
	pid_t pid;
	unsigned int count, amount, age_ms;
};

static int compare_pids(const void *a, const void *b)
{
	return ((const struct share *)a)->pid - ((const struct share *)b)->pid;
}

/* Adds up each pid's shares, and frees them. */
static struct share take_largest(struct share *shares, size_t count)
{
	struct share largest = { 0 }, sum = { 0 };

	qsort(shares, count, sizeof(*shares), compare_pids);
	for_each(share, shares, count) {
		if (share->pid != sum.pid)
			sum = (struct share){ .pid = share->pid };
		sum.count++;
		sum.amount += share->amount;
		if (share->age_ms > sum.age_ms)
			sum.age_ms = share->age_ms;
		if (sum.amount > largest.amount)
			largest = sum;
	}
	free(shares);
	return largest;
}

static struct share *new_shares(size_t count)
{
	return require_memory(calloc(count + 1, sizeof(struct share)));
}

void check_handles(const struct process *process, pid_t party)
{
	struct share *shares = new_shares(process->handle_count), owner;

	for (size_t i = 0; i < process->handle_count; i++)
		shares[i] = (struct share){ .pid = process->handles[i].owner, .amount = 1 };
	owner = take_largest(shares, process->handle_count);
	if (process->handle_count >= SUSPECT_HANDLES &&
	    (!party || party == process->pid || party == owner.pid))
		add_finding(
			"many-handles", 0, process->pid, owner.pid,
			"%s holds %zu handles, %u of them to objects of %s; it may be leaking proxies",
			process_label(process->pid), process->handle_count, owner.count,
			process_label(owner.pid));
}

/* Past half, a parcel like those already there may no longer fit. */
static void check_part(const struct process *process, bool only_oneway, unsigned int patience_ms)
{
	unsigned int used = only_oneway ? process->oneway_used : process->used;
	unsigned int size = only_oneway ? process->size / 2 : process->size;
	struct share *shares, sender;
	bool has_detached = false;
	size_t count = 0;

	if (used <= size / 2)
		return;
	shares = new_shares(process->buffer_count);
	for_each_buffer(buffer, process) {
		bool is_detached = buffer->is_detached && !buffer->is_reply;

		has_detached |= is_detached;
		if (buffer->is_oneway || is_detached || !only_oneway)
			shares[count++] = (struct share){ .pid = buffer->from_pid,
							  .amount = buffer->size,
							  .age_ms = buffer->age_ms };
	}
	sender = take_largest(shares, count);
	if (sender.age_ms < patience_ms)
		return;
	add_finding(only_oneway ? "oneway-space" : "buffer-space", 0, process->pid, sender.pid,
		    "%s has %s of its %s %s in use%s; %s sent %s of that, in %u parcel%s",
		    process_label(process->pid), human_size(used), human_size(size),
		    !only_oneway ? "buffer" :
		    has_detached ? "for oneway and detached calls" :
				   "for oneway calls",
		    used > size ? ", the excess from the reserve for small senders" : "",
		    process_label(sender.pid), human_size(sender.amount), sender.count,
		    plural(sender.count));
}

void check_space(const struct process *process, unsigned int patience_ms)
{
	check_part(process, true, patience_ms);
	check_part(process, false, patience_ms);
}
