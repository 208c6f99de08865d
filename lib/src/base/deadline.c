// SPDX-License-Identifier: MIT
#include <bindery/async.h>
#include <time.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"

BND_THREAD_LOCAL uint64_t bnd_thread_deadline;

uint64_t bnd_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * BND_NS_PER_S + now.tv_nsec;
}

uint64_t bnd_time_left(uint64_t deadline)
{
	uint64_t now = bnd_now();

	return deadline > now ? deadline - now : 0;
}

void bnd_cond_init(pthread_cond_t *condition)
{
	pthread_condattr_t monotonic;

	pthread_condattr_init(&monotonic);
	pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
	pthread_cond_init(condition, &monotonic);
	pthread_condattr_destroy(&monotonic);
}

bool bnd_cond_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, uint64_t deadline)
{
	BND_NO_CANCEL;
	const struct timespec end = { (time_t)(deadline / BND_NS_PER_S),
				      (long)(deadline % BND_NS_PER_S) };

	if (!deadline)
		return !pthread_cond_wait(condition, lock);
	return !pthread_cond_timedwait(condition, lock, &end);
}

uint64_t bnd_deadline_within(int timeout_ms)
{
	const uint64_t outer = bnd_thread_deadline;
	const uint64_t inner = timeout_ms < 0 ? outer : bnd_now() + timeout_ms * BND_NS_PER_MS;

	return outer && outer < inner ? outer : inner;
}

uint64_t bnd_deadline_push(int timeout_ms)
{
	const uint64_t outer = bnd_thread_deadline;

	bnd_thread_deadline = bnd_deadline_within(timeout_ms);
	return outer;
}

void bnd_deadline_pop(uint64_t outer)
{
	bnd_thread_deadline = outer;
}

bnd_status bnd_fail_abandoned(bnd_status status, enum bnd_cause delivery)
{
	const char *progress = "and the peer may yet act on it";

	if (delivery == BND_CAUSE_DELIVERED)
		progress = "after the peer had received it";
	else if (delivery == BND_CAUSE_NOT_DELIVERED)
		progress = "before the peer had received it";
	return bnd_fail(status, delivery, "the call %s, %s",
			status == BND_TIMED_OUT ? "timed out" : "was cancelled", progress);
}
