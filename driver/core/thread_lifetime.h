/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where threads begin and end. Mainline does not tell a module that a task has ended, so those
 * that end without BINDER_THREAD_EXIT are looked for: by each new thread, and by a reaper that
 * comes round while there are any threads at all.
 */
#ifndef BINDERY_THREAD_LIFETIME_H
#define BINDERY_THREAD_LIFETIME_H

#include "core/thread.h"

struct bindery_thread *bindery_thread_admit(struct bindery_process *proc);
void bindery_thread_exit(struct bindery_thread *thread);
void bindery_threads_release(struct bindery_process *proc);
void bindery_reaper_exit(void);

/* Return: the calling task's thread, created if need be, or an ERR_PTR. */
static inline struct bindery_thread *bindery_thread_enter(struct bindery_process *proc)
{
	return bindery_thread_find(proc) ?: bindery_thread_admit(proc);
}

#endif /* BINDERY_THREAD_LIFETIME_H */
