// SPDX-License-Identifier: MIT
#include <err.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <time.h>
#include <unistd.h>

#include "binderctl.h"

#define NS_PER_SECOND 1000000000
#define DEFAULT_PATIENCE_NS (5ULL * NS_PER_SECOND)

static timer_t watchdog;
static uint64_t deadline_ns, outer_deadline;
static char timeout_cause[512]; /* under stdout's lock, as the deadline's thread reads it */

void fail(int exit_status, const char *format, ...)
{
	char message[1024];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);

	/* The deadline's thread comes here too, while another may be printing. */
	flockfile(stdout);
	if (options.json) {
		struct json json = { .out = stdout };

		if (options.json->depth)
			putchar('\n');
		json_open(&json, NULL, '{');
		json_string(&json, "error", message);
		json_integer(&json, "exit", exit_status);
		json_close(&json, '}');
	}
	fflush(stdout);
	warnx("%s", message);
	_exit(exit_status);
}

static int exit_status_of(bnd_status status)
{
	switch (bnd_error_cause(status)) {
	case BND_CAUSE_NO_DEVICE:
	case BND_CAUSE_DEVICE_FORBIDDEN:
	case BND_CAUSE_NO_SERVICE_MANAGER:
		return EXIT_UNAVAILABLE;
	default:
		return EXIT_FAILURE;
	}
}

void require(bnd_status status, const char *subject)
{
	if (status)
		fail(exit_status_of(status), "%s%s%s", subject ? escaped(subject) : "",
		     subject ? ": " : "", bnd_error_message(status));
}

void *require_memory(void *pointer)
{
	if (!pointer)
		fail(EXIT_FAILURE, "out of memory");
	return pointer;
}

void blame_timeout(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	flockfile(stdout);
	vsnprintf(timeout_cause, sizeof(timeout_cause), format, arguments);
	funlockfile(stdout);
	va_end(arguments);
}

void blame_timeout_on_manager(void)
{
	const char *device = chosen_device() ?: DEFAULT_DEVICE;

	blame_timeout("the %s %s did not answer",
		      is_socket_address(device) ? "server at" : "service manager of",
		      escaped(device));
}

void fail_timed_out(void)
{
	flockfile(stdout);
	fail(EXIT_TIMEOUT, "timed out after %s%s%s",
	     human_time(options.timeout_ns ?: DEFAULT_PATIENCE_NS), *timeout_cause ? "; " : "",
	     timeout_cause);
}

static void on_deadline(union sigval unused)
{
	fail_timed_out();
}

static uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

/* Zero stops it. */
static void set_watchdog(uint64_t nanoseconds)
{
	const struct itimerspec when = { .it_value = { (time_t)(nanoseconds / NS_PER_SECOND),
						       (long)(nanoseconds % NS_PER_SECOND) } };

	if (options.timeout_ns && timer_settime(watchdog, 0, &when, NULL))
		fail(EXIT_FAILURE, "cannot set a timer: %m");
}

/* Never zero. */
static uint64_t time_left_ns(void)
{
	uint64_t now = now_ns();

	return deadline_ns > now ? deadline_ns - now : 1;
}

/* Rounds up. What the library cannot count, at 24 days, is as good as for ever. */
static int to_ms(uint64_t nanoseconds)
{
	uint64_t milliseconds = (nanoseconds + NS_PER_MS - 1) / NS_PER_MS;

	return milliseconds > INT_MAX ? BND_FOREVER : (int)milliseconds;
}

/* Not all that can hang is a call: a dump's pipe can, and so can opening a file. */
void start_deadline(void)
{
	struct sigevent event = { .sigev_notify = SIGEV_THREAD,
				  .sigev_notify_function = on_deadline };

	if (options.timeout_ns && timer_create(CLOCK_MONOTONIC, &event, &watchdog))
		fail(EXIT_FAILURE, "cannot start a timer: %m");
	deadline_ns = now_ns() + options.timeout_ns;
	set_watchdog(options.timeout_ns);
}

void cancel_deadline(void)
{
	set_watchdog(0);
}

void begin_call(void)
{
	cancel_deadline();
	outer_deadline =
		bnd_deadline_push(options.timeout_ns ? to_ms(time_left_ns()) : BND_FOREVER);
}

/* NULL unless it was the deadline that ended the call: a service may answer TIMED_OUT too. */
static const char *progress_of(bnd_status status, bool is_the_call)
{
	enum bnd_cause cause = bnd_error_cause(status);

	if (cause != BND_CAUSE_NOT_DELIVERED && cause != BND_CAUSE_DELIVERED &&
	    cause != BND_CAUSE_DELIVERY_UNKNOWN)
		return NULL;
	if (cause == BND_CAUSE_NOT_DELIVERED || !is_the_call)
		return "the call was never delivered";
	return cause == BND_CAUSE_DELIVERED ? "the service has the call, and may yet act on it" :
					      "the service may yet act on the call";
}

void end_call(bnd_status status, const char *subject, bool is_the_call)
{
	const char *progress = status == BND_TIMED_OUT ? progress_of(status, is_the_call) : NULL;

	bnd_deadline_pop(outer_deadline);
	if (progress)
		fail(EXIT_TIMEOUT, "%s: timed out after %s; %s", escaped(subject),
		     human_time(options.timeout_ns), progress);
	require(status, subject);
	set_watchdog(time_left_ns());
}

int answer_limit_ms(void)
{
	return to_ms(options.timeout_ns ?: DEFAULT_PATIENCE_NS);
}

bnd_context *open_context(void)
{
	const struct bnd_options wanted = { .size = sizeof(wanted),
					    .device = options.device,
					    .dialect = options.dialect };
	static bnd_context *context;

	if (!context) {
		bnd_status status = bnd_context_open(&wanted, &context);

		if (status)
			fail(EXIT_UNAVAILABLE, "%s", bnd_error_message(status));
	}
	return context;
}

bnd_binder *find_service(const char *name)
{
	bnd_context *context = open_context();
	bnd_binder *service;
	bnd_status status;

	blame_timeout_on_manager();
	status = bnd_check_service(context, name, &service);
	blame_timeout("%s", "");
	if (status == BND_NAME_NOT_FOUND)
		fail(EXIT_NOT_FOUND, "there is no service '%s'", escaped(name));
	require(status, NULL);
	return service;
}

/* Only the library knows whether it was the service or the manager that kept us waiting. */
bnd_binder *wait_for_service(const char *name)
{
	bnd_context *context = open_context();
	bnd_binder *service;
	bnd_status status;

	cancel_deadline();
	status = bnd_wait_for_service(
		context, name, options.timeout_ns ? to_ms(time_left_ns()) : BND_FOREVER, &service);
	if (status == BND_TIMED_OUT) {
		blame_timeout("%s", bnd_error_message(status));
		fail_timed_out();
	}
	require(status, NULL);
	return service;
}
