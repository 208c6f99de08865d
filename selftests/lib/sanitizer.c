// SPDX-License-Identifier: GPL-2.0
/*
 * Linked into every program of a sanitizer run. A report may come from a peer that no test waits
 * for, so each is also put in the kernel's log, where a warning fails the whole run.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>

void __sanitizer_report_error_summary(const char *summary);
const char *__ubsan_default_options(void);
const char *__tsan_default_options(void);

static int kernel_log = -1;

/* Now, because a test may go on to give up root. Sockets are tested outside any guest. */
__attribute__((constructor)) static void open_kernel_log(void)
{
	if (!getenv("SOCKETS"))
		kernel_log = open("/dev/kmsg", O_WRONLY | O_CLOEXEC);
}

void __sanitizer_report_error_summary(const char *summary)
{
	dprintf(kernel_log, "<2>WARNING: %s\n", summary);
}

const char *__ubsan_default_options(void)
{
	return "print_summary=1:print_stacktrace=1";
}

/* The default context is never closed, so a pool that a handler has stopped is never joined. */
const char *__tsan_default_options(void)
{
	return "report_thread_leaks=0";
}
