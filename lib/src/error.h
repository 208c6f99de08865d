/* SPDX-License-Identifier: MIT */
/* Recording why something failed, for bnd_error_message(). */
#ifndef BND_ERROR_H
#define BND_ERROR_H

#include <bindery/status.h>

/* The library's thread-local data is small, and a call should not pay a lookup for it. */
#define BND_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

#define BND_NO_MANAGER_FORMAT "%s has no service manager: start bindery-servicemanager"

/* Returns @status. */
bnd_status bnd_fail(bnd_status status, enum bnd_cause cause, const char *format, ...)
	__attribute__((format(printf, 3, 4), cold));
/* For a failure with no story of its own, so that an older one is not told in its place. */
bnd_status bnd_fail_plainly(bnd_status status) __attribute__((cold));

#endif /* BND_ERROR_H */
