// SPDX-License-Identifier: GPL-2.0
#include <linux/cache.h>
#include <linux/moduleparam.h>

#include "core/limits.h"

/* None may count what a third process has done, or a notice that only waits to be read. */
struct bindery_limits bindery_limits __read_mostly = {
	.nodes		= 1 << 18,
	.handles	= 1 << 20,
	.watches	= 1 << 20,
	.threads	= 1 << 13,
	.files		= 1 << 16,
	.oneway		= 1 << 15,
	.unread		= 1 << 16,
	.nesting	= 1 << 10,
	.in_flight	= 1 << 13,
	.devices	= 1 << 12,
};

module_param_named(max_nodes, bindery_limits.nodes, uint, 0644);
MODULE_PARM_DESC(max_nodes, "Objects that one process may give one other to hold");
module_param_named(max_handles, bindery_limits.handles, uint, 0644);
MODULE_PARM_DESC(max_handles, "Handles of one process to one other's objects");
module_param_named(max_watches, bindery_limits.watches, uint, 0644);
MODULE_PARM_DESC(max_watches, "Death and freeze watches of one process on one other's objects");
module_param_named(max_threads, bindery_limits.threads, uint, 0644);
MODULE_PARM_DESC(max_threads, "Threads that use one open device");
module_param_named(max_files, bindery_limits.files, uint, 0644);
MODULE_PARM_DESC(max_files, "Descriptors on their way in one process's calls, or in its oneway calls to one receiver");
module_param_named(max_oneway, bindery_limits.oneway, uint, 0644);
MODULE_PARM_DESC(max_oneway, "Oneway and detached calls from one sender in one receiver's buffer");
module_param_named(max_unread, bindery_limits.unread, uint, 0644);
MODULE_PARM_DESC(max_unread, "Transactions whose completion one thread has not read");
module_param_named(max_nesting, bindery_limits.nesting, uint, 0644);
MODULE_PARM_DESC(max_nesting, "Calls in one chain of nested calls");
module_param_named(max_in_flight, bindery_limits.in_flight, uint, 0644);
MODULE_PARM_DESC(max_in_flight, "Detached calls whose answers one process has not read");
module_param_named(max_devices, bindery_limits.devices, uint, 0644);
MODULE_PARM_DESC(max_devices, "binderfs devices in all the user namespaces of one user");
