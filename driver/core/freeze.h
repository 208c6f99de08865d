/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Before Android stops a process with the cgroup freezer, it freezes it here, so
 * that callers are refused at once and do not wait for a thaw.
 */
#ifndef BINDERY_FREEZE_H
#define BINDERY_FREEZE_H

#include <linux/wait.h>
#include <uapi/binder.h>

struct bindery_freeze {
	bool frozen;		/* calls are refused */
	bool announced;		/* what watches report; set once the freeze has succeeded */
	bool refused_call;
	bool queued_oneway;
	wait_queue_head_t drained;
};

int bindery_freeze(const struct binder_freeze_info *info);
int bindery_freeze_status(struct binder_frozen_status_info *info);

#endif /* BINDERY_FREEZE_H */
