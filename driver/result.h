/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A result is a return code on its way to the thread whose command caused it.
 * Each transaction reserves one beforehand, so that its completion cannot be lost.
 */
#ifndef BINDERY_RESULT_H
#define BINDERY_RESULT_H

#include <uapi/bindery.h>

#include "queue.h"

struct bindery_result {
	struct bindery_work work;
	u32 code;
	s16 error;			/* the argument of BR_ERROR */
	bool stops_commands;		/* this is the one inside the thread */
};

enum bindery_reason bindery_result_reserve(struct bindery_thread *thread);
struct bindery_result *bindery_result_queue(struct bindery_thread *thread, u32 code,
					    enum bindery_wake wake);
bool bindery_result_complete_directly(struct bindery_thread *thread);
void bindery_result_queue_stop(struct bindery_thread *thread, u32 code, int error);
void bindery_result_finish(struct bindery_thread *thread, struct bindery_result *result);
void bindery_result_discard(struct bindery_result *result);

#endif /* BINDERY_RESULT_H */
