// SPDX-License-Identifier: MIT
/*
 * Follows what a process waits for. A call that has been taken waits for the thread that took it,
 * and one that is still queued waits for any thread of its receiver's pool.
 */

#include <limits.h>

#include "binderctl.h"
#include "finding.h"
#include "system.h"

#define NS_PER_MS 1000000ULL
/* How long a thread that the driver has asked for may take to start. */
#define SPAWN_GRACE_MS 1000

/* The chain that led to a thread, on the stack of the walk. */
struct step {
	const struct step *previous;
	pid_t pid;
	const struct thread *thread;
	int depth;
};

static struct snapshot *snapshot;
static bool has_waits;

static const struct process *receiver_of(const struct transaction *call)
{
	for_each_process(process, snapshot)
		if (process->index == call->to_index && process->pid == call->to_pid)
			return process;
	return NULL;
}

static bool waits_for(const struct transaction *call, const struct thread *thread)
{
	return call->to_tid ? thread->tid == call->to_tid : thread->is_looper;
}

static bool may_be_answered(const struct transaction *call)
{
	const struct process *receiver = receiver_of(call);

	if (!receiver || (!call->to_tid && receiver->wants_thread && call->age_ms < SPAWN_GRACE_MS))
		return true;
	for_each_thread(thread, receiver)
		if (waits_for(call, thread) && !thread->is_stuck)
			return true;
	return false;
}

/* Assumes the worst of every caller, then clears those that wait for a thread which can go on. */
static void mark_stuck_threads(void)
{
	bool has_changed = true;

	for_each_process(process, snapshot)
		for_each_thread(thread, process)
			thread->is_stuck = thread->is_calling;
	while (has_changed) {
		has_changed = false;
		for_each_process(process, snapshot) {
			for_each_thread(thread, process) {
				if (thread->is_stuck && may_be_answered(&thread->call)) {
					thread->is_stuck = false;
					has_changed = true;
				}
			}
		}
	}
}

static void print_wait(const struct transaction *call, int depth)
{
	struct json *json = options.json;

	has_waits = true;
	if (json) {
		json_open(json, NULL, '{');
		json_integer(json, "depth", depth);
		json_integer(json, "call", call->id);
		json_integer(json, "code", call->code);
		json_bool(json, "oneway", call->is_oneway);
		json_integer(json, "from_pid", call->from_pid);
		json_integer(json, "from_tid", call->from_tid);
		json_integer(json, "to_pid", call->to_pid);
		json_integer(json, "to_tid", call->to_tid);
		json_integer(json, "age_ms", call->age_ms);
		json_close(json, '}');
		return;
	}
	printf("%*s%s thread %d %s %s for %s: call %u, code %#x, ", 2 * depth, "",
	       process_label(call->from_pid), call->from_tid,
	       call->is_oneway ? "has had a oneway call in" : "has waited for",
	       process_label(call->to_pid), human_time(call->age_ms * NS_PER_MS), call->id,
	       call->code);
	if (call->to_tid)
		printf("taken by thread %d\n", call->to_tid);
	else
		puts("queued");
}

static void put_cycle(FILE *out, const struct step *step, const struct thread *start)
{
	if (step->thread != start && step->previous)
		put_cycle(out, step->previous, start);
	fprintf(out, "%s -> ", process_label(step->pid));
}

static void add_cycle(const struct step *last, const struct process *process,
		      const struct thread *start)
{
	size_t size;
	char *text;
	FILE *out = require_memory(open_memstream(&text, &size));

	put_cycle(out, last, start);
	fclose(out);
	add_finding("cycle", process->pid, last->pid,
		    "%s%s: each waits for the next, and no thread is free to answer", text,
		    process_label(process->pid));
	free(text);
}

static bool check_frozen(const struct process *process)
{
	const char *halt = process->is_frozen ? "frozen" : process_halt(process->pid);

	if (halt)
		add_finding("frozen", process->pid, 0, "%s is %s, and %s",
			    process_label(process->pid), halt,
			    process->is_frozen ?
				    "until it is thawed calls fail and oneway calls queue" :
				    "answers nothing until it runs again");
	return halt;
}

static void check_pool(const struct process *process)
{
	unsigned int threads = 0, queued = 0;

	for_each_thread(thread, process) {
		if (thread->is_idle)
			return;
		threads += thread->is_looper;
	}
	for_each_buffer(buffer, process)
		queued += buffer->is_pending && !buffer->is_reply;
	if (threads)
		add_finding("exhausted-pool", process->pid, 0,
			    "%s has no free thread: %u busy, %u call%s queued%s",
			    process_label(process->pid), threads, queued, queued == 1 ? "" : "s",
			    process->wants_thread ?
				    "; it has not started the thread it was asked for" :
				    "");
	else
		add_finding("no-pool", process->pid, 0,
			    "%s has no thread that takes calls: it must start or join a pool",
			    process_label(process->pid));
}

