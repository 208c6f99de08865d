/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An array of pages that are allocated as they are needed. The user sees to it that none is taken
 * away while a span that overlaps it is in use, so whoever has a span needs no lock.
 */
#ifndef BINDERY_PAGES_H
#define BINDERY_PAGES_H

#include <linux/mm_types.h>
#include <linux/mutex.h>

struct bindery_payer;

struct bindery_pages {
	struct page **array;
	u32 count;
	u32 reach;		/* no page from this index on has ever been there */
	u32 backed;		/* every byte below this offset has its page */
	/* Orders putting a page in the array, or in a page table, against taking it away. */
	struct mutex lock;
};

bool bindery_pages_add_missing(struct bindery_pages *pages, u32 offset, u32 size,
			       const struct bindery_payer *payer);
struct page *bindery_pages_detach(struct bindery_pages *pages, pgoff_t index);
void bindery_page_release(struct page *page);
void bindery_pages_destroy(struct bindery_pages *pages);
unsigned long bindery_resident_pages(void);

/* Backs a span that the caller has. Return: false if memory ran out. */
static inline bool bindery_pages_populate(struct bindery_pages *pages, u32 offset, u32 size,
					  const struct bindery_payer *payer)
{
	/* Pairs with add_page(). */
	return likely(offset + size <= smp_load_acquire(&pages->backed)) ||
	       bindery_pages_add_missing(pages, offset, size, payer);
}

#endif /* BINDERY_PAGES_H */
