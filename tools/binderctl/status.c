// SPDX-License-Identifier: MIT
#include "binderctl.h"
#include "finding.h"
#include "system.h"

struct load {
	unsigned int busy, idle, calling, queued;
};

static struct load load_of(const struct process *process)
{
	struct load load = { 0 };

	for_each_thread(thread, process) {
		bool is_in_call = thread->is_calling || thread->is_serving;

		load.calling += thread->is_calling;
		if (thread->is_idle || (thread->polls && !is_in_call))
			load.idle++;
		else if (thread->is_looper || thread->is_serving)
			load.busy++;
	}
	for_each_buffer(buffer, process)
		load.queued += buffer->is_pending && !buffer->is_reply;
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
	json_integer(json, "busy", load.busy);
	json_integer(json, "idle", load.idle);
	json_integer(json, "calling", load.calling);
	json_integer(json, "queued", load.queued);
	json_integer(json, "buffer_size", process->size);
	json_integer(json, "buffer_used", process->used);
	json_integer(json, "oneway_used", process->oneway_used);
	json_integer(json, "nodes", process->nodes);
	json_integer(json, "handles", (int64_t)process->handle_count);
	json_close(json, '}');
}

static void print_row(const struct process *process, struct load load)
{
	printf("%7d %-15s %-9s %4u %4u %7u %6u %9s %9s %9s %6u %7zu%s\n", process->pid,
	       escaped(process_name(process->pid)), escaped(process->device), load.busy, load.idle,
	       load.calling, load.queued, human_size(process->size), human_size(process->used),
	       human_size(process->oneway_used), process->nodes, process->handle_count,
	       process->is_frozen ? " frozen" : "");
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
		check_space(process);
	}
	print_findings();
	return EXIT_SUCCESS;
}
