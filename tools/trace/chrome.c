// SPDX-License-Identifier: MIT
/* A call is a slice on its caller's thread, a slice on its callee's, and a flow between them. */

#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "output.h"

static struct json json;
static const char *file_name;

static void put_microseconds(const char *key, uint64_t nanoseconds)
{
	json_literal(&json, key, "%" PRIu64 ".%03" PRIu64, nanoseconds / 1000, nanoseconds % 1000);
}

static void begin_event(const char *phase, const char *name, const struct party *party,
			uint64_t time)
{
	json_open(&json, NULL, '{');
	json_string(&json, "ph", phase);
	json_string(&json, "cat", "binder");
	json_string(&json, "name", name);
	json_integer(&json, "pid", party->pid);
	json_integer(&json, "tid", party->tid);
	put_microseconds("ts", time);
}

static void end_event(void)
{
	json_close(&json, '}');
	fputc('\n', json.out);
}

/* Naming a process twice does no harm, so a small cache is enough. */
static void name_process(const struct party *party)
{
	static struct party named[256];
	struct party *last = &named[(uint32_t)party->pid % ARRAY_SIZE(named)];

	if (last->pid == party->pid && !strcmp(last->name, party->name))
		return;
	*last = *party;
	begin_event("M", "process_name", party, 0);
	json_open(&json, "args", '{');
	json_string(&json, "name", party->name);
	json_close(&json, '}');
	end_event();
}

static const char *method_name(const struct call *call)
{
	static char name[sizeof(call->interface) + 16];

	snprintf(name, sizeof(name), "%s#%s", call->interface, code_name(call->code));
	return name;
}

static void add_slice(const struct call *call, const struct party *party, uint64_t start,
		      uint64_t duration)
{
	name_process(party);
	begin_event("X", method_name(call), party, start);
	put_microseconds("dur", duration);
	json_open(&json, "args", '{');
	describe_call(call, &json);
	json_close(&json, '}');
	end_event();
}

static void add_flow(const struct call *call, const char *phase, const struct party *party,
		     uint64_t time)
{
	begin_event(phase, "call", party, time);
	json_integer(&json, "id", call->id);
	json_string(&json, "bp", "e"); /* bind to the slice around it, and not the next */
	end_event();
}

/* A thread's slices must nest, so the time for which a call holds no thread goes on its process. */
static void add_span(const struct call *call, const struct party *party, uint64_t start,
		     uint64_t end)
{
	for (int is_end = 0; is_end < 2; is_end++) {
		begin_event(is_end ? "e" : "b", method_name(call), party, is_end ? end : start);
		json_open(&json, "id2", '{');
		json_literal(&json, "local", "\"%#x\"", call->id);
		json_close(&json, '}');
		end_event();
	}
}

void chrome_add(const struct call *call)
{
	bool holds_caller = !call->is_oneway && !call->is_detached;

	/* A caller that does not wait still needs a slice, for the arrow to start from. */
	add_slice(call, &call->caller, call->sent, holds_caller ? time_in_all(call) : 1);
	if (call->is_detached)
		add_span(call, &call->caller, call->sent, call->ended);
	if (!call->delivered)
		return;
	add_flow(call, "s", &call->caller, call->sent);
	add_slice(call, &call->callee, call->delivered,
		  call->deferred ? call->deferred - call->delivered : time_served(call));
	add_flow(call, "f", &call->callee, call->delivered);
	if (call->deferred)
		add_span(call, &call->callee, call->deferred, call->served ?: call->ended);
}

void chrome_open(const char *path)
{
	file_name = path;
	json.out = fopen(path, "we");
	if (!json.out)
		err(EXIT_FAILURE, "cannot create %s", path);
	json_open(&json, NULL, '{');
	json_open(&json, "traceEvents", '[');
	fputc('\n', json.out);
}

void chrome_close(void)
{
	json_close(&json, ']');
	json_close(&json, '}');
	if (ferror(json.out) || fclose(json.out))
		err(EXIT_FAILURE, "cannot write %s", file_name);
}
