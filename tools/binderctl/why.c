// SPDX-License-Identifier: MIT
/*
 * At any one moment a healthy system has busy threads, queued calls and unfreed buffers. So "why"
 * looks again and again, and names only the causes that it finds every time.
 */

#include <limits.h>
#include <unistd.h>

#include "binderctl.h"
#include "chain.h"
#include "finding.h"
#include "system.h"
#include "waits.h"

/* Many short pauses, so that a stall of the whole machine counts as only one. */
#define LOOKS 11
#define PAUSE_MS 100

static struct snapshot *snapshot;

/* A manager tells of a service while the client that found it anyway is unsubscribing. */
static bool is_stale_notification(const struct transaction *call)
{
	for_each_process(sender, snapshot) {
		if (sender->pid != call->from_pid || !sender->is_manager)
			continue;
		for_each_handle(handle, sender) if (handle->node == call->node) return false;
		return true;
	}
	return false;
}

/* The driver does not record which thread took a oneway call: it is one of those that are away. */
static void check_oneway_handler(const struct process *process, const struct transaction *call)
{
	bool is_running = false;

	for_each_thread(thread, process) {
		if (!thread->is_looper || thread->is_idle || thread->has_incoming)
			continue;
		if (thread->is_calling)
			follow_from_thread(process, thread);
		else
			is_running = true;
	}
	if (is_running && !check_frozen(process))
		add_finding("busy", call->id, process->pid, call->from_pid,
			    "%s is in its own code, serving oneway call %u (code %#x) from %s",
			    process_label(process->pid), call->id, call->code,
			    process_label(call->from_pid));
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
	if (!is_involved)
		return;
	if (leader->is_pending) {
		if (!is_stale_notification(leader))
			follow_from_call(leader);
		return;
	}
	if (waiting)
		add_finding("unfreed-buffer", leader->id, process->pid, leader->from_pid,
			    "%s has not freed oneway call %u (code %#x, sent by %s %s ago), "
			    "which holds up %u more to node %u",
			    process_label(process->pid), leader->id, leader->code,
			    process_label(leader->from_pid), human_time(leader->age_ms * NS_PER_MS),
			    waiting, leader->node);
	if (waiting || process->pid == pid)
		check_oneway_handler(process, leader);
}

static void check_as_client(const struct process *process)
{
	unsigned int oldest_ms = 0;
	bool has_replies = false;

	for_each_thread(thread, process)
		if (thread->is_calling)
			follow_from_thread(process, thread);
	for_each(call, process->detached, process->detached_count)
		follow_from_call(call);

	if (process->in_flight <= process->detached_count)
		return;
	for_each_buffer(buffer, process) {
		if (buffer->is_reply && buffer->is_pending && buffer->age_ms >= oldest_ms) {
			oldest_ms = buffer->age_ms;
			has_replies = true;
		}
	}
	/* An answer that is a failure has no buffer to tell its age. */
	if (!check_frozen(process))
		check_pool(process, has_replies ? oldest_ms : UINT_MAX);
}

/* The oldest call tells most, but one that nobody waits for must not hide one that somebody does. */
static bool tells_more(const struct transaction *call, const struct transaction *other)
{
	return call->is_awaited == other->is_awaited ? call->age_ms > other->age_ms :
						       call->is_awaited;
}

static void check_as_server(const struct process *process)
{
	const struct transaction *queued = NULL;

	for_each_thread(thread, process) {
		if (thread->is_serving && thread->call.is_awaited)
			follow_from_call(callers_view(snapshot, &thread->call));
		else if (thread->is_serving && !check_frozen(process))
			follow_from_thread(process, thread);
	}
	for_each(call, process->deferred, process->deferred_count)
		if (call->is_awaited && !call->is_detached)
			follow_from_call(callers_view(snapshot, call));
	for_each_buffer(buffer, process)
		if (is_queued_blocking_call(buffer) && (!queued || tells_more(buffer, queued)))
			queued = buffer;
	if (queued)
		follow_from_call(callers_view(snapshot, queued));
	for_each_process(caller, snapshot)
		for_each(call, caller->detached, caller->detached_count)
			if (call->to_index == process->index && !call->to_tid &&
			    caller->pid != process->pid)
				follow_from_call(call);
}

/* Whether @pid is @process, or may be calling it. */
static bool concerns(const struct process *process, pid_t pid)
{
	for_each_buffer(buffer, process)
		if (buffer->from_pid == pid)
			return true;
	for_each_process(holder, snapshot)
		if (holder->pid == pid)
			for_each_handle(handle,
					holder) if (handle->owner == process->pid) return true;
	return process->pid == pid;
}

static void look(pid_t pid, unsigned int patience_ms)
{
	bool is_known = false;

	snapshot = read_snapshot();
	forget_waits();
	start_chains(snapshot, patience_ms);
	for_each_process(process, snapshot) {
		if (process->pid != pid)
			continue;
		is_known = true;
		check_as_client(process);
		check_as_server(process);
	}
	if (!is_known)
		fail(EXIT_NOT_FOUND, "no process %d has %s open", pid,
		     options.device ? escaped(options.device) : "a binder device");

	for_each_process(process, snapshot) {
		for_each_buffer(buffer, process)
			if (buffer->leads_oneway)
				check_oneway_queue(process, buffer, pid);
		check_handles(process, pid);
		if (concerns(process, pid)) {
			check_space(process, patience_ms);
			if (process->is_frozen || process->pid == pid)
				check_frozen(process);
		}
	}
}

int why_command(char **operands)
{
	uint64_t affordable_ms = options.timeout_ns / NS_PER_MS / LOOKS / 2;
	unsigned int pause_ms =
		options.timeout_ns && affordable_ms < PAUSE_MS ? affordable_ms : PAUSE_MS;
	int64_t pid;

	if (!parse_integer(operands[0], 1, INT_MAX, &pid))
		fail(EXIT_USAGE, "'%s' is not a process id", escaped(operands[0]));
	look((pid_t)pid, 0);
	for (unsigned int i = 1; i < LOOKS && doubt_findings(); i++) {
		usleep(pause_ms * 1000);
		/* Less half a pause, as the driver counts ages in ticks. */
		look((pid_t)pid, i * pause_ms - pause_ms / 2);
	}
	if (!print_waits() && !options.json)
		printf("%s is waiting for no reply\n", process_label((pid_t)pid));
	return print_findings() ? EXIT_PROBLEM : EXIT_SUCCESS;
}
