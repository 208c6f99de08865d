// SPDX-License-Identifier: MIT
#include "base/list.h"

/* Any link, or any list, which is like the link of an item before the first and after the last. */
struct __attribute__((may_alias)) link {
	void *next, *previous;
};

static struct link *link_of(void *list, void *item, size_t offset)
{
	return item ? (void *)((char *)item + offset) : list;
}

void bnd_link_after(void *list, void *before, void *item, size_t offset)
{
	void *after = link_of(list, before, offset)->next;

	*link_of(list, item, offset) = (struct link){ after, before };
	link_of(list, before, offset)->next = item;
	link_of(list, after, offset)->previous = item;
}

void bnd_unlink(void *list, void *item, size_t offset)
{
	const struct link link = *link_of(list, item, offset);

	link_of(list, link.previous, offset)->next = link.next;
	link_of(list, link.next, offset)->previous = link.previous;
}
