/* SPDX-License-Identifier: MIT */
/* The driver's "snapshot" file in memory; driver/inspect/snapshot.c describes it. */
#ifndef BINDERCTL_SNAPSHOT_H
#define BINDERCTL_SNAPSHOT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

struct transaction {
	unsigned int id, code, node, size, age_ms, to_index;
	pid_t from_pid, from_tid, to_pid, to_tid;
	bool is_oneway, is_reply, is_detached;
	bool is_pending, leads_oneway; /* as a buffer */
	bool is_accepted, is_awaited;  /* as a call */
	bool has_deadline;	       /* known only on the caller's side */
	uint64_t timeout_ms;
};

struct thread {
	pid_t tid;
	bool is_looper, is_idle, polls;
	bool is_calling, is_serving; /* what its innermost call is to it */
	bool has_incoming;	     /* anywhere on its stack */
	struct transaction call;

	/* For chain.c. */
	bool is_stuck, is_visited, is_on_path;
};

struct handle {
	unsigned int node;
	pid_t owner;
};

struct process {
	unsigned int index, size, used, oneway_used, nodes;
	unsigned int in_flight; /* its detached calls, and the answers that it has yet to read */
	pid_t pid;
	char *device;
	bool is_frozen, is_manager, wants_thread;
	size_t thread_count, buffer_count, handle_count, detached_count, deferred_count;
	struct thread *threads; /* those that live */
	struct transaction *buffers;
	struct transaction *detached, *deferred; /* oldest first */
	struct handle *handles;
};

struct snapshot {
	size_t count;
	struct process *processes;
};

#define for_each(item, array, count) \
	for (typeof(*(array)) *(item) = (array); (count) && (item) < (array) + (count); (item)++)
#define for_each_process(process, snapshot) \
	for_each(process, (snapshot)->processes, (snapshot)->count)
#define for_each_thread(thread, process) \
	for_each(thread, (process)->threads, (process)->thread_count)
#define for_each_buffer(buffer, process) \
	for_each(buffer, (process)->buffers, (process)->buffer_count)
#define for_each_handle(handle, process) \
	for_each(handle, (process)->handles, (process)->handle_count)

/* A process outside our pid namespace shows as 0, and so do its threads. */
static inline bool is_deferred(const struct transaction *call)
{
	return call->is_accepted && call->to_pid && !call->to_tid;
}

/* A call that has not been taken, and whose caller gave a thread to wait for it. */
static inline bool is_queued_blocking_call(const struct transaction *buffer)
{
	return buffer->is_pending && !buffer->is_oneway && !buffer->is_reply &&
	       !buffer->is_detached;
}

/* Of every device, unless --device names one. Lasts until the next. Failure ends the program. */
struct snapshot *read_snapshot(void);

/* The record of @call that has its deadline, or else @call. */
const struct transaction *callers_view(const struct snapshot *snapshot,
				       const struct transaction *call);
/* Calls that no thread has taken. */
unsigned int count_queued(const struct process *process);
/*
 * The pool's threads that are away. One that polls or is stopped waits outside the driver, so it
 * counts only while it is seen to have a call.
 */
unsigned int count_busy(const struct process *process);

#endif /* BINDERCTL_SNAPSHOT_H */
