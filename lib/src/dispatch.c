// SPDX-License-Identifier: MIT
/* Serving a context from a thread that polls it. */

#include <poll.h>

#include "call.h"
#include "context.h"

/* So that a flood of calls cannot starve the rest of an event loop. */
#define MAX_READS_PER_DISPATCH 32

/* The driver shows a thread the process's work only once it is a looper. */
static bnd_status enter_looper(struct bnd_thread *thread)
{
	const uint32_t enter = BC_ENTER_LOOPER;

	return bnd_thread_write(thread, &enter, sizeof(enter));
}

bnd_status bnd_context_fd(bnd_context *context, int *fd)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_context_resolve(&context)	     ?:
				    bnd_thread_get(context, &thread) ?:
								       enter_looper(thread);

	*fd = status ? -1 : context->fd;
	if (!status)
		context->event_loop = thread;
	return status;
}

int bnd_stand_in_fd(bnd_context *context)
{
	const struct bnd_thread *event_loop = context->event_loop;
	struct bnd_thread *thread;

	if (bnd_pool_is_running(context) || bnd_thread_get(context, &thread) ||
	    (event_loop && event_loop != thread) || enter_looper(thread))
		return -1;
	return context->fd;
}

static bool is_readable(int fd)
{
	struct pollfd watched = { .fd = fd, .events = POLLIN };

	return poll(&watched, 1, 0) > 0 && watched.revents & POLLIN;
}

bnd_status bnd_dispatch(bnd_context *context)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_context_resolve(&context) ?: bnd_thread_enter(context, &thread);
	int reads = 0;

	if (status)
		return status;
	thread->serving++;
	/* Freeing one oneway call's buffer is what lets the next one arrive. */
	do {
		status = bnd_thread_read_now(thread);
		bnd_serve_input(thread);
		status = status ?: bnd_thread_talk(thread, false);
	} while (!status && ++reads < MAX_READS_PER_DISPATCH && is_readable(context->fd));
	thread->serving--;
	bnd_thread_leave(thread);
	return status;
}
