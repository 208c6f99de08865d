// SPDX-License-Identifier: GPL-2.0
#include "base/compat.h"
#include "core/process.h"
#include "core/shrinker.h"

static struct shrinker *shrinker;

/* Held for the whole of a scan, which keeps the listed processes and their pages in place. */
static DEFINE_MUTEX(mapped_lock);
static LIST_HEAD(mapped);

void bindery_shrinker_add(struct bindery_process *proc)
{
	mutex_lock(&mapped_lock);
	list_add_tail(&proc->mapping.shrinker_entry, &mapped);
	mutex_unlock(&mapped_lock);
}

void bindery_shrinker_remove(struct bindery_process *proc)
{
	mutex_lock(&mapped_lock);
	list_del_init(&proc->mapping.shrinker_entry);
	mutex_unlock(&mapped_lock);
}

/* Under the process's lock, so a range is either seen here or finds the page gone. */
static struct page *detach_if_idle(struct bindery_process *proc, pgoff_t index)
{
	const struct bindery_range *range;
	struct page *page = NULL;

	spin_lock(&proc->lock);
	range = bindery_range_from(&proc->space, index << PAGE_SHIFT);
	if (!range || range->offset >> PAGE_SHIFT > index)
		page = bindery_pages_detach(&proc->mapping.pages, index);
	spin_unlock(&proc->lock);
	return page;
}

/* Frees idle pages, the coldest first, until @budget is spent. Return: how many. */
static unsigned long reclaim(struct bindery_process *proc, unsigned long *budget)
{
	struct bindery_mapping *mapping = &proc->mapping;
	unsigned long freed = 0;

	if (!mutex_trylock(&mapping->pages.lock))
		return 0;
	for (pgoff_t index = mapping->pages.reach; index-- && *budget;) {
		struct page *page = mapping->pages.array[index] ? detach_if_idle(proc, index) : NULL;

		if (!page)
			continue;
		unmap_mapping_range(&mapping->address_space, (loff_t)index << PAGE_SHIFT,
				    PAGE_SIZE, true);
		bindery_page_release(page);
		freed++;
		--*budget;
	}
	mutex_unlock(&mapping->pages.lock);
	return freed;
}

/* Too many, by the pages in use: to tell them apart here would cost every call. */
static unsigned long count_pages(struct shrinker *unused, struct shrink_control *control)
{
	return bindery_resident_pages() ?: SHRINK_EMPTY;
}

static unsigned long scan_pages(struct shrinker *unused, struct shrink_control *control)
{
	unsigned long budget = control->nr_to_scan, freed = 0;
	struct bindery_process *proc;

	if (!mutex_trylock(&mapped_lock))
		return SHRINK_STOP;
	list_for_each_entry(proc, &mapped, mapping.shrinker_entry) {
		freed += reclaim(proc, &budget);
		if (!budget) {
			list_rotate_to_front(&proc->mapping.shrinker_entry, &mapped);
			break;
		}
		cond_resched();
	}
	mutex_unlock(&mapped_lock);
	return freed ?: SHRINK_STOP;
}

int __init bindery_shrinker_init(void)
{
	int err;

	shrinker = shrinker_alloc(0, KBUILD_MODNAME);
	if (!shrinker)
		return -ENOMEM;
	shrinker->count_objects = count_pages;
	shrinker->scan_objects = scan_pages;
	err = bindery_shrinker_register(shrinker);
	if (err)
		shrinker_free(shrinker);
	return err;
}

void bindery_shrinker_exit(void)
{
	shrinker_free(shrinker);
}
