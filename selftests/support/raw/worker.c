// SPDX-License-Identifier: GPL-2.0
#include "worker.h"

#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "calls.h"
#include "commands.h"
#include "returns.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/process.h"

static void *run_worker(void *argument)
{
	struct worker *worker = argument;

	worker->tid = gettid();
	worker->function(&worker->endpoint, worker->argument);
	return NULL;
}

struct worker *worker_start(const struct endpoint *endpoint,
			    void (*function)(struct endpoint *endpoint, void *argument),
			    void *argument)
{
	struct worker *worker = calloc(1, sizeof(*worker));

	CHECK(worker);
	worker->endpoint = endpoint_view(endpoint);
	worker->function = function;
	worker->argument = argument;
	worker->thread = start_thread(run_worker, worker);
	WAIT_UNTIL(worker->tid);
	return worker;
}

struct worker *worker_start_blocked(const struct endpoint *endpoint,
				    void (*function)(struct endpoint *endpoint, void *argument),
				    void *argument)
{
	struct worker *worker;

	endpoint_set_blocking(endpoint, true);
	worker = worker_start(endpoint, function, argument);
	wait_until_asleep(worker->tid, SYS_ioctl);
	return worker;
}

void worker_join(struct worker *worker)
{
	CHECK_EQ(0, pthread_join(worker->thread, NULL));
	free(worker);
}

void serve_one_call(struct endpoint *endpoint, void *unused)
{
	command(endpoint, BC_ENTER_LOOPER, NULL);
	serve_call(endpoint);
}

void find_nothing(struct endpoint *endpoint, void *unused)
{
	command(endpoint, BC_ENTER_LOOPER, NULL);
	expect_nothing(endpoint);
}
