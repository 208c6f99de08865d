/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Checks that work where the kselftest harness's do not: in helpers, threads and forked peers.
 * A failed one explains itself and ends the process with status 1.
 */
#ifndef SUPPORT_CHECK_H
#define SUPPORT_CHECK_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <time.h>

/* musl lacks these. */
#ifndef __GLIBC__
#define W_EXITCODE(status, signal) ((status) << 8 | (signal))
#define TEMP_FAILURE_RETRY(call)                                    \
	({                                                          \
		long outcome_;                                      \
		while ((outcome_ = (call)) == -1 && errno == EINTR) \
			;                                           \
		outcome_;                                           \
	})
#endif

/* How long any wait may last. It bounds a hang, and is never what a passing test waits for. */
#define PATIENCE_SECONDS 60

/* The kselftest harness has one too. */
#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

/* The line of the test that called into the toolkit, which a failure there reports. */
extern _Thread_local const char *calling_line;

#define STRINGIFY_(x) #x
#define STRINGIFY(x) STRINGIFY_(x)
#define THIS_LINE __FILE__ ":" STRINGIFY(__LINE__)

_Noreturn void fail_at(const char *line, const char *format, ...)
	__attribute__((format(printf, 2, 3)));
#define FAIL(...) fail_at(THIS_LINE, __VA_ARGS__)

static inline void check_true(const char *line, const char *text, bool holds)
{
	if (!holds)
		fail_at(line, "%s is false (errno %d)", text, errno);
}
#define CHECK(condition) check_true(THIS_LINE, #condition, (condition))

void check_equal(const char *line, const char *text, int64_t expected, int64_t seen);
#define CHECK_EQ(expected, seen) check_equal(THIS_LINE, #seen, (int64_t)(expected), (int64_t)(seen))

/* The errno of a system call that returned -1, or else 0. */
static inline int error_of(long result)
{
	return result == -1 ? errno : 0;
}

/* For effects that raise no event, such as a task going to sleep. */
void pause_or_give_up(const char *line, const char *text, time_t *deadline);
#define WAIT_UNTIL(condition)                                                \
	do {                                                                 \
		time_t deadline_ = 0;                                        \
		while (!(condition))                                         \
			pause_or_give_up(THIS_LINE, #condition, &deadline_); \
	} while (0)

bool on_bindery(void);

/* Marks a deliberate difference. docs/compatibility.md lists them all. */
#define BY_DRIVER(bindery, intree) (on_bindery() ? (bindery) : (intree))

#endif /* SUPPORT_CHECK_H */
