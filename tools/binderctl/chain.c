// SPDX-License-Identifier: MIT
#include "chain.h"
#include "binderctl.h"
#include "finding.h"
#include "system.h"
#include "waits.h"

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
static unsigned int patience_ms;

static const struct process *receiver_of(const struct transaction *call)
{
	for_each_process(process, snapshot)
		if (process->index == call->to_index && process->pid &&
		    process->pid == call->to_pid)
			return process;
	return NULL;
}

static bool waits_for(const struct transaction *call, const struct thread *thread)
{
	return call->to_tid ? thread->tid == call->to_tid : thread->is_looper && !is_deferred(call);
}

static bool may_be_answered(const struct transaction *call)
{
	const struct process *receiver = receiver_of(call);

	if (!receiver || is_deferred(call) ||
	    (!call->to_tid && receiver->wants_thread && call->age_ms < SPAWN_GRACE_MS))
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

void start_chains(struct snapshot *new_snapshot, unsigned int new_patience_ms)
{
	snapshot = new_snapshot;
	patience_ms = new_patience_ms;
	mark_stuck_threads();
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
	add_finding("cycle", start->call.id, process->pid, last->pid,
		    "%s%s: each waits for the next, and no thread is free to answer", text,
		    process_label(process->pid));
	free(text);
}

bool check_frozen(const struct process *process)
{
	const char *halt = process->is_frozen ? "frozen" : process_halt(process->pid);

	if (halt)
		add_finding("frozen", 0, process->pid, 0, "%s is %s, and %s",
			    process_label(process->pid), halt,
			    process->is_frozen ?
				    "until it is thawed calls fail and oneway calls queue" :
				    "answers nothing until it runs again");
	return halt;
}

static bool has_idle_thread(const struct process *process)
{
	for_each_thread(thread, process)
		if (thread->is_idle)
			return true;
	return false;
}

void check_pool(const struct process *process, unsigned int age_ms)
{
	unsigned int busy = count_busy(process), queued = count_queued(process);
	bool has_looper = false;
	char answers[64] = "";

	for_each_thread(thread, process)
		has_looper |= thread->is_looper;
	if (has_idle_thread(process) || (has_looper && age_ms < patience_ms))
		return;
	if (process->in_flight > process->detached_count) {
		size_t unread = process->in_flight - process->detached_count;

		snprintf(answers, sizeof(answers), ", and %zu answer%s to its own calls unread",
			 unread, plural(unread));
	}

	if (busy)
		add_finding("exhausted-pool", 0, process->pid, 0,
			    "%s has no free thread: %u busy, %u call%s queued%s%s",
			    process_label(process->pid), busy, queued, plural(queued), answers,
			    process->wants_thread ?
				    "; it has not started the thread it was asked for" :
				    "");
	else
		add_finding("no-pool", 0, process->pid, 0,
			    "%s has no thread that takes calls%s: it must start or join a pool%s",
			    process_label(process->pid), answers,
			    has_looper ? ", or get back to its event loop" : "");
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
	} else if (thread->is_serving) {
		add_finding("busy", thread->call.id, process->pid, thread->call.from_pid,
			    "%s thread %d is in its own code, serving call %u (code %#x) from %s%s",
			    process_label(process->pid), thread->tid, thread->call.id,
			    thread->call.code, process_label(thread->call.from_pid),
			    thread->call.is_awaited ? "" : ", which no longer waits");
	}
}

static void follow_call(const struct transaction *call, const struct step *previous)
{
	const struct process *receiver = receiver_of(call);

	if (call->is_awaited && !add_wait(call, previous->depth))
		return;
	if (!receiver || check_frozen(receiver))
		return;
	/* To keep a call that holds no thread either is what the two features are for. */
	if (is_deferred(call) && !call->is_detached)
		add_finding("deferred", call->id, receiver->pid, call->from_pid,
			    "%s has put call %u (code %#x) from %s aside, and has yet to answer it",
			    process_label(receiver->pid), call->id, call->code,
			    process_label(call->from_pid));
	if (!call->to_tid && !is_deferred(call)) {
		if (has_idle_thread(receiver))
			return;
		check_pool(receiver, call->age_ms);
	}
	for_each_thread(thread, receiver)
		if (waits_for(call, thread))
			follow_thread(receiver, thread, previous);
}

void follow_from_thread(const struct process *process, struct thread *thread)
{
	follow_thread(process, thread, NULL);
}

void follow_from_call(const struct transaction *call)
{
	follow_call(call, &(const struct step){ 0 });
}
