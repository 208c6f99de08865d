/* SPDX-License-Identifier: MIT */
/* Facts from /proc and /sys. What cannot be read counts as absent. */
#ifndef BINDERCTL_SYSTEM_H
#define BINDERCTL_SYSTEM_H

#include <stdbool.h>
#include <sys/types.h>

/* Whether a line has @text, in the file whose path is formatted. */
bool file_has(const char *text, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool is_module_loaded(const char *name);
/* The first mount, with @option unless that is NULL. Lasts until the next call. */
const char *find_binderfs(const char *option);

/* With the /proc of another pid namespace, these two find nothing. */
const char *process_name(pid_t pid);
/* How the scheduler has been told not to run it, such as "stopped by a signal"; else NULL. */
const char *process_halt(pid_t pid);
/* "name[pid]", escaped, and lasting as escaped()'s result does. */
const char *process_label(pid_t pid);

#endif /* BINDERCTL_SYSTEM_H */
