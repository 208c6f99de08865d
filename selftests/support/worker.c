// SPDX-License-Identifier: GPL-2.0
#include "worker.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "calls.h"
#include "check.h"
#include "commands.h"
#include "files.h"
#include "returns.h"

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
	CHECK_EQ(0, pthread_create(&worker->thread, NULL, run_worker, worker));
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

/* The state tells an interruptible sleep from a wait for a lock on the way to it. */
static bool is_asleep(pid_t tid, long syscall_number)
{
	char path[64], text[512], *end;

	(void)snprintf(path, sizeof(path), "/proc/%d/syscall", tid);
	read_file(path, text, sizeof(text));
	if (strtol(text, &end, 10) != syscall_number || end == text)
		return false;
	(void)snprintf(path, sizeof(path), "/proc/%d/status", tid);
	read_file(path, text, sizeof(text));
	return strstr(text, "State:\tS") != NULL;
}

void wait_until_asleep(pid_t tid, long syscall_number)
{
	WAIT_UNTIL(is_asleep(tid, syscall_number));
}
