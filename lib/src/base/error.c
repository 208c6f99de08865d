// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/strings.h"

static _Thread_local struct bnd_story latest;
BND_THREAD_LOCAL unsigned int bnd_failure_serial;

#define STATUSES(X)                                            \
	X(OK, "no error")                                      \
	X(UNKNOWN_ERROR, "unknown error")                      \
	X(BAD_TYPE, "wrong interface or kind of object")       \
	X(FAILED_TRANSACTION, "the transaction failed")        \
	X(FDS_NOT_ALLOWED, "file descriptors are not allowed") \
	X(UNEXPECTED_NULL, "a value is null")                  \
	X(NO_MEMORY, "out of memory")                          \
	X(INVALID_OPERATION, "the operation does not apply")   \
	X(BAD_VALUE, "a value is invalid")                     \
	X(NAME_NOT_FOUND, "no such name")                      \
	X(PERMISSION_DENIED, "permission denied")              \
	X(NO_INIT, "not connected to a binder device")         \
	X(ALREADY_EXISTS, "it already exists")                 \
	X(DEAD_OBJECT, "the peer has died")                    \
	X(BAD_INDEX, "a position is out of range")             \
	X(NOT_ENOUGH_DATA, "the parcel is too short")          \
	X(WOULD_BLOCK, "it would block")                       \
	X(TIMED_OUT, "timed out")                              \
	X(CANCELLED, "the call was cancelled")                 \
	X(UNKNOWN_TRANSACTION, "the object has no such method")

#define NUMBER(name, text) BND_##name,
#define WORDS(name, text) #name "\0" text "\0"
static const bnd_status statuses[] = { STATUSES(NUMBER) };

struct status_text {
	const char *name;
	const char *text;
};

/* Returns text that lasts, or NULL if @error is no errno. */
static const char *describe_errno(int error)
{
#ifdef __GLIBC__
	return strerrordesc_np(error);
#else
	/* musl's are constants, with one for every unknown number. */
	return strcmp(strerror(error), strerror(-1)) ? strerror(error) : NULL;
#endif
}

static struct status_text describe(bnd_status status)
{
	const char *text;

	for (size_t i = 0; i < sizeof(statuses) / sizeof(statuses[0]); i++) {
		if (statuses[i] == status) {
			const char *name = bnd_nth_string(STATUSES(WORDS), 2 * i);

			return (struct status_text){ name, bnd_nth_string(name, 1) };
		}
	}
	text = status < 0 ? describe_errno(-status) : NULL;
	if (!text)
		text = "unknown status";
	return (struct status_text){ text, text };
}

const char *bnd_status_name(bnd_status status)
{
	return describe(status).name;
}

enum bnd_cause bnd_error_cause(bnd_status status)
{
	return status == latest.status ? latest.cause : BND_CAUSE_OTHER;
}

const char *bnd_error_message(bnd_status status)
{
	return status && status == latest.status ? latest.message : describe(status).text;
}

void bnd_story_save(struct bnd_story *story)
{
	*story = latest;
}

void bnd_story_restore(const struct bnd_story *story)
{
	latest = *story;
	bnd_failure_serial = story->serial;
}

static void begin_story(bnd_status status, enum bnd_cause cause)
{
	static atomic_uint failures;

	latest.serial = atomic_fetch_add_explicit(&failures, 1, memory_order_relaxed) + 1;
	latest.status = status;
	latest.cause = cause;
	bnd_failure_serial = latest.serial;
}

bnd_status bnd_record_failure(bnd_status status, enum bnd_cause cause, const char *format, ...)
{
	char text[sizeof(latest.message)];
	size_t length = 0;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);

	/* Part of it may be a peer's, and it is likely to reach a terminal. */
	for (const char *c = text; *c && length + sizeof("\\xff") <= sizeof(text); c++) {
		if (*c >= ' ' && *c <= '~')
			latest.message[length++] = *c;
		else
			length += snprintf(latest.message + length, 5, "\\x%02x", (uint8_t)*c);
	}
	latest.message[length] = '\0';
	begin_story(status, cause);
	return status;
}

void bnd_forget_failure(void)
{
	begin_story(BND_OK, BND_CAUSE_OTHER);
}