static void follow_call(const struct transaction *call, const struct step *previous);

static void follow_thread(const struct process *process, struct thread *thread,
			  const struct step *previous)
{
	const struct step step = { previous, process->pid, thread,
				   previous ? previous->depth + 1 : 0 };

	if (previous && thread->is_on_path && thread->is_stuck)
		add_cycle(previous, process, thread);
	if (thread->is_visited)
		return;
	thread->is_visited = true;
	if (thread->is_calling) {
		thread->is_on_path = true;
		follow_call(&thread->call, &step);
		thread->is_on_path = false;
	} else if (thread->is_serving && previous) {
		add_finding("busy", process->pid, thread->call.from_pid,
			    "%s thread %d is in its own code, serving call %u (code %#x) from %s",
			    process_label(process->pid), thread->tid, thread->call.id,
			    thread->call.code, process_label(thread->call.from_pid));
	}
}

static void follow_call(const struct transaction *call, const struct step *previous)
{
	const struct process *receiver = receiver_of(call);

	print_wait(call, previous->depth);
	if (!receiver || check_frozen(receiver))
		return;
	if (!call->to_tid)
		check_pool(receiver);
	for_each_thread(thread, receiver)
		if (waits_for(call, thread))
			follow_thread(receiver, thread, previous);
}

/* A chain that starts with a call, and not with a thread of the process asked about. */
static void follow_queued(const struct transaction *call)
{
	follow_call(call, &(const struct step){ 0 });
}

static void check_oneway_queue(const struct process *process, const struct transaction *leader,
			       pid_t pid)
{
	bool is_involved = process->pid == pid || leader->from_pid == pid;
	unsigned int waiting = 0;

	for_each_buffer(buffer, process) {
		if (buffer->is_oneway && buffer->node == leader->node && buffer != leader) {
			is_involved |= buffer->from_pid == pid;
			waiting++;
		}
	}
	if (is_involved && leader->is_pending)
		follow_queued(leader);
	else if (is_involved && waiting)
		add_finding("unfreed-buffer", process->pid, leader->from_pid,
			    "%s has not freed oneway call %u (code %#x, sent by %s %s ago), "
			    "which holds up %u more to node %u",
			    process_label(process->pid), leader->id, leader->code,
			    process_label(leader->from_pid), human_time(leader->age_ms * NS_PER_MS),
			    waiting, leader->node);
}

static void check_queues(const struct process *process, pid_t pid)
{
	const struct transaction *oldest = NULL;

	for_each_buffer(buffer, process) {
		if (buffer->leads_oneway)
			check_oneway_queue(process, buffer, pid);
		else if (buffer->is_pending && !buffer->is_oneway && !buffer->is_reply &&
			 (!oldest || buffer->age_ms > oldest->age_ms))
			oldest = buffer;
	}
	/* If its own chain came back to it, that has been told. */
	for_each_thread(thread, process)
		if (thread->is_visited && thread->is_stuck)
			return;
	if (oldest && process->pid == pid)
		follow_queued(oldest);
}

/* Whether @pid is @process, or may be calling it. */
static bool concerns(const struct process *process, pid_t pid)
{
	for_each_buffer(buffer, process)
		if (buffer->from_pid == pid)
			return true;
	for_each_process(holder, snapshot)
		if (holder->pid == pid)
			for_each(owner, holder->handle_owners, holder->handle_count)
				if (*owner == process->pid)
					return true;
	return process->pid == pid;
}

int why_command(char **operands)
{
	bool is_known = false;
	int64_t pid;

	if (!parse_integer(operands[0], 1, INT_MAX, &pid))
		fail(EXIT_USAGE, "'%s' is not a process id", escaped(operands[0]));
	snapshot = read_snapshot();
	mark_stuck_threads();

	for_each_process(process, snapshot) {
		if (process->pid != pid)
			continue;
		is_known = true;
		for_each_thread(thread, process)
			follow_thread(process, thread, NULL);
	}
	if (!is_known)
		fail(EXIT_NOT_FOUND, "no process %d has %s open", (pid_t)pid,
		     options.device ? escaped(options.device) : "a binder device");

	for_each_process(process, snapshot) {
		check_queues(process, pid);
		check_handles(process, pid);
		if (concerns(process, pid)) {
			check_space(process);
			if (process->is_frozen || process->pid == pid)
				check_frozen(process);
		}
	}
	if (!has_waits && !options.json)
		printf("%s is waiting for no reply\n", process_label(pid));
	return print_findings() ? EXIT_PROBLEM : EXIT_SUCCESS;
}
