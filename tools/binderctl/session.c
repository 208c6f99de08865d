// SPDX-License-Identifier: MIT
#include <err.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <time.h>
#include <unistd.h>

#include "binderctl.h"

#define NS_PER_SECOND 1000000000
#define DEFAULT_PATIENCE_NS (5ULL * NS_PER_SECOND)

static timer_t deadline;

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

static void on_deadline(union sigval unused)
{
	fail(EXIT_TIMEOUT, "timed out after %s", human_time(options.timeout_ns));
}

/* A binder call cannot be abandoned, so the only way out of one is to exit. */
void start_deadline(void)
{
	struct sigevent event = { .sigev_notify = SIGEV_THREAD,
				  .sigev_notify_function = on_deadline };
	const struct itimerspec when = { .it_value = {
						 (time_t)(options.timeout_ns / NS_PER_SECOND),
						 (long)(options.timeout_ns % NS_PER_SECOND) } };

	if (options.timeout_ns && (timer_create(CLOCK_MONOTONIC, &event, &deadline) ||
				   timer_settime(deadline, 0, &when, NULL)))
		fail(EXIT_FAILURE, "cannot start a timer: %m");
}

void cancel_deadline(void)
{
	if (options.timeout_ns)
		timer_delete(deadline);
}

bool run_patiently(void *(*job)(void *argument), void *argument, void **result)
{
	struct timespec limit;
	uint64_t nanoseconds;
	pthread_t thread;

	require(-pthread_create(&thread, NULL, job, argument), NULL);
	clock_gettime(CLOCK_REALTIME, &limit);
	nanoseconds = limit.tv_nsec + (options.timeout_ns ?: DEFAULT_PATIENCE_NS);
	limit.tv_sec += (time_t)(nanoseconds / NS_PER_SECOND);
	limit.tv_nsec = (long)(nanoseconds % NS_PER_SECOND);
	return !pthread_timedjoin_np(thread, result, &limit);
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
	bnd_binder *service;
	bnd_status status = bnd_check_service(open_context(), name, &service);

	if (status == BND_NAME_NOT_FOUND)
		fail(EXIT_NOT_FOUND, "there is no service '%s'", escaped(name));
	require(status, NULL);
	return service;
}
