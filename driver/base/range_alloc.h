/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which parts of a receive buffer are in use. Allocation is first fit, which
 * keeps traffic on the lowest pages and leaves the rest idle for the shrinker.
 * It needs no memory of its own: each range records the gap before it.
 */
#ifndef BINDERY_RANGE_ALLOC_H
#define BINDERY_RANGE_ALLOC_H

#include <linux/rbtree.h>

struct bindery_range {
	struct rb_node entry;
	u32 offset;
	u32 size;
	u32 gap;
	u32 largest_gap;	/* in its subtree */
};

struct bindery_space {
	struct rb_root ranges;
	struct bindery_range *last;
	u32 size;
};

bool bindery_range_insert(struct bindery_space *space, struct bindery_range *range);
void bindery_range_remove(struct bindery_space *space, struct bindery_range *range);
struct bindery_range *bindery_range_from(const struct bindery_space *space, u32 offset);

static inline bool bindery_space_is_unused(const struct bindery_space *space)
{
	return !space->last;
}

#endif /* BINDERY_RANGE_ALLOC_H */
