/* SPDX-License-Identifier: MIT */
/*
 * Follows what a call waits for, and adds the waits and findings on the way. A call that has been
 * taken waits for the thread that took it, and a queued one for any thread of its receiver's pool.
 */
#ifndef BINDERCTL_CHAIN_H
#define BINDERCTL_CHAIN_H

#include "snapshot.h"

/* Comes first. A call that is younger than @patience_ms is no sign that a pool is too small. */
void start_chains(struct snapshot *snapshot, unsigned int patience_ms);
void follow_from_thread(const struct process *process, struct thread *thread);
void follow_from_call(const struct transaction *call);

/* True if it cannot run. */
bool check_frozen(const struct process *process);
/* Says why nothing takes the work that has been waiting for @process for @age_ms. */
void check_pool(const struct process *process, unsigned int age_ms);

#endif /* BINDERCTL_CHAIN_H */
