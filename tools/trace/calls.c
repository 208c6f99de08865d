// SPDX-License-Identifier: MIT
#include <bindery/status.h>
#include <err.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <tools/common/text.h>
#include <uapi/binder.h>
#include <uapi/bindery.h>

#include "calls.h"
#include "token.h"

/* Bounds the memory of calls whose last event was dropped. */
#define MAX_OPEN_CALLS 65536
/* A refused oneway call is freed just before its failure is reported; a replaced one, only freed. */
#define FAILURE_GRACE_NS 1000000000

static void (*handler)(const struct call *call);
/* The head of a ring, so the oldest call is the one that is newer than it. */
static struct call by_age = { .older = &by_age, .newer = &by_age };
static void *by_id;
static size_t open_count;

uint64_t monotonic_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

const char *code_name(uint32_t code)
{
	static char name[16];

	snprintf(name, sizeof(name), "_%c%c%c", (char)(code >> 16), (char)(code >> 8), (char)code);
	if (code >> 24 != '_' || strspn(name + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") != 3)
		snprintf(name, sizeof(name), "%u", code);
	return name;
}

static const char *reason_name(uint32_t reason)
{
#define NAME_REASON(number, name, text) [number] = #name,
	static const char *const names[] = { BINDERY_REASONS(NAME_REASON) };

	return reason < ARRAY_SIZE(names) ? names[reason] : "UNKNOWN";
}

static int compare_ids(const void *first, const void *second)
{
	const struct call *a = first, *b = second;

	return (a->id > b->id) - (a->id < b->id);
}

static struct call *find(uint32_t id)
{
	struct call key, **found;

	key.id = id;
	found = tfind(&key, &by_id, compare_ids);
	return found ? *found : NULL;
}

/* For a party that never ran during the call. */
static void look_up_name(struct party *party)
{
	char path[32];
	FILE *file;

	if (*party->name || !party->pid)
		return;
	snprintf(path, sizeof(path), "/proc/%d/comm", party->pid);
	file = fopen(path, "re");
	if (file) {
		size_t length = fread(party->name, 1, sizeof(party->name), file);

		party->name[length ? length - 1 : 0] = '\0';
		fclose(file);
	}
}

static void report(struct call *call, uint64_t time)
{
	call->ended = time;
	look_up_name(&call->caller);
	look_up_name(&call->callee);
	handler(call);
}

static void end(struct call *call, uint64_t time)
{
	if (!call->ended)
		report(call, time);
	tdelete(call, &by_id, compare_ids);
	call->older->newer = call->newer;
	call->newer->older = call->older;
	open_count--;
	free(call);
}

static bool was_dropped(const struct call *call)
{
	return call->is_oneway && call->served && !call->delivered;
}

static void give_up(struct call *call)
{
	call->result = was_dropped(call) ? "REPLACED" : "UNFINISHED";
	end(call, was_dropped(call) ? call->served : monotonic_now());
}

static void learn_name(struct party *party, const struct event *event)
{
	if (party->pid == event->pid)
		memcpy(party->name, event->comm, sizeof(party->name));
}

static struct call *begin(const struct event *event, uint32_t id)
{
	const struct record *record = &event->record;
	const struct party from = { record->from_pid, record->from_tid, "" };
	const struct party to = { record->to_pid, record->to_tid, "" };
	bool is_reply = record->kind == KIND_REPLY;
	struct call *call = find(id);

	if (call || open_count == MAX_OPEN_CALLS)
		give_up(call ?: by_age.newer);
	call = calloc(1, sizeof(*call));
	if (call)
		call->id = id;
	if (!call || !tsearch(call, &by_id, compare_ids))
		errx(EXIT_FAILURE, "out of memory");
	call->older = by_age.older;
	call->newer = &by_age;
	call->older->newer = by_age.older = call;
	open_count++;

	call->sent = event->time;
	call->result = "OK";
	call->caller = is_reply ? to : from;
	call->callee = is_reply ? from : to;
	memcpy(call->device, record->device, sizeof(call->device) - 1);
	if (!is_reply) {
		call->code = record->code;
		call->flags = record->flags;
		call->size = record->data_size;
		call->is_oneway = record->kind == KIND_ONEWAY;
		call->is_detached = record->detached;
		read_descriptor(event->head, event->head_size, call->interface,
				sizeof(call->interface));
	}
	return call;
}

static void take_reply(struct call *call, const struct event *event)
{
	bnd_status status;

	call->served = event->time;
	call->reply_size = event->record.data_size;
	if (event->record.flags & TF_STATUS_CODE && event->head_size >= sizeof(status)) {
		memcpy(&status, event->head, sizeof(status));
		call->result = bnd_status_name(status);
		call->has_failed = status;
	}
}

static void take_failure(struct call *call, const struct event *event)
{
	uint32_t reason = event->record.reason;
	bool is_given_up = reason == BINDERY_REASON_TIMED_OUT || reason == BINDERY_REASON_CANCELLED;

	call->result = reason_name(reason);
	call->has_failed = true;
	call->has_failed_in_reply = event->record.kind == KIND_REPLY;
	/* Its late reply will fail too, and must not pass for that of a call that we never saw. */
	if (is_given_up && call->delivered && !call->ended && !call->has_failed_in_reply)
		report(call, event->time);
	else
		end(call, event->time);
}

void calls_take(const struct event *event)
{
	const struct record *record = &event->record;
	bool is_reply = record->kind == KIND_REPLY;
	uint32_t id = is_reply ? record->call_id : record->id;
	struct call *call = event->type == EVENT_SEND ? NULL : find(id);

	/* Of a call that began before we did, only a failure is worth a line. */
	if (!call && event->type != EVENT_SEND && event->type != EVENT_FAILURE)
		return;
	if (!call)
		call = begin(event, id);
	learn_name(&call->caller, event);
	learn_name(&call->callee, event);

	if (event->type == EVENT_DELIVER && !is_reply) {
		call->delivered = event->time;
		call->callee.tid = event->tid;
	} else if (event->type == EVENT_DEFER) {
		call->deferred = call->deferred ?: event->time;
	} else if (event->type == EVENT_REPLY) {
		take_reply(call, event);
	} else if (event->type == EVENT_FAILURE) {
		take_failure(call, event);
	} else if (event->type == EVENT_FREE && !call->delivered) {
		call->served = event->time;
	} else if (event->type != EVENT_SEND) {
		end(call, event->time);
	}
}

void calls_start(void (*on_call)(const struct call *call))
{
	handler = on_call;
}

void calls_sweep(void)
{
	static uint64_t last_sweep;
	uint64_t now = monotonic_now();

	if (now - last_sweep < FAILURE_GRACE_NS)
		return;
	for (struct call *call = by_age.newer, *next; call != &by_age; call = next) {
		next = call->newer;
		if (was_dropped(call) && call->served < last_sweep)
			give_up(call);
	}
	last_sweep = now;
}

void calls_stop(void)
{
	for (struct call *call = by_age.newer, *next; call != &by_age; call = next) {
		next = call->newer;
		give_up(call);
	}
}
