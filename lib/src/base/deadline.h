/* SPDX-License-Identifier: MIT */
/* A deadline is a time in nanoseconds of CLOCK_MONOTONIC, or zero for none. */
#ifndef BND_BASE_DEADLINE_H
#define BND_BASE_DEADLINE_H

#include <bindery/status.h>
#include <pthread.h>

#include "base/compiler.h"

#define BND_NS_PER_MS UINT64_C(1000000)
#define BND_NS_PER_S (1000 * BND_NS_PER_MS)

/* For the calls that this thread makes. */
extern BND_THREAD_LOCAL uint64_t bnd_thread_deadline;

uint64_t bnd_now(void);
/* Nanoseconds until @deadline, which is not zero; zero if it has passed. */
uint64_t bnd_time_left(uint64_t deadline);
/* The earlier of the thread's and one in @timeout_ms, unless that is negative. */
uint64_t bnd_deadline_within(int timeout_ms);
void bnd_cond_init(pthread_cond_t *condition);
/*
 * Not a cancellation point. With a @deadline, the above must have made the condition. Returns false
 * if that has passed.
 */
bool bnd_cond_wait_until(pthread_cond_t *condition, pthread_mutex_t *lock, uint64_t deadline);

/* Records that a call was given up, as TIMED_OUT or CANCELLED, and how far it had got. */
bnd_status bnd_fail_abandoned(bnd_status status, enum bnd_cause delivery) __attribute__((cold));

#endif /* BND_BASE_DEADLINE_H */
