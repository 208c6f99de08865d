// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/completion.h"
#include "core/limits.h"
#include "core/thread.h"

enum bindery_reason bindery_completion_reserve(struct bindery_thread *thread)
{
	if (thread->unread_completions + thread->completes + thread->completes_later >=
	    READ_ONCE(bindery_limits.unread))
		return BINDERY_REASON_UNREAD_LIMIT;
	if (likely(thread->next_completion))
		return BINDERY_REASON_NONE;

	thread->next_completion = bindery_alloc(BINDERY_COMPLETION, NULL);
	if (!thread->next_completion)
		return BINDERY_REASON_NO_MEMORY;
	bindery_work_init(&thread->next_completion->work, BINDERY_WORK_COMPLETION);
	return BINDERY_REASON_NONE;
}

/* Spends the reservation. The caller holds the process's lock. */
struct bindery_completion *bindery_complete(struct bindery_thread *thread, u32 code,
					    enum bindery_wake wake)
{
	struct bindery_completion *completion = thread->next_completion;

	thread->next_completion = NULL;
	thread->unread_completions++;
	completion->code = code;
	bindery_queue_to_thread(thread, &completion->work, wake);
	return completion;
}

/*
 * A completion that would be first in the queue, with no poller to wake, needs neither the queue
 * nor the lock. Only the thread itself adds what must come before it, or makes itself a poller.
 */
bool bindery_complete_directly(struct bindery_thread *thread)
{
	if (thread->polls || !list_empty(&thread->todo))
		return false;
	thread->completes++;
	return true;
}

/* For a two-way call: it waits for the reply, so that the caller wakes only once. Under the lock. */
struct bindery_completion *bindery_complete_later(struct bindery_thread *thread)
{
	if (thread->completes_later || !list_empty(&thread->todo))
		return bindery_complete(thread, BR_TRANSACTION_COMPLETE, BINDERY_WAKE_LATER);
	thread->completes_later = true;
	return NULL;
}

/* Undoes that, given what it returned. */
void bindery_complete_never(struct bindery_thread *thread, struct bindery_completion *completion)
{
	if (!completion) {
		thread->completes_later = false;
		return;
	}
	list_del_init(&completion->work.entry);
	bindery_completion_finish(thread, completion);
}

/*
 * Reports a failed command. This needs no memory, because the thread's commands
 * stop until it has read the report. The caller holds the process's lock.
 */
void bindery_complete_and_stop(struct bindery_thread *thread, u32 code, int error)
{
	thread->stop.code = code;
	thread->stop.error = error;
	bindery_queue_to_thread(thread, &thread->stop.work, BINDERY_WAKE);
}

/* Takes back a completion that has left the queue. */
void bindery_completion_finish(struct bindery_thread *thread, struct bindery_completion *completion)
{
	if (completion->stops_commands) {
		completion->code = 0;
		return;
	}

	thread->unread_completions--;
	if (thread->next_completion)
		bindery_free(BINDERY_COMPLETION, completion);
	else
		thread->next_completion = completion;
}

void bindery_completion_discard(struct bindery_completion *completion)
{
	if (!completion->stops_commands)
		bindery_free(BINDERY_COMPLETION, completion);
}
