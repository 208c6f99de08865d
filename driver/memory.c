// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/mm.h>
#include <linux/seq_file.h>
#include <linux/slab.h>

#include "handle.h"
#include "memory.h"
#include "node.h"
#include "oneway.h"
#include "process.h"
#include "thread.h"
#include "transaction.h"
#include "watch.h"

/* Where the in-tree driver has a name for a kind, "stats" uses that. */
static struct pool {
	const char *name;
	unsigned int size;
	unsigned int user_offset;	/* the part that may be copied to or from userspace */
	unsigned int user_size;
	struct kmem_cache *cache;
	atomic_long_t created;
	atomic_long_t freed;
} pools[BINDERY_KINDS] = {
	[BINDERY_PROCESS]	= { "bindery_proc", sizeof(struct bindery_process) },
	[BINDERY_THREAD]	= { "bindery_thread", sizeof(struct bindery_thread),
				    offsetof(struct bindery_thread, argument),
				    offsetofend(struct bindery_thread, returns) -
				    offsetof(struct bindery_thread, argument) },
	[BINDERY_NODE]		= { "bindery_node", sizeof(struct bindery_node) },
	[BINDERY_HANDLE]	= { "bindery_ref", sizeof(struct bindery_handle) },
	[BINDERY_WATCH]		= { "bindery_watch", sizeof(struct bindery_watch) },
	[BINDERY_TRANSACTION]	= { "bindery_transaction", sizeof(struct bindery_transaction) },
	[BINDERY_RESULT]	= { "bindery_result", sizeof(struct bindery_result) },
	[BINDERY_ONEWAY_ACCOUNT] = { "bindery_account", sizeof(struct bindery_oneway_account) },
};

void *bindery_alloc(enum bindery_kind kind, struct mem_cgroup *payer)
{
	struct mem_cgroup *previous = set_active_memcg(payer);
	void *object = kmem_cache_zalloc(pools[kind].cache, BINDERY_GFP);

	set_active_memcg(previous);
	if (object)
		atomic_long_inc(&pools[kind].created);
	return object;
}

void bindery_free(enum bindery_kind kind, void *object)
{
	if (!object)
		return;
	kmem_cache_free(pools[kind].cache, object);
	atomic_long_inc(&pools[kind].freed);
}

void *bindery_kvmalloc(size_t size, struct mem_cgroup *payer)
{
	struct mem_cgroup *previous = set_active_memcg(payer);
	void *memory = kvmalloc(size, BINDERY_GFP);

	set_active_memcg(previous);
	return memory;
}

static long live_objects(const struct pool *pool)
{
	return atomic_long_read(&pool->created) - atomic_long_read(&pool->freed);
}

void bindery_memory_show(struct seq_file *file)
{
	for (const struct pool *pool = pools; pool < pools + BINDERY_KINDS; pool++)
		seq_printf(file, "%s: active %ld total %ld\n", pool->name + strlen("bindery_"),
			   live_objects(pool), atomic_long_read(&pool->created));
}

int __init bindery_memory_init(void)
{
	for (struct pool *pool = pools; pool < pools + BINDERY_KINDS; pool++) {
		pool->cache = kmem_cache_create_usercopy(pool->name, pool->size, 0, SLAB_ACCOUNT,
							 pool->user_offset, pool->user_size, NULL);
		if (!pool->cache) {
			bindery_memory_exit();
			return -ENOMEM;
		}
	}
	return 0;
}

void bindery_memory_exit(void)
{
	/* Threads are freed after a grace period. */
	rcu_barrier();
	WARN(bindery_mapping_resident_pages(), "leaked buffer pages\n");

	for (struct pool *pool = pools; pool < pools + BINDERY_KINDS; pool++) {
		WARN(live_objects(pool), "leaked %ld of %s\n", live_objects(pool), pool->name);
		kmem_cache_destroy(pool->cache);
	}
}
