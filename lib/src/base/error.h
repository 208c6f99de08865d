/* SPDX-License-Identifier: MIT */
/* Recording why something failed, for bnd_error_message(). */
#ifndef BND_BASE_ERROR_H
#define BND_BASE_ERROR_H

#include <bindery/status.h>

#include "base/compiler.h"

#define BND_MESSAGE_SIZE 320
#define BND_NO_MANAGER_FORMAT "%s has no service manager: start bindery-servicemanager"

/* What a thread knows of its latest failure. */
struct bnd_story {
	unsigned int serial;
	bnd_status status;
	enum bnd_cause cause;
	char message[BND_MESSAGE_SIZE];
};

/* Names this thread's latest failure among those of all threads. */
extern BND_THREAD_LOCAL unsigned int bnd_failure_serial;

/* Around work whose failures are not the caller's. */
void bnd_story_save(struct bnd_story *story);
void bnd_story_restore(const struct bnd_story *story);

/* Returns @status. */
bnd_status bnd_record_failure(bnd_status status, enum bnd_cause cause, const char *format, ...)
	__attribute__((format(printf, 3, 4), cold));
void bnd_forget_failure(void) __attribute__((cold));

/* The compiler and the static analyser see that it is a failure, and no caller has to keep it. */
#define bnd_fail(status, cause, ...)                                                        \
	({                                                                                  \
		const bnd_status given_ = (status);                                         \
		const bnd_status failure_ = bnd_record_failure(given_, cause, __VA_ARGS__); \
                                                                                            \
		if (given_ && !failure_)                                                    \
			__builtin_unreachable();                                            \
		failure_;                                                                   \
	})

/* For a failure with no story of its own, so that an older one is not told in its place. */
static inline bnd_status bnd_fail_plainly(bnd_status status)
{
	bnd_forget_failure();
	return status;
}

#endif /* BND_BASE_ERROR_H */
