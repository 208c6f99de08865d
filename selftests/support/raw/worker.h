/* SPDX-License-Identifier: GPL-2.0 */
/* Another thread of an endpoint, for what one thread cannot show: sleeping and waking. */
#ifndef SUPPORT_WORKER_H
#define SUPPORT_WORKER_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/types.h>

#include "endpoint.h"

struct worker {
	struct endpoint endpoint;
	void (*function)(struct endpoint *endpoint, void *argument);
	void *argument;
	pthread_t thread;
	_Atomic pid_t tid;
};

struct worker *worker_start(const struct endpoint *endpoint,
			    void (*function)(struct endpoint *endpoint, void *argument),
			    void *argument);
/* Makes the endpoint blocking, and returns when the new thread is asleep in the driver. */
struct worker *worker_start_blocked(const struct endpoint *endpoint,
				    void (*function)(struct endpoint *endpoint, void *argument),
				    void *argument);
void worker_join(struct worker *worker);

/* Functions for a worker. Both enter the looper first. */
void serve_one_call(struct endpoint *endpoint, void *unused);
void find_nothing(struct endpoint *endpoint, void *unused);

#endif /* SUPPORT_WORKER_H */
