/* SPDX-License-Identifier: GPL-2.0 */
/* Memory that is charged to a cgroup, and caches whose objects are counted so that a leak shows. */
#ifndef BINDERY_ALLOC_H
#define BINDERY_ALLOC_H

#include <linux/atomic.h>
#include <linux/gfp.h>
#include <linux/rcupdate.h>

struct mem_cgroup;

/* Refuse a request that does not fit, sooner than kill a process to make room. */
#define BINDERY_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* A cgroup that other tasks may charge. Once it is closed, they pay for themselves. */
struct bindery_payer {
	struct mem_cgroup __rcu *cgroup;
};

void bindery_payer_open(struct bindery_payer *payer);
void bindery_payer_close(struct bindery_payer *payer);

static inline bool bindery_payers_are_equal(const struct bindery_payer *a,
					    const struct bindery_payer *b)
{
	return rcu_access_pointer(a->cgroup) == rcu_access_pointer(b->cgroup);
}

struct bindery_cache {
	const char *name;
	unsigned int size;
	unsigned int user_offset;	/* the part that may be copied to or from userspace */
	unsigned int user_size;
	struct kmem_cache *slab;
	atomic_long_t created;
	atomic_long_t freed;
};

int bindery_cache_init(struct bindery_cache *cache);
void bindery_cache_destroy(struct bindery_cache *cache);

/* A NULL @payer means the current task's cgroup. bindery_alloc_bytes() does not zero. */
void *bindery_cache_alloc(struct bindery_cache *cache, const struct bindery_payer *payer);
void *bindery_cache_try_alloc(struct bindery_cache *cache, const struct bindery_payer *payer);
void bindery_cache_free(struct bindery_cache *cache, void *object);
void *bindery_alloc_bytes(size_t size, const struct bindery_payer *payer);
void bindery_free_bytes(const void *memory);
struct page *bindery_alloc_page(const struct bindery_payer *payer);

static inline long bindery_cache_live(const struct bindery_cache *cache)
{
	return atomic_long_read(&cache->created) - atomic_long_read(&cache->freed);
}

#endif /* BINDERY_ALLOC_H */
