// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/error.h"
#include "kernel/call.h"
#include "kernel/kept.h"
#include "kernel/looper.h"
#include "object/pool.h"

/* So that a flood of calls cannot starve the rest of an event loop. */
#define MAX_READS_PER_DISPATCH 32

int bnd_looper_limit_threads(bnd_context *context, unsigned int max_threads)
{
	uint32_t requested_threads = max_threads - 1;

	return ioctl(bnd_as_device(context)->fd, BINDER_SET_MAX_THREADS, &requested_threads) ?
		       errno :
		       0;
}

bnd_status bnd_looper_run(bnd_context *context, bool was_requested)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_enter(context, &thread);

	if (status)
		return status;
	if (thread->serving) {
		bnd_thread_leave(thread);
		return bnd_fail(BND_INVALID_OPERATION, 0, "a callback cannot join the pool");
	}
	bnd_pool_count_loop(context, 1);
	thread->serving++;
	thread->is_pooled = true;
	if (was_requested)
		bnd_thread_queue(thread, BC_REGISTER_LOOPER, NULL);
	else
		bnd_thread_queue(thread, BC_ENTER_LOOPER, NULL);

	/* A stop that comes after this check makes the driver return at once. */
	while (!status && !context->stopping) {
		status = bnd_thread_talk(thread, true);
		bnd_pool_set_busy(true);
		bnd_serve_input(thread);
		bnd_pool_set_busy(false);
	}

	bnd_thread_queue(thread, BC_EXIT_LOOPER, NULL);
	bnd_thread_talk(thread, false);
	thread->is_pooled = false;
	thread->serving--;
	bnd_pool_count_loop(context, -1);
	if (context->stopping)
		status = BND_OK;
	bnd_thread_leave(thread);
	return status;
}

bnd_status bnd_looper_stop(bnd_context *context, bool *is_serving)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_get(context, &thread);
	int duplicate;

	if (status)
		return status;
	/* Closing any descriptor of the device wakes all its threads. */
	duplicate = fcntl(bnd_as_device(context)->fd, F_DUPFD_CLOEXEC, 0);
	if (duplicate < 0)
		return bnd_fail(-errno, 0, "cannot stop the pool: %m");
	context->stopping = true;
	bnd_close(duplicate);
	bnd_kept_dismiss(context);
	*is_serving = thread->serving;
	return BND_OK;
}

/* The driver shows a thread the process's work only once it is a looper. */
static bnd_status enter_looper(struct bnd_thread *thread)
{
	const uint32_t enter = BC_ENTER_LOOPER;

	return bnd_thread_write(thread, &enter, sizeof(enter));
}

bnd_status bnd_looper_event_fd(bnd_context *context, int *fd)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_get(context, &thread) ?: enter_looper(thread);

	if (status)
		return status;
	*fd = bnd_as_device(context)->fd;
	bnd_as_device(context)->event_loop = thread;
	return BND_OK;
}

int bnd_looper_stand_in_fd(bnd_context *context)
{
	const struct bnd_thread *event_loop = bnd_as_device(context)->event_loop;
	struct bnd_thread *thread;

	if (bnd_thread_get(context, &thread) || (event_loop && event_loop != thread) ||
	    enter_looper(thread))
		return -1;
	return bnd_as_device(context)->fd;
}

static bool is_readable(int fd)
{
	BND_NO_CANCEL;
	struct pollfd watched = { .fd = fd, .events = POLLIN };

	return poll(&watched, 1, 0) > 0 && watched.revents & POLLIN;
}

bnd_status bnd_looper_dispatch(bnd_context *context)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_enter(context, &thread);
	int reads = 0;

	if (status)
		return status;
	thread->serving++;
	/* Freeing one oneway call's buffer is what lets the next one arrive. */
	do {
		status = bnd_thread_read_now(thread);
		bnd_serve_input(thread);
		status = status ?: bnd_thread_talk(thread, false);
	} while (!status && ++reads < MAX_READS_PER_DISPATCH &&
		 is_readable(bnd_as_device(context)->fd));
	thread->serving--;
	bnd_thread_leave(thread);
	return status;
}
