// SPDX-License-Identifier: GPL-2.0
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "base/alloc.h"

/* For the current task's cgroup. */
void bindery_payer_open(struct bindery_payer *payer)
{
	RCU_INIT_POINTER(payer->cgroup, get_mem_cgroup_from_mm(current->mm));
}

void bindery_payer_close(struct bindery_payer *payer)
{
	mem_cgroup_put(rcu_replace_pointer(payer->cgroup, NULL, true));
}

struct charge {
	struct mem_cgroup *cgroup;
	struct mem_cgroup *previous;
};

static struct charge begin_charge(const struct bindery_payer *payer)
{
	struct mem_cgroup *cgroup = NULL;

#ifdef CONFIG_MEMCG
	if (payer) {
		rcu_read_lock();
		cgroup = rcu_dereference(payer->cgroup);
		if (cgroup && !css_tryget(&cgroup->css))
			cgroup = NULL;
		rcu_read_unlock();
	}
#endif
	return (struct charge) { cgroup, set_active_memcg(cgroup) };
}

static void end_charge(struct charge charge)
{
	set_active_memcg(charge.previous);
	mem_cgroup_put(charge.cgroup);
}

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

static __always_inline void *cache_alloc(struct bindery_cache *cache, gfp_t flags)
{
	void *object = kmem_cache_zalloc(cache->slab, flags);

	if (object)
		atomic_long_inc(&cache->created);
	return object;
}

static noinline void *cache_alloc_for(struct bindery_cache *cache, gfp_t flags,
				      const struct bindery_payer *payer)
{
	struct charge charge = begin_charge(payer);
	void *object = cache_alloc(cache, flags);

	end_charge(charge);
	return object;
}

void *bindery_cache_alloc(struct bindery_cache *cache, const struct bindery_payer *payer)
{
	return payer ? cache_alloc_for(cache, BINDERY_GFP, payer) : cache_alloc(cache, BINDERY_GFP);
}

/* Never sleeps. */
void *bindery_cache_try_alloc(struct bindery_cache *cache, const struct bindery_payer *payer)
{
	return cache_alloc_for(cache, GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN, payer);
}

void bindery_cache_free(struct bindery_cache *cache, void *object)
{
	if (!object)
		return;
	kmem_cache_free(cache->slab, object);
	atomic_long_inc(&cache->freed);
}

/* Return: a zeroed page, which may be in high memory. */
struct page *bindery_alloc_page(const struct bindery_payer *payer)
{
	struct charge charge = begin_charge(payer);
	struct page *page = alloc_page(bindery_mappable(BINDERY_GFP) | __GFP_HIGHMEM | __GFP_ZERO);

	end_charge(charge);
	return page;
}

/* The pages of one allocation are chained through their private fields. */
static void free_chain(struct page *page)
{
	while (page) {
		struct page *next = (struct page *)page_private(page);

		set_page_private(page, 0);
		__free_page(page);
		page = next;
		cond_resched();
	}
}

/* vmalloc() cannot be told to give up: at a cgroup's limit, it would have a process killed. */
static void *alloc_scattered(size_t size)
{
	unsigned int count = DIV_ROUND_UP(size, PAGE_SIZE), left;
	struct page **pages = kvmalloc_array(count, sizeof(*pages), GFP_KERNEL | __GFP_NOWARN);
	struct page *first = NULL;
	void *memory = NULL;

	if (!pages)
		return NULL;
	for (left = count; left; left--) {
		struct page *page = alloc_page(BINDERY_GFP | __GFP_HIGHMEM);

		if (!page)
			break;
		set_page_private(page, (unsigned long)first);
		pages[left - 1] = page;
		first = page;
		cond_resched();
	}
	if (!left)
		memory = vmap(pages, count, VM_MAP, PAGE_KERNEL);
	if (!memory)
		free_chain(first);
	kvfree(pages);
	return memory;
}

/* Takes contiguous pages only if they are at hand: to make them can stall for seconds. */
void *bindery_alloc_bytes(size_t size, const struct bindery_payer *payer)
{
	const gfp_t if_at_hand = (GFP_KERNEL_ACCOUNT | __GFP_NOWARN) & ~__GFP_RECLAIM;
	struct charge charge = begin_charge(payer);
	void *memory;

	if (size <= PAGE_SIZE)
		memory = kmalloc(size, BINDERY_GFP);
	else
		memory = kmalloc(size, if_at_hand) ?: alloc_scattered(size);
	end_charge(charge);
	return memory;
}

/* May sleep. */
void bindery_free_bytes(const void *memory)
{
	struct page *first;

	if (!is_vmalloc_addr(memory)) {
		kfree(memory);
		return;
	}
	first = vmalloc_to_page(memory);
	vunmap(memory);
	free_chain(first);
}
