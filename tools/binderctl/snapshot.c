// SPDX-License-Identifier: MIT
#include <limits.h>
#include <string.h>

#include "binderctl.h"
#include "snapshot.h"
#include "system.h"

#define DEBUGFS "/sys/kernel/debug"

static FILE *open_snapshot(void)
{
	char in_binderfs[PATH_MAX];
	const char *paths[] = { DEBUGFS "/bindery/snapshot", DEBUGFS "/binder/snapshot",
				in_binderfs };
	bool is_forbidden = false;

	snprintf(in_binderfs, sizeof(in_binderfs), "%s/binder_logs/snapshot",
		 find_binderfs("stats") ?: "");
	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		FILE *file = fopen(paths[i], "re");

		if (file)
			return file;
		is_forbidden |= errno == EACCES || errno == EPERM;
	}
	if (!is_module_loaded("bindery"))
		fail(EXIT_UNAVAILABLE, "the bindery module is not loaded; see 'binderctl doctor'");
	if (is_forbidden)
		fail(EXIT_UNAVAILABLE, "this user may not read the driver's state; try as root");
	fail(EXIT_UNAVAILABLE, "the driver's state is not mounted: mount debugfs on " DEBUGFS
			       ", or binderfs with -o stats=global");
}

static const char *word(const char *record, const char *key)
{
	size_t length = strlen(key);

	while ((record = strchr(record, ' ')))
		if (!strncmp(++record, key, length) && record[length] == '=')
			return record + length + 1;
	fail(EXIT_FAILURE, "the driver's snapshot has no '%s'; is it from another release?", key);
}

static unsigned int number(const char *record, const char *key)
{
	return strtoul(word(record, key), NULL, 10);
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
	bool is_buffer = starts_with(record, "buffer ");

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
		.is_pending = is_buffer && number(record, "pending"),
		.leads_oneway = is_buffer && number(record, "leads_oneway"),
	};
}

static void parse_detail(struct process *process, const char *record, bool follows_thread)
{
	if (starts_with(record, "thread ") && number(record, "alive")) {
		append(process->threads, process->thread_count, parse_thread(record));
	} else if (starts_with(record, "call ") && follows_thread) {
		struct thread *thread = &process->threads[process->thread_count - 1];

		thread->call = parse_transaction(record);
		thread->is_calling = number(record, "outgoing");
		thread->is_serving = !thread->is_calling;
	} else if (starts_with(record, "handle ")) {
		append(process->handle_owners, process->handle_count, number(record, "owner_pid"));
	} else if (starts_with(record, "buffer ")) {
		append(process->buffers, process->buffer_count, parse_transaction(record));
	}
}

struct snapshot *read_snapshot(void)
{
	const char *device = options.device ? device_name(options.device) : NULL;
	static struct snapshot snapshot;
	bool is_wanted = false, follows_thread = false;
	FILE *file = open_snapshot();
	size_t capacity = 0;
	char *record = NULL;

	while (getline(&record, &capacity, file) > 0) {
		if (starts_with(record, "process ")) {
			struct process process = parse_process(record);

			is_wanted = !device || !strcmp(device, process.device);
			if (is_wanted)
				append(snapshot.processes, snapshot.count, process);
			else
				free(process.device);
		} else if (is_wanted) {
			parse_detail(&snapshot.processes[snapshot.count - 1], record,
				     follows_thread);
		}
		follows_thread = starts_with(record, "thread ") && number(record, "alive");
	}
	if (ferror(file))
		fail(EXIT_FAILURE, "cannot read the driver's snapshot: %m");
	free(record);
	fclose(file);
	return &snapshot;
}
