// SPDX-License-Identifier: MIT
#include <poll.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "base/log.h"
#include "base/signals.h"

#define LINES_A_PERIOD 10
#define PERIOD_SECONDS 60

static _Atomic(bnd_log_fn *) replacement;

/* With no lock, so that neither fork() nor a stuck writer holds anyone up. */
static bool is_within_rate(void)
{
	static atomic_uint period_end, lines;
	const unsigned int now = bnd_now() / BND_NS_PER_S;
	unsigned int end = period_end;

	if (now >= end && atomic_compare_exchange_strong(&period_end, &end, now + PERIOD_SECONDS))
		lines = 0;
	return lines++ < LINES_A_PERIOD;
}

/* A peer can cause a line, so a pipe that is full or closed must neither stop nor kill us. */
static void log_to_stderr(bnd_status status, const char *message)
{
	static atomic_uint dropped;
	struct pollfd output = { .fd = STDERR_FILENO, .events = POLLOUT };
	char line[BND_MESSAGE_SIZE + 64], note[48] = "";
	unsigned int earlier;
	sigset_t mask;
	int length;

	if (!is_within_rate() || poll(&output, 1, 0) < 1) {
		dropped++;
		return;
	}
	earlier = atomic_exchange(&dropped, 0);
	if (earlier)
		snprintf(note, sizeof(note), " (and %u earlier lines were dropped)", earlier);
	length = snprintf(line, sizeof(line), "libbindery: %s%s\n", message, note);
	bnd_sigpipe_hold(&mask);
	if (write(STDERR_FILENO, line, length) < 0)
		dropped += earlier + 1;
	bnd_sigpipe_discard(&mask);
}

void bnd_set_log(bnd_log_fn *log)
{
	replacement = log;
}

void bnd_log(bnd_status status, const char *format, ...)
{
	BND_NO_CANCEL;
	bnd_log_fn *log = replacement;
	struct bnd_story cause, line;
	char subject[BND_MESSAGE_SIZE];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(subject, sizeof(subject), format, arguments);
	va_end(arguments);

	/* Recording it is what makes it printable. */
	bnd_story_save(&cause);
	bnd_record_failure(status, bnd_error_cause(status), "%s: %s", subject,
			   bnd_error_message(status));
	bnd_story_save(&line);
	(log ?: log_to_stderr)(status, line.message);
	bnd_story_restore(&cause);
}
