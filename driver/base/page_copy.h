/* SPDX-License-Identifier: GPL-2.0 */
/* Writing to a span of pages, through the kernel's own mapping of them. */
#ifndef BINDERY_PAGE_COPY_H
#define BINDERY_PAGE_COPY_H

#include <linux/highmem.h>

#include "base/pages.h"

bool bindery_pages_copy_from_user(const struct bindery_pages *pages, u32 offset,
				  const void __user *source, u32 size);
void bindery_pages_write_across(const struct bindery_pages *pages, u32 offset, const void *source,
				u32 size);
void bindery_pages_clear(const struct bindery_pages *pages, u32 offset, u32 size);

/* Inline, because most writes are of a few words, and then need no call at all. */
static __always_inline void bindery_pages_write(const struct bindery_pages *pages, u32 offset,
						const void *source, u32 size)
{
	if (likely(size && offset_in_page(offset) + size <= PAGE_SIZE))
		memcpy_to_page(pages->array[offset >> PAGE_SHIFT], offset_in_page(offset), source,
			       size);
	else
		bindery_pages_write_across(pages, offset, source, size);
}

#endif /* BINDERY_PAGE_COPY_H */
