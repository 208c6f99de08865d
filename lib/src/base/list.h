/* SPDX-License-Identifier: MIT */
/* Doubly linked lists of a struct that has a link in it. A list starts out zeroed. */
#ifndef BND_BASE_LIST_H
#define BND_BASE_LIST_H

#include <stddef.h>

#define BND_LIST(tag)                     \
	struct {                          \
		struct tag *first, *last; \
	}

#define BND_LINK(tag)                        \
	struct {                             \
		struct tag *next, *previous; \
	}

/* For the macros below, which check the types. Each item has its link at @offset. */
void bnd_link_after(void *list, void *before, void *item, size_t offset);
void bnd_unlink(void *list, void *item, size_t offset);

#define BND_LINK_OFFSET(list, item, link) \
	((void)sizeof((list)->first == (item)), offsetof(__typeof__(*(item)), link))

/* After @before, or first if that is NULL. */
#define bnd_list_insert(list, before, item, link) \
	bnd_link_after(list, before, item, BND_LINK_OFFSET(list, item, link))
#define bnd_list_prepend(list, item, link) bnd_list_insert(list, NULL, item, link)
#define bnd_list_append(list, item, link) bnd_list_insert(list, (list)->last, item, link)
#define bnd_list_remove(list, item, link) bnd_unlink(list, item, BND_LINK_OFFSET(list, item, link))

#define bnd_list_for_each(item, list, link) \
	for ((item) = (list)->first; (item); (item) = (item)->link.next)

#endif /* BND_BASE_LIST_H */
