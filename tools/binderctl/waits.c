// SPDX-License-Identifier: MIT
#include "binderctl.h"
#include "system.h"
#include "waits.h"

static struct wait {
	const struct transaction *call; /* the first of them */
	unsigned int count;
	int depth;
} * waits;
static size_t wait_count;

/* A process may have thousands of detached calls, so those that fare alike share a line. */
static bool fare_alike(const struct transaction *a, const struct transaction *b)
{
	return a->is_detached && b->is_detached && a->from_pid == b->from_pid &&
	       a->to_index == b->to_index && !a->to_tid && !b->to_tid &&
	       is_deferred(a) == is_deferred(b);
}

bool add_wait(const struct transaction *call, int depth)
{
	for_each(wait, waits, wait_count) {
		if (wait->call->id == call->id)
			return false;
		if (fare_alike(wait->call, call)) {
			wait->count++;
			return false;
		}
	}
	waits = require_memory(reallocarray(waits, wait_count + 1, sizeof(*waits)));
	waits[wait_count++] = (struct wait){ call, 1, depth };
	return true;
}

void forget_waits(void)
{
	wait_count = 0;
}

static void print_object(struct json *json, const struct wait *wait)
{
	const struct transaction *call = wait->call;

	json_open(json, NULL, '{');
	json_integer(json, "depth", wait->depth);
	json_integer(json, "call", call->id);
	json_integer(json, "code", call->code);
	json_bool(json, "oneway", call->is_oneway);
	json_integer(json, "from_pid", call->from_pid);
	json_integer(json, "from_tid", call->from_tid);
	json_integer(json, "to_pid", call->to_pid);
	json_integer(json, "to_tid", call->to_tid);
	json_integer(json, "age_ms", call->age_ms);
	json_bool(json, "detached", call->is_detached);
	json_bool(json, "deferred", is_deferred(call));
	json_integer(json, "count", wait->count);
	if (call->has_deadline)
		json_integer(json, "timeout_ms", call->timeout_ms);
	json_close(json, '}');
}

static void print_line(const struct wait *wait)
{
	const struct transaction *call = wait->call;

	printf("%*s%s ", 2 * wait->depth, "", process_label(call->from_pid));
	if (call->is_detached)
		printf("has %u call%s in flight to %s%s", wait->count, plural(wait->count),
		       process_label(call->to_pid), wait->count == 1 ? "" : ", the oldest");
	else
		printf("thread %d %s %s", call->from_tid,
		       call->is_oneway ? "has had a oneway call in" : "has waited for",
		       process_label(call->to_pid));
	printf(" for %s: call %u, code %#x, ", human_time(call->age_ms * NS_PER_MS), call->id,
	       call->code);
	if (call->to_tid)
		printf("taken by thread %d", call->to_tid);
	else if (is_deferred(call))
		fputs("deferred", stdout);
	else
		fputs(call->is_accepted ? "taken" : "queued", stdout);
	if (call->has_deadline)
		printf("; it times out in %s", human_time(call->timeout_ms * NS_PER_MS));
	putchar('\n');
}

bool print_waits(void)
{
	for_each(wait, waits, wait_count) {
		if (options.json)
			print_object(options.json, wait);
		else
			print_line(wait);
	}
	return wait_count;
}
