/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Envelopes and logs keep the numbers of the initial namespace, which pin nothing and cost a call
 * nothing. They become the reader's when they are shown.
 */
#ifndef BINDERY_PIDS_H
#define BINDERY_PIDS_H

#include <linux/types.h>

struct bindery_envelope;
struct bindery_process;

struct bindery_parties {
	pid_t from_pid;
	pid_t from_tid;
	pid_t to_pid;
	pid_t to_tid;
};

/* Return: the current task's number for @pid, or zero if it has none, or that is forgotten. */
pid_t bindery_readers_pid(pid_t pid);
struct bindery_parties bindery_parties_of(const struct bindery_envelope *envelope);
/* A log is mostly read after the process that failed has gone. The caller holds its lock. */
void bindery_pids_remember(const struct bindery_process *proc);

#endif /* BINDERY_PIDS_H */
