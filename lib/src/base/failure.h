/* SPDX-License-Identifier: MIT */
/* A status and its story, on the way from one thread to another. */
#ifndef BND_BASE_FAILURE_H
#define BND_BASE_FAILURE_H

#include <bindery/status.h>

struct bnd_failure {
	bnd_status status;
	enum bnd_cause cause;
	char *message;
};

struct bnd_failure bnd_failure_save(bnd_status status);
/* Makes it this thread's latest, frees its message, and returns its status. */
bnd_status bnd_failure_restore(struct bnd_failure *failure);

#endif /* BND_BASE_FAILURE_H */
