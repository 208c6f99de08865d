/* SPDX-License-Identifier: MIT */
/* The driver's "snapshot" file in memory; driver/inspect/snapshot.c describes it. */
#ifndef BINDERCTL_SNAPSHOT_H
#define BINDERCTL_SNAPSHOT_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct transaction {
	unsigned int id, code, node, size, age_ms, to_index;
	pid_t from_pid, from_tid, to_pid, to_tid;
	bool is_oneway, is_reply, is_pending, leads_oneway;
};

struct thread {
	pid_t tid;
	bool is_looper, is_idle, polls;
	bool is_calling, is_serving; /* what its innermost call is to it */
	struct transaction call;

	/* For why.c. */
	bool is_stuck, is_visited, is_on_path;
};

struct process {
	unsigned int index, size, used, oneway_used, nodes;
	pid_t pid;
	char *device;
	bool is_frozen, wants_thread;
	size_t thread_count, buffer_count, handle_count;
	struct thread *threads; /* those that live */
	struct transaction *buffers;
	pid_t *handle_owners;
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

/* Of every device, unless --device names one. Ends the program if there is none to read. */
struct snapshot *read_snapshot(void);

#endif /* BINDERCTL_SNAPSHOT_H */
