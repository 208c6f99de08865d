/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Walks over a process, for reports. A visitor runs under the process's lock, which is dropped
 * between visits, so a report never stalls the process and need not be consistent as a whole.
 */
#ifndef BINDERY_WALK_H
#define BINDERY_WALK_H

struct bindery_handle;
struct bindery_process;
struct bindery_thread;
struct bindery_transaction;

void bindery_walk_threads(struct bindery_process *proc,
			  void (*visit)(void *state, const struct bindery_thread *thread),
			  void *state);
void bindery_walk_handles(struct bindery_process *proc,
			  void (*visit)(void *state, const struct bindery_handle *handle),
			  void *state);
void bindery_walk_buffers(struct bindery_process *proc,
			  void (*visit)(void *state, const struct bindery_transaction *txn),
			  void *state);
/* The calls that are on no stack: its own that have no answer yet, and those that it put aside. */
void bindery_walk_detached(struct bindery_process *proc,
			   void (*visit)(void *state, const struct bindery_transaction *call),
			   void *state);
void bindery_walk_deferred(struct bindery_process *proc,
			   void (*visit)(void *state, const struct bindery_transaction *call),
			   void *state);

struct bindery_usage {
	unsigned int idle_threads;
	unsigned int strong_uses;
	unsigned int weak_uses;
	unsigned int buffers;
	unsigned int undelivered;
	unsigned int bytes;
};

struct bindery_usage bindery_usage_of(struct bindery_process *proc);

#endif /* BINDERY_WALK_H */
