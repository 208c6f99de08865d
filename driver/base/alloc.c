// SPDX-License-Identifier: GPL-2.0
#include <linux/sched/mm.h>
#include <linux/slab.h>

#include "base/alloc.h"

int __init bindery_cache_init(struct bindery_cache *cache)
{
	cache->slab = kmem_cache_create_usercopy(cache->name, cache->size, 0, SLAB_ACCOUNT,
						 cache->user_offset, cache->user_size, NULL);
	return cache->slab ? 0 : -ENOMEM;
}

/* Also for one that was never set up. */
void bindery_cache_destroy(struct bindery_cache *cache)
{
	WARN(bindery_cache_live(cache), "leaked %ld of %s\n", bindery_cache_live(cache),
	     cache->name);
	kmem_cache_destroy(cache->slab);
}

void *bindery_cache_alloc(struct bindery_cache *cache, struct mem_cgroup *payer)
{
	struct mem_cgroup *previous = set_active_memcg(payer);
	void *object = kmem_cache_zalloc(cache->slab, BINDERY_GFP);

	set_active_memcg(previous);
	if (object)
		atomic_long_inc(&cache->created);
	return object;
}

void bindery_cache_free(struct bindery_cache *cache, void *object)
{
	if (!object)
		return;
	kmem_cache_free(cache->slab, object);
	atomic_long_inc(&cache->freed);
}

void *bindery_kvmalloc(size_t size, struct mem_cgroup *payer)
{
	struct mem_cgroup *previous = set_active_memcg(payer);
	void *memory = kvmalloc(size, BINDERY_GFP);

	set_active_memcg(previous);
	return memory;
}
