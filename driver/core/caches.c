// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/handle.h"
#include "core/thread.h"
#include "core/transaction.h"

/* Where the in-tree driver has a name for a kind, "stats" uses that. */
struct bindery_cache bindery_caches[BINDERY_KINDS] = {
	[BINDERY_PROCESS]	= { "bindery_proc", sizeof(struct bindery_process) },
	[BINDERY_THREAD]	= { "bindery_thread", sizeof(struct bindery_thread),
				    offsetof(struct bindery_thread, scratch),
				    sizeof(struct bindery_scratch) },
	[BINDERY_NODE]		= { "bindery_node", sizeof(struct bindery_node) },
	[BINDERY_HANDLE]	= { "bindery_ref", sizeof(struct bindery_handle) },
	[BINDERY_WATCH]		= { "bindery_watch", sizeof(struct bindery_watch) },
	[BINDERY_TRANSACTION]	= { "bindery_transaction", sizeof(struct bindery_transaction) },
	[BINDERY_COMPLETION]	= { "bindery_result", sizeof(struct bindery_completion) },
	[BINDERY_ACCOUNT]	= { "bindery_account", sizeof(struct bindery_account) },
	[BINDERY_HOLDING]	= { "bindery_holding", sizeof(struct bindery_holding) },
};

int __init bindery_caches_init(void)
{
	int err = 0;

	for (int kind = 0; kind < BINDERY_KINDS && !err; kind++)
		err = bindery_cache_init(&bindery_caches[kind]);
	if (err)
		bindery_caches_exit();
	return err;
}

void bindery_caches_exit(void)
{
	/* Threads are freed after a grace period. */
	rcu_barrier();
	WARN(bindery_resident_pages(), "leaked buffer pages\n");
	for (int kind = 0; kind < BINDERY_KINDS; kind++)
		bindery_cache_destroy(&bindery_caches[kind]);
}
