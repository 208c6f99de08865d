// SPDX-License-Identifier: MIT
#include <inttypes.h>

#include "output.h"

static void describe_party(const char *key, const struct party *party, struct json *json)
{
	json_open(json, key, '{');
	json_integer(json, "pid", party->pid);
	json_integer(json, "tid", party->tid);
	json_string(json, "name", party->name);
	json_close(json, '}');
}

void describe_call(const struct call *call, struct json *json)
{
	json_integer(json, "id", call->id);
	json_string(json, "device", call->device);
	describe_party("caller", &call->caller, json);
	describe_party("callee", &call->callee, json);
	json_string(json, "interface", *call->interface ? call->interface : NULL);
	json_integer(json, "code", call->code);
	json_integer(json, "flags", call->flags);
	json_bool(json, "oneway", call->is_oneway);
	json_literal(json, "size", "%" PRIu64, call->size);
	json_literal(json, "reply_size", "%" PRIu64, call->reply_size);
	json_literal(json, "sent_ns", "%" PRIu64, call->sent);
	json_literal(json, "queued_ns", "%" PRIu64, time_queued(call));
	json_literal(json, "served_ns", "%" PRIu64, time_served(call));
	json_literal(json, "total_ns", "%" PRIu64, time_in_all(call));
	json_string(json, "result", call->result);
	json_bool(json, "failed", call->has_failed);
	json_bool(json, "in_reply", call->has_failed_in_reply);
	json_bool(json, "delivered", call->delivered);
	json_bool(json, "detached", call->is_detached);
	json_bool(json, "deferred", call->deferred);
}

void print_call(const struct call *call, uint64_t origin, struct json *json)
{
	if (json) {
		json_open(json, NULL, '{');
		describe_call(call, json);
		json_close(json, '}');
		return;
	}
	printf("%10.6f %s %s[%d] %s %s[%d] %s code=%s size=%" PRIu64 " flags=%#x",
	       (double)(call->sent - origin) / 1e9, escaped(call->device),
	       escaped(call->caller.name), call->caller.pid, call->is_oneway ? "~>" : "->",
	       escaped(call->callee.name), call->callee.pid,
	       *call->interface ? escaped(call->interface) : "-", code_name(call->code), call->size,
	       call->flags);
	printf("%s%s queued=%s served=%s %s%s\n", call->is_detached ? " detached" : "",
	       call->deferred ? " deferred" : "", human_time(time_queued(call)),
	       call->delivered ? human_time(time_served(call)) : "-", call->result,
	       call->has_failed_in_reply ? " (the reply)" : "");
}
