// SPDX-License-Identifier: MIT
#include <limits.h>
#include <string.h>
#include <tools/common/module.h>

#include "binderctl.h"
#include "snapshot.h"
#include "system.h"

#define DEBUGFS "/sys/kernel/debug"
#define IN_BINDERFS "/binder_logs/snapshot"

/* Where the device's own binderfs is, if it has one. A container may see several. */
static void find_home(char path[static PATH_MAX])
{
	if (realpath(options.device ?: getenv("BINDERY_DEVICE") ?: "/dev/binder", path))
		*strrchr(path, '/') = '\0';
	else
		*path = '\0';
}

static FILE *open_snapshot(void)
{
	char home[PATH_MAX], beside_device[PATH_MAX + sizeof(IN_BINDERFS)], in_binderfs[PATH_MAX];
	const char *paths[] = { DEBUGFS "/bindery/snapshot", DEBUGFS "/binder/snapshot",
				beside_device, in_binderfs };
	bool is_forbidden = false;

	find_home(home);
	snprintf(beside_device, sizeof(beside_device), "%s" IN_BINDERFS, home);
	snprintf(in_binderfs, sizeof(in_binderfs), "%s" IN_BINDERFS, find_binderfs("stats") ?: "");
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		FILE *file = fopen(paths[i], "re");

		if (file)
			return file;
		is_forbidden |= errno == EACCES || errno == EPERM;
	}
	if (!bindery_module())
		fail(EXIT_UNAVAILABLE, "the bindery module is not loaded; see 'binderctl doctor'");
	if (is_forbidden)
		fail(EXIT_UNAVAILABLE, "this user may not read the driver's state; try as root");
	fail(EXIT_UNAVAILABLE, "the driver's state is not mounted: mount debugfs on " DEBUGFS
			       ", or binderfs with -o stats=global");
}

static const char *find_word(const char *record, const char *key)
{
	size_t length = strlen(key);

	while ((record = strchr(record, ' ')))
		if (!strncmp(++record, key, length) && record[length] == '=')
			return record + length + 1;
	return NULL;
}

static const char *word(const char *record, const char *key)
{
	const char *found = find_word(record, key);

	if (!found)
		fail(EXIT_FAILURE, "the driver's snapshot has no '%s'; is it from another release?",
		     key);
	return found;
}

static unsigned int number(const char *record, const char *key)
{
	return strtoul(word(record, key), NULL, 10);
}

/* For a key that not every record has, or not the older module that an upgrade leaves loaded. */
static uint64_t number_or(const char *record, const char *key, uint64_t otherwise)
{
	const char *found = find_word(record, key);

	return found ? strtoull(found, NULL, 10) : otherwise;
}

static bool starts_with(const char *text, const char *prefix)
{
	return !strncmp(text, prefix, strlen(prefix));
}

/* An array is full whenever its count is a power of two. */
static void *with_room(void *array, size_t count, size_t size)
{
	return count & (count - 1) ? array :
				     require_memory(reallocarray(array, 2 * count ?: 1, size));
}

#define append(array, count, item)                                     \
	do {                                                           \
		(array) = with_room(array, count, sizeof((array)[0])); \
		(array)[(count)++] = (item);                           \
	} while (0)

static struct process parse_process(const char *record)
{
	const char *device = word(record, "device");

	return (struct process){
		.index = number(record, "index"),
		.pid = number(record, "pid"),
		.device = require_memory(strndup(device, strcspn(device, " \n"))),
		.is_frozen = number(record, "frozen"),
		.size = number(record, "size"),
		.used = number(record, "used"),
		.oneway_used = number(record, "oneway_used"),
		.nodes = number(record, "nodes"),
		.wants_thread = number(record, "pool_requested"),
		.is_manager = number_or(record, "manager", false),
		.in_flight = number_or(record, "in_flight", 0),
	};
}

static struct thread parse_thread(const char *record)
{
	return (struct thread){
		.tid = number(record, "tid"),
		.is_looper = number(record, "looper"),
		.is_idle = number(record, "idle"),
		.polls = number(record, "polls"),
	};
}

static struct transaction parse_transaction(const char *record)
{
	return (struct transaction){
		.id = number(record, "id"),
		.code = number(record, "code"),
		.node = number(record, "node"),
		.size = number(record, "size"),
		.age_ms = number(record, "age_ms"),
		.to_index = number(record, "to_index"),
		.from_pid = number(record, "from_pid"),
		.from_tid = number(record, "from_tid"),
		.to_pid = number(record, "to_pid"),
		.to_tid = number(record, "to_tid"),
		.is_oneway = starts_with(word(record, "kind"), "oneway "),
		.is_reply = starts_with(word(record, "kind"), "reply "),
		.is_detached = number_or(record, "detached", false),
		.is_pending = number_or(record, "pending", false),
		.leads_oneway = number_or(record, "leads_oneway", false),
		.is_accepted = number_or(record, "accepted", false),
		.is_awaited = number_or(record, "awaited", true),
		.has_deadline = find_word(record, "timeout_ms"),
		.timeout_ms = number_or(record, "timeout_ms", 0),
	};
}

