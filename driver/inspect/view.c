// SPDX-License-Identifier: GPL-2.0
#include <linux/pid.h>

#include "core/context.h"
#include "core/envelope.h"
#include "core/process.h"
#include "inspect/pids.h"
#include "inspect/view.h"

static bool shows(const struct bindery_view *view, u64 mount_id, bool has_readers_pid)
{
	return (mount_id && mount_id == view->mount_id) || (has_readers_pid && !view->is_confined);
}

bool bindery_view_has_transaction(const struct bindery_view *view, u64 mount_id,
				  const struct bindery_envelope *envelope)
{
	return shows(view, mount_id, bindery_readers_pid(envelope->from_pid) ||
				     bindery_readers_pid(envelope->to_pid));
}

struct bindery_process *bindery_view_next(const struct bindery_view *view,
					  struct bindery_process *proc)
{
	do {
		proc = bindery_process_next(proc);
	} while (proc && !shows(view, proc->context->mount_id, pid_vnr(proc->tgid)));
	return proc;
}
