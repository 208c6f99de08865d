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

/* After @before, or first if that is NULL. */
#define bnd_list_insert(list, before, item, link)                                         \
	({                                                                                \
		__typeof__(item) before_ = (before);                                      \
		__typeof__(item) *slot_ = before_ ? &before_->link.next : &(list)->first; \
		(item)->link.previous = before_;                                          \
		(item)->link.next = *slot_;                                               \
		*(*slot_ ? &(*slot_)->link.previous : &(list)->last) = (item);            \
		*slot_ = (item);                                                          \
	})

#define bnd_list_prepend(list, item, link) bnd_list_insert(list, NULL, item, link)
#define bnd_list_append(list, item, link) bnd_list_insert(list, (list)->last, item, link)

#define bnd_list_remove(list, item, link)                                                    \
	({                                                                                   \
		__typeof__(item) next_ = (item)->link.next, before_ = (item)->link.previous; \
		*((list)->first == (item) ? &(list)->first : &before_->link.next) = next_;   \
		*(next_ ? &next_->link.previous : &(list)->last) = before_;                  \
	})

#define bnd_list_for_each(item, list, link) \
	for ((item) = (list)->first; (item); (item) = (item)->link.next)

#endif /* BND_BASE_LIST_H */
