/* SPDX-License-Identifier: MIT */
/* The conclusions of status and why, gathered so that each is printed once, at the end. */
#ifndef BINDERCTL_FINDING_H
#define BINDERCTL_FINDING_H

#include "snapshot.h"

/* @pid has the trouble; @peer, unless it is zero, is the other party. */
void add_finding(const char *cause, pid_t pid, pid_t peer, const char *format, ...)
	__attribute__((format(printf, 4, 5)));
/* False if there were none. */
bool print_findings(void);

/* Each adds what it finds in @process: the first only if @party is involved, or is zero. */
void check_handles(const struct process *process, pid_t party);
void check_space(const struct process *process);

#endif /* BINDERCTL_FINDING_H */
