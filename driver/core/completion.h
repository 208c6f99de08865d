/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A completion tells a thread how one of its commands went: BR_TRANSACTION_COMPLETE, say, or
 * BR_FAILED_REPLY. Each transaction reserves one beforehand, so that it cannot be lost.
 */
#ifndef BINDERY_COMPLETION_H
#define BINDERY_COMPLETION_H

#include <uapi/bindery.h>

#include "core/queue.h"

struct bindery_completion {
	struct bindery_work work;
	u32 code;
	s16 error;			/* the argument, if the code has one */
	bool stops_commands;		/* this is the one inside the thread */
};

enum bindery_reason bindery_completion_reserve(struct bindery_thread *thread);
struct bindery_completion *bindery_complete(struct bindery_thread *thread, u32 code,
					    enum bindery_wake wake);
bool bindery_complete_directly(struct bindery_thread *thread);
struct bindery_completion *bindery_complete_later(struct bindery_thread *thread);
void bindery_complete_never(struct bindery_thread *thread, struct bindery_completion *completion);
void bindery_complete_and_stop(struct bindery_thread *thread, u32 code, int error);
void bindery_completion_finish(struct bindery_thread *thread,
			       struct bindery_completion *completion);
void bindery_completion_discard(struct bindery_completion *completion);

#endif /* BINDERY_COMPLETION_H */
