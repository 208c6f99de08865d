/* SPDX-License-Identifier: MIT */
/* Who made the call that a thread is serving. */
#ifndef BND_OBJECT_CALLER_H
#define BND_OBJECT_CALLER_H

#include <sys/types.h>

struct bnd_caller {
	pid_t pid;
	uid_t uid;
	const char *label; /* or NULL */
};

/* Returns the one before, to be put back when the call has been served. */
const struct bnd_caller *bnd_caller_swap(const struct bnd_caller *caller);

#endif /* BND_OBJECT_CALLER_H */
