// SPDX-License-Identifier: GPL-2.0
#include "limits.h"
#include "memory.h"
#include "process.h"
#include "result.h"
#include "thread.h"

enum bindery_reason bindery_result_reserve(struct bindery_thread *thread)
{
	if (thread->unread_results + thread->is_complete >= READ_ONCE(bindery_limits.unread))
		return BINDERY_REASON_UNREAD_LIMIT;
	if (likely(thread->next_result))
		return BINDERY_REASON_NONE;

	thread->next_result = bindery_alloc(BINDERY_RESULT, NULL);
	if (!thread->next_result)
		return BINDERY_REASON_NO_MEMORY;
	bindery_work_init(&thread->next_result->work, BINDERY_WORK_RESULT);
	return BINDERY_REASON_NONE;
}

/* Spends the reservation. The caller holds the process's lock. */
struct bindery_result *bindery_result_queue(struct bindery_thread *thread, u32 code,
					    enum bindery_wake wake)
{
	struct bindery_result *result = thread->next_result;

	thread->next_result = NULL;
	thread->unread_results++;
	result->code = code;
	bindery_queue_to_thread(thread, &result->work, wake);
	return result;
}

/*
 * A completion that would be first in the queue, with no poller to wake, needs neither the queue
 * nor the lock. Only the thread itself adds what must come before it, or makes itself a poller.
 */
bool bindery_result_complete_directly(struct bindery_thread *thread)
{
	if (thread->is_complete || thread->polls || !list_empty(&thread->todo))
		return false;
	thread->is_complete = true;
	return true;
}

/*
 * Reports a failed command. This needs no memory, because the thread's commands
 * stop until it has read the report. The caller holds the process's lock.
 */
void bindery_result_queue_stop(struct bindery_thread *thread, u32 code, int error)
{
	thread->stop.code = code;
	thread->stop.error = error;
	bindery_queue_to_thread(thread, &thread->stop.work, BINDERY_WAKE);
}

/* Takes back a result that has left the queue. */
void bindery_result_finish(struct bindery_thread *thread, struct bindery_result *result)
{
	if (result->stops_commands) {
		result->code = 0;
		return;
	}

	thread->unread_results--;
	if (thread->next_result)
		bindery_free(BINDERY_RESULT, result);
	else
		thread->next_result = result;
}

void bindery_result_discard(struct bindery_result *result)
{
	if (!result->stops_commands)
		bindery_free(BINDERY_RESULT, result);
}
