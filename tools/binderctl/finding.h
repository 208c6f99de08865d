/* SPDX-License-Identifier: MIT */
/* The conclusions of status and why, gathered so that each is printed once, at the end. */
#ifndef BINDERCTL_FINDING_H
#define BINDERCTL_FINDING_H

#include "snapshot.h"

/* @pid has the trouble. @call is what it is about, and @peer the other party; either may be zero. */
void add_finding(const char *cause, unsigned int call, pid_t pid, pid_t peer, const char *format,
		 ...) __attribute__((format(printf, 5, 6)));
/* Takes the findings back, and from now on lets only those be added. False if there were none. */
bool doubt_findings(void);
/* False if there were none. */
bool print_findings(void);

/* Adds what it finds in @process, if @party is involved or is zero. */
void check_handles(const struct process *process, pid_t party);
/* Likewise, if the sender that takes most has had a parcel there for @patience_ms. */
void check_space(const struct process *process, unsigned int patience_ms);

#endif /* BINDERCTL_FINDING_H */
