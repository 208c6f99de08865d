/* SPDX-License-Identifier: GPL-2.0 */
/*
 * BINDERY_EXTENSION_CALLS: two-way calls that do not hold a thread.
 *
 * A detached call belongs to its caller's process, and is answered to the process's queue. A
 * deferred one belongs to its callee's process, until some thread resumes it. Any call may have a
 * deadline. The other side sees an ordinary call, and an ordinary caller that may exit.
 */
#ifndef BINDERY_EXTENDED_CALLS_H
#define BINDERY_EXTENDED_CALLS_H

#include "core/thread.h"

bool bindery_extended_calls_enable(struct bindery_process *proc);
void bindery_extended_calls_release(struct bindery_process *proc);

enum bindery_reason bindery_call_begin_on(struct bindery_thread *thread,
					  struct bindery_transaction *call,
					  const struct bindery_call_terms *terms);
void bindery_call_cancel(struct bindery_process *proc, u64 cookie);
int bindery_call_defer(struct bindery_thread *thread, u64 cookie);
int bindery_call_resume(struct bindery_thread *thread, u64 cookie);

/* Once true, it stays so, and proc->extended can be used under the lock. */
static inline bool bindery_has_extended_calls(const struct bindery_process *proc)
{
	return READ_ONCE(proc->extended);
}

#endif /* BINDERY_EXTENDED_CALLS_H */
