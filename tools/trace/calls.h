/* SPDX-License-Identifier: MIT */
/* Puts each call together from its events. */
#ifndef TRACE_CALLS_H
#define TRACE_CALLS_H

#include <stdbool.h>
#include <stdint.h>

#include "event.h"

struct party {
	int32_t pid, tid; /* zero if the call did not get that far */
	char name[COMM_SIZE];
};

struct call {
	uint32_t id, code, flags;
	bool is_oneway, is_detached;
	char device[DEVICE_SIZE];
	char interface[HEAD_SIZE / 2]; /* empty if the parcel has no token */
	struct party caller, callee;
	uint64_t size, reply_size;

	/* CLOCK_MONOTONIC, or zero if it never happened. A oneway call is served once it is freed. */
	uint64_t sent, delivered, deferred, served, ended;
	const char
		*result; /* OK, the driver's reason, the callee's status, REPLACED or UNFINISHED */
	bool has_failed;
	bool has_failed_in_reply;

	struct call *older, *newer;
};

static inline uint64_t time_queued(const struct call *call)
{
	return (call->delivered ?: call->ended) - call->sent;
}

static inline uint64_t time_served(const struct call *call)
{
	return call->delivered ? (call->served ?: call->ended) - call->delivered : 0;
}

static inline uint64_t time_in_all(const struct call *call)
{
	return call->ended - call->sent;
}

uint64_t monotonic_now(void);
/* Such as "3" or "_PNG". Lasts until the next call. */
const char *code_name(uint32_t code);

void calls_start(void (*on_call)(const struct call *call));
void calls_take(const struct event *event);
/* To be called now and then: ends the calls for which nothing more can come. */
void calls_sweep(void);
/* Ends the rest, as UNFINISHED. */
void calls_stop(void);

#endif /* TRACE_CALLS_H */
