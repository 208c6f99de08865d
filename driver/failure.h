/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Inside the driver a failure is an enum bindery_reason. The BR_ code and the
 * errno that the ABI wants both follow from it.
 */
#ifndef BINDERY_FAILURE_H
#define BINDERY_FAILURE_H

#include <uapi/binder.h>
#include <uapi/bindery.h>

struct bindery_envelope;
struct bindery_process;
struct bindery_thread;

/* How a transaction went. */
struct bindery_outcome {
	u32 id;
	u8 reason;
	bool in_reply;
	bool in_sending;	/* the only failures that BINDER_GET_EXTENDED_ERROR knows */
};

u32 bindery_reason_code(enum bindery_reason reason);
int bindery_reason_errno(enum bindery_reason reason);
const char *bindery_reason_name(enum bindery_reason reason);
enum bindery_reason bindery_reason_for_exit(const struct bindery_process *proc);

void bindery_failure_report(const struct bindery_process *proc,
			    const struct bindery_envelope *envelope, enum bindery_reason reason);
int bindery_refuse(struct bindery_thread *thread, enum bindery_reason reason);

struct bindery_failure bindery_failure_of(enum bindery_reason reason);
void bindery_outcome_take(struct bindery_thread *thread, struct bindery_failure *failure);
void bindery_outcome_take_extended(struct bindery_thread *thread,
				   struct binder_extended_error *error);

#endif /* BINDERY_FAILURE_H */