static void parse_call(struct thread *thread, const char *record)
{
	bool is_outgoing = number(record, "outgoing");

	thread->has_incoming |= !is_outgoing;
	if (thread->is_calling || thread->is_serving)
		return;
	thread->call = parse_transaction(record);
	thread->is_calling = is_outgoing;
	thread->is_serving = !is_outgoing;
}

static void parse_detail(struct process *process, const char *record, bool *has_thread)
{
	if (starts_with(record, "thread ")) {
		*has_thread = number(record, "alive");
		if (*has_thread)
			append(process->threads, process->thread_count, parse_thread(record));
	} else if (starts_with(record, "call ") && *has_thread && process->thread_count) {
		parse_call(&process->threads[process->thread_count - 1], record);
	} else if (starts_with(record, "detached ")) {
		append(process->detached, process->detached_count, parse_transaction(record));
	} else if (starts_with(record, "deferred ")) {
		append(process->deferred, process->deferred_count, parse_transaction(record));
	} else if (starts_with(record, "handle ")) {
		const struct handle handle = { number(record, "node"),
					       (pid_t)number(record, "owner_pid") };

		append(process->handles, process->handle_count, handle);
	} else if (starts_with(record, "buffer ")) {
		append(process->buffers, process->buffer_count, parse_transaction(record));
	}
}

static int compare_ages(const void *first, const void *second)
{
	const struct transaction *a = first, *b = second;

	return (a->age_ms < b->age_ms) - (a->age_ms > b->age_ms);
}

static void sort_by_age(struct transaction *calls, size_t count)
{
	if (count)
		qsort(calls, count, sizeof(*calls), compare_ages);
}

static void clear(struct snapshot *snapshot)
{
	for_each_process(process, snapshot) {
		free(process->device);
		free(process->threads);
		free(process->buffers);
		free(process->detached);
		free(process->deferred);
		free(process->handles);
	}
	free(snapshot->processes);
	*snapshot = (struct snapshot){ 0 };
}

/* A call stays queued when its caller dies, and a buffer's record does not say if that is so. */
static void mark_orphans(const struct snapshot *snapshot, struct process *process)
{
	for_each_buffer(buffer, process)
		if (is_queued_blocking_call(buffer))
			buffer->is_awaited = callers_view(snapshot, buffer) != buffer;
}

struct snapshot *read_snapshot(void)
{
	const char *device = options.device ? device_name(options.device) : NULL;
	static struct snapshot snapshot;
	bool is_wanted = false, has_thread = false;
	FILE *file = open_snapshot();
	size_t capacity = 0;
	char *record = NULL;

	clear(&snapshot);
	while (getline(&record, &capacity, file) > 0) {
		if (starts_with(record, "process ")) {
			struct process process = parse_process(record);

			is_wanted = !device || !strcmp(device, process.device);
			if (is_wanted)
				append(snapshot.processes, snapshot.count, process);
			else
				free(process.device);
		} else if (is_wanted) {
			parse_detail(&snapshot.processes[snapshot.count - 1], record, &has_thread);
		}
	}
	if (ferror(file))
		fail(EXIT_FAILURE, "cannot read the driver's snapshot: %m");
	free(record);
	fclose(file);
	for_each_process(process, &snapshot) {
		sort_by_age(process->detached, process->detached_count);
		sort_by_age(process->deferred, process->deferred_count);
		mark_orphans(&snapshot, process);
	}
	return &snapshot;
}

const struct transaction *callers_view(const struct snapshot *snapshot,
				       const struct transaction *call)
{
	for_each_process(caller, snapshot) {
		if (caller->pid != call->from_pid)
			continue;
		for_each_thread(thread, caller)
			if (thread->is_calling && thread->call.id == call->id)
				return &thread->call;
		for_each(detached, caller->detached, caller->detached_count)
			if (detached->id == call->id)
				return detached;
	}
	return call;
}

unsigned int count_queued(const struct process *process)
{
	unsigned int count = 0;

	for_each_buffer(buffer, process)
		count += buffer->is_pending && !buffer->is_reply;
	return count;
}

unsigned int count_busy(const struct process *process)
{
	unsigned int busy = 0, unseen = 0, oneway_calls = 0;
	bool is_halted = process_halt(process->pid);

	for_each_buffer(buffer, process)
		oneway_calls += buffer->leads_oneway && !buffer->is_pending;
	for_each_thread(thread, process) {
		if (!thread->is_looper || thread->is_idle)
			continue;
		if ((thread->polls || is_halted) && !thread->is_calling && !thread->is_serving)
			unseen++;
		else
			busy++;
	}
	return busy + (unseen < oneway_calls ? unseen : oneway_calls);
}
