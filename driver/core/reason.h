/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Inside the driver a failure is an enum bindery_reason. The BR_ code and the
 * errno that the ABI wants both follow from it.
 */
#ifndef BINDERY_REASON_H
#define BINDERY_REASON_H

#include <uapi/binder.h>
#include <uapi/bindery.h>

/* How a transaction went. */
struct bindery_outcome {
	u32 id;
	u8 reason;
	bool in_reply;
	bool in_sending;	/* the only failures that BINDER_GET_EXTENDED_ERROR knows */
	bool was_delivered;	/* when its caller gave up */
};

u32 bindery_reason_code(enum bindery_reason reason);
int bindery_reason_errno(enum bindery_reason reason);
const char *bindery_reason_name(enum bindery_reason reason);
const char *bindery_reason_text(enum bindery_reason reason);
struct bindery_failure bindery_failure_of(struct bindery_outcome outcome);

#endif /* BINDERY_REASON_H */
