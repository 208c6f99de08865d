// SPDX-License-Identifier: GPL-2.0
#include "base/page_copy.h"
#include "base/usercopy.h"

/* The part of a span that lies within one page. */
struct piece {
	struct page **page;
	u32 start;
	u32 size;
	u32 left;		/* of the span, counting this piece */
};

static struct piece piece_at(struct page **page, u32 start, u32 left)
{
	return (struct piece) { page, start, min_t(u32, left, PAGE_SIZE - start), left };
}

#define for_each_piece(name, pages, offset, size)						\
	for (struct piece name = piece_at(&(pages)->array[(offset) >> PAGE_SHIFT],		\
					  offset_in_page(offset), size);			\
	     name.left; name = piece_after(&name))

static struct piece piece_after(const struct piece *piece)
{
	return piece_at(piece->page + 1, 0, piece->left - piece->size);
}

static noinline bool copy_pieces(const struct bindery_pages *pages, u32 offset,
				 const void __user *source, u32 size)
{
	for_each_piece(next, pages, offset, size) {
		void *to = kmap_local_page(*next.page) + next.start;
		/* A constant size is checked at compile time, and not again for each page. */
		unsigned long left = next.size == PAGE_SIZE ?
				     copy_from_user(to, source, PAGE_SIZE) :
				     copy_from_user(to, source, next.size);

		kunmap_local(to);
		flush_dcache_page(*next.page);
		if (left)
			return false;
		source += next.size;
	}
	return true;
}

/* Return: false if @source faulted. */
bool bindery_pages_copy_from_user(const struct bindery_pages *pages, u32 offset,
				  const void __user *source, u32 size)
{
	struct page *page;
	bool is_copied;
	void *to;

	if (!size)
		return true;
	if (size > BINDERY_FEW_BYTES || offset_in_page(offset) + size > PAGE_SIZE)
		return copy_pieces(pages, offset, source, size);

	page = pages->array[offset >> PAGE_SHIFT];
	to = kmap_local_page(page) + offset_in_page(offset);
	is_copied = bindery_get_bytes(to, source, size);
	kunmap_local(to);
	flush_dcache_page(page);
	return is_copied;
}

void bindery_pages_write_across(const struct bindery_pages *pages, u32 offset, const void *source,
				u32 size)
{
	for_each_piece(next, pages, offset, size)
		memcpy_to_page(*next.page, next.start, source + size - next.left, next.size);
}

/* Also for a range that could not be backed in full. */
void bindery_pages_clear(const struct bindery_pages *pages, u32 offset, u32 size)
{
	for_each_piece(next, pages, offset, size) {
		struct page *page = READ_ONCE(*next.page);

		if (page)
			memzero_page(page, next.start, next.size);
	}
}
