// SPDX-License-Identifier: GPL-2.0
#include <linux/list_lru.h>

#include "compat.h"
#include "memory.h"
#include "process.h"
#include "shrinker.h"

/* Stands in for a page, because a list_lru finds the cgroup of slab objects only. */
struct bindery_page {
	struct list_head entry;
	struct bindery_process *proc;
	pgoff_t index;
};

static struct kmem_cache *cache;
static struct list_lru listed_pages;
static struct shrinker *shrinker;

/* Lists @page under the active cgroup, and uses its private field. Return: false without memory. */
bool bindery_shrinker_add(struct page *page, struct bindery_process *proc, pgoff_t index)
{
	struct bindery_page *listed = kmem_cache_alloc_lru(cache, &listed_pages, BINDERY_GFP);

	if (!listed)
		return false;
	INIT_LIST_HEAD(&listed->entry);
	listed->proc = proc;
	listed->index = index;
	set_page_private(page, (unsigned long)listed);
	list_lru_add_obj(&listed_pages, &listed->entry);
	return true;
}

void bindery_shrinker_remove(struct page *page)
{
	struct bindery_page *listed = (struct bindery_page *)page_private(page);

	list_lru_del_obj(&listed_pages, &listed->entry);
	set_page_private(page, 0);
	kmem_cache_free(cache, listed);
}

static unsigned long count_pages(struct shrinker *unused, struct shrink_control *control)
{
	return list_lru_shrink_count(&listed_pages, control) ?: SHRINK_EMPTY;
}

/* Under the list's lock. A process removes all of its pages before its last reference goes. */
static enum lru_status pick_page(BINDERY_LRU_WALK_PARAMETERS(entry, argument))
{
	const struct bindery_page *listed = container_of(entry, struct bindery_page, entry);
	struct bindery_page *picked = argument;

	picked->proc = bindery_process_get(listed->proc);
	picked->index = listed->index;
	return LRU_ROTATE;
}

static unsigned long scan_pages(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long freed = 0;

	for (unsigned long scanned = 0; scanned < control->nr_to_scan; scanned++) {
		struct bindery_page picked = {};
		unsigned long one = 1;

		list_lru_walk_one(&listed_pages, control->nid, control->memcg, pick_page, &picked,
				  &one);
		if (!picked.proc)
			break;
		freed += bindery_mapping_reclaim(picked.proc, picked.index);
		bindery_process_put(picked.proc);
	}
	return freed;
}

int __init bindery_shrinker_init(void)
{
	int err = -ENOMEM;

	cache = KMEM_CACHE(bindery_page, SLAB_ACCOUNT);
	if (!cache)
		return err;
	shrinker = shrinker_alloc(SHRINKER_MEMCG_AWARE | SHRINKER_NUMA_AWARE, KBUILD_MODNAME);
	if (!shrinker)
		goto destroy_cache;
	shrinker->count_objects = count_pages;
	shrinker->scan_objects = scan_pages;
	err = list_lru_init_memcg(&listed_pages, shrinker);
	if (err)
		goto free_shrinker;
	err = bindery_shrinker_register(shrinker, &listed_pages);
	if (err)
		goto destroy_list;
	return 0;

destroy_list:
	list_lru_destroy(&listed_pages);
free_shrinker:
	shrinker_free(shrinker);
destroy_cache:
	kmem_cache_destroy(cache);
	return err;
}

void bindery_shrinker_exit(void)
{
	shrinker_free(shrinker);
	list_lru_destroy(&listed_pages);
	kmem_cache_destroy(cache);
}
