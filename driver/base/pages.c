// SPDX-License-Identifier: GPL-2.0
#include <linux/mm.h>

#include "base/alloc.h"
#include "base/pages.h"

static atomic_long_t resident_pages;

/* Return: how many pages all the arrays have. */
unsigned long bindery_resident_pages(void)
{
	return atomic_long_read(&resident_pages);
}

void bindery_page_release(struct page *page)
{
	put_page(page);
	atomic_long_dec(&resident_pages);
}

static noinline bool add_page(struct bindery_pages *pages, pgoff_t index,
			      const struct bindery_payer *payer)
{
	struct page *page = bindery_alloc_page(payer);

	if (!page)
		return false;
	atomic_long_inc(&resident_pages);

	/* Waits until the page that was here before has been unmapped. */
	mutex_lock(&pages->lock);
	if (pages->array[index])
		bindery_page_release(page);
	else	/* Whoever has a neighbouring span may see it at once, so zeroes first. */
		smp_store_release(&pages->array[index], page);
	pages->reach = max_t(u32, pages->reach, index + 1);
	index = pages->backed >> PAGE_SHIFT;
	while (index < pages->count && pages->array[index])
		index++;
	/* Pairs with bindery_pages_populate(). */
	smp_store_release(&pages->backed, (u32)index << PAGE_SHIFT);
	mutex_unlock(&pages->lock);
	return true;
}

bool bindery_pages_add_missing(struct bindery_pages *pages, u32 offset, u32 size,
			       const struct bindery_payer *payer)
{
	pgoff_t last = (offset + size - 1) >> PAGE_SHIFT;

	for (pgoff_t index = offset >> PAGE_SHIFT; index <= last; index++)
		if (unlikely(!READ_ONCE(pages->array[index])) && !add_page(pages, index, payer))
			return false;
	return true;
}

/* Takes an idle page out of the array, for the caller to unmap and release. */
struct page *bindery_pages_detach(struct bindery_pages *pages, pgoff_t index)
{
	struct page *page = pages->array[index];

	lockdep_assert_held(&pages->lock);

	WRITE_ONCE(pages->array[index], NULL);
	WRITE_ONCE(pages->backed, min_t(u32, pages->backed, index << PAGE_SHIFT));
	return page;
}

/* Two tasks may come here at once. */
void bindery_pages_destroy(struct bindery_pages *pages)
{
	struct page **array = xchg(&pages->array, NULL);

	if (!array)
		return;
	for (pgoff_t index = 0; index < pages->reach; index++)
		if (array[index])
			bindery_page_release(array[index]);
	bindery_free_bytes(array);
}
