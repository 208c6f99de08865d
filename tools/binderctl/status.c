// SPDX-License-Identifier: MIT
#include "binderctl.h"
#include "finding.h"
#include "system.h"

struct load {
	unsigned int busy, idle, calling, queued, deadlines;
};

static struct load load_of(const struct process *process)
{
	struct load load = { .busy = count_busy(process), .queued = count_queued(process) };

	for_each_thread(thread, process) {
		load.calling += thread->is_calling;
		load.deadlines += thread->is_calling && thread->call.has_deadline;
		load.idle += thread->is_idle || thread->is_looper;
	}
	load.idle -= load.busy;
	for_each_thread(thread, process)
		load.busy += thread->is_serving && !thread->is_looper;
	for_each(call, process->detached, process->detached_count)
		load.deadlines += call->has_deadline;
	return load;
}

/* A handle weighs as much as a KiB of buffer, so that either kind of hoard comes to the top. */
static int compare_holdings(const void *first, const void *second)
{
	const struct process *a = first, *b = second;
	size_t a_holds = a->handle_count * 1024 + a->used,
	       b_holds = b->handle_count * 1024 + b->used;

	if (a_holds != b_holds)
		return a_holds < b_holds ? 1 : -1;
	if (a->nodes != b->nodes)
		return a->nodes < b->nodes ? 1 : -1;
	return a->pid - b->pid;
}

static void print_object(struct json *json, const struct process *process, struct load load)
{
	json_open(json, NULL, '{');
	json_integer(json, "pid", process->pid);
	json_string(json, "name", process_name(process->pid));
	json_string(json, "device", process->device);
	json_bool(json, "frozen", process->is_frozen);
	json_bool(json, "stopped", process_halt(process->pid));
	json_integer(json, "busy", load.busy);
	json_integer(json, "idle", load.idle);
	json_integer(json, "calling", load.calling);
	json_integer(json, "queued", load.queued);
	json_integer(json, "buffer_size", process->size);
	json_integer(json, "buffer_used", process->used);
	json_integer(json, "oneway_used", process->oneway_used);
	json_integer(json, "nodes", process->nodes);
	json_integer(json, "handles", (int64_t)process->handle_count);
	json_integer(json, "in_flight", process->in_flight);
	json_integer(json, "deferred", (int64_t)process->deferred_count);
	json_integer(json, "deadlines", load.deadlines);
	json_close(json, '}');
}

/* Most processes have none of these, so they get no column. */
static void print_note(const char *name, size_t count)
{
	if (count)
		printf(" %s=%zu", name, count);
}

static void print_row(const struct process *process, struct load load)
{
	printf("%7d %-15s %-9s %4u %4u %7u %6u %9s %9s %9s %6u %7zu", process->pid,
	       escaped(process_name(process->pid)), escaped(process->device), load.busy, load.idle,
	       load.calling, load.queued, human_size(process->size), human_size(process->used),
	       human_size(process->oneway_used), process->nodes, process->handle_count);
	print_note("in-flight", process->in_flight);
	print_note("deferred", process->deferred_count);
	print_note("deadlines", load.deadlines);
	puts(process->is_frozen ? " frozen" : process_halt(process->pid) ? " stopped" : "");
}

int status_command(char **operands)
{
	struct snapshot *snapshot = read_snapshot();

	if (snapshot->count)
		qsort(snapshot->processes, snapshot->count, sizeof(struct process),
		      compare_holdings);
	if (!options.json)
		puts("    PID NAME            DEVICE    BUSY IDLE CALLING QUEUED    BUFFER      USED"
		     "    ONEWAY  NODES HANDLES");
	for_each_process(process, snapshot) {
		if (options.json)
			print_object(options.json, process, load_of(process));
		else
			print_row(process, load_of(process));
		check_handles(process, 0);
		check_space(process, 0);
	}
	print_findings();
	return EXIT_SUCCESS;
}
