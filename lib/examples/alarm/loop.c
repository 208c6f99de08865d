// SPDX-License-Identifier: MIT
#include <err.h>

#include "alarm.h"

/* libuv's errors are negative errnos too. */
void check(bnd_status status)
{
	if (status)
		errx(1, "%s", bnd_error_message(status));
}

static void on_readable(uv_poll_t *watcher, int status, int events)
{
	check(status ?: bnd_dispatch(NULL));
}

/* The one descriptor brings calls, replies, time-outs and deaths. */
void run_loop(void)
{
	uv_poll_t watcher;
	int fd;

	check(bnd_context_fd(NULL, &fd));
	check(uv_poll_init(uv_default_loop(), &watcher, fd));
	check(uv_poll_start(&watcher, UV_READABLE, on_readable));
	uv_run(uv_default_loop(), UV_RUN_DEFAULT);
	errx(1, "the event loop ended");
}
