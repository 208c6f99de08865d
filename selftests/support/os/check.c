// SPDX-License-Identifier: GPL-2.0
#include "check.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "clock.h"

_Thread_local const char *calling_line;

void fail_at(const char *line, const char *format, ...)
{
	char message[512];
	va_list arguments;

	va_start(arguments, format);
	(void)vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	dprintf(STDERR_FILENO, "# %s: %s\n", line, message);
	if (calling_line)
		dprintf(STDERR_FILENO, "# at or after %s\n", calling_line);
	_exit(EXIT_FAILURE);
}

void check_equal(const char *line, const char *text, int64_t expected, int64_t seen)
{
	if (seen != expected)
		fail_at(line, "%s is %" PRId64 " (%#" PRIx64 "), not %" PRId64 " (%#" PRIx64 ")",
			text, seen, seen, expected, expected);
}

void pause_or_give_up(const char *line, const char *text, time_t *deadline)
{
	const time_t now = monotonic_seconds();

	if (!*deadline)
		*deadline = now + PATIENCE_SECONDS;
	if (now > *deadline)
		fail_at(line, "gave up waiting until %s", text);
	usleep(500);
}

bool on_bindery(void)
{
	const char *driver = getenv("BINDERY_DRIVER");

	return !driver || strcmp(driver, "intree") != 0;
}
