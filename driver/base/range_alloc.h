/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which parts of a space are in use. It needs no memory of its own: each range
 * records the gap after it.
 *
 * Allocation is best fit. Programs that nearly fill their buffers depend on what
 * fits where, so a tie between equal gaps must also fall as it does in the in-tree
 * driver: that follows from the order in which gaps enter and leave their tree.
 */
#ifndef BINDERY_RANGE_ALLOC_H
#define BINDERY_RANGE_ALLOC_H

#include <linux/rbtree.h>

struct bindery_gap {
	struct rb_node entry;	/* only while it has a size */
	u32 size;
};

struct bindery_range {
	struct rb_node entry;
	u32 offset;
	u32 size;
	struct bindery_gap gap;
};

struct bindery_space {
	struct rb_root ranges;	/* by offset */
	struct rb_root gaps;	/* by size */
	struct bindery_gap first_gap;
	u32 size;
};

void bindery_space_init(struct bindery_space *space, u32 size);
bool bindery_range_insert(struct bindery_space *space, struct bindery_range *range);
void bindery_range_remove(struct bindery_space *space, struct bindery_range *range);
struct bindery_range *bindery_range_from(const struct bindery_space *space, u32 offset);

static inline bool bindery_space_is_unused(const struct bindery_space *space)
{
	return RB_EMPTY_ROOT(&space->ranges);
}

#endif /* BINDERY_RANGE_ALLOC_H */
