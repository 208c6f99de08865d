/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How much a directory of state files shows. A binderfs mount shows its own devices. Unless it is
 * confined to those, it also shows every process that has a pid in the reader's namespace, as
 * debugfs does: the whole machine to the host, and to a container the devices that it was given.
 */
#ifndef BINDERY_VIEW_H
#define BINDERY_VIEW_H

#include <linux/types.h>

struct bindery_envelope;
struct bindery_process;

struct bindery_view {
	u64 mount_id;		/* zero for debugfs */
	bool is_confined;
};

bool bindery_view_has_transaction(const struct bindery_view *view, u64 mount_id,
				  const struct bindery_envelope *envelope);
struct bindery_process *bindery_view_next(const struct bindery_view *view,
					  struct bindery_process *proc);

/* As bindery_for_each_process(). */
#define bindery_for_each_in_view(proc, view) \
	for (proc = bindery_view_next(view, NULL); proc; proc = bindery_view_next(view, proc))

#endif /* BINDERY_VIEW_H */
