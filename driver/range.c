// SPDX-License-Identifier: GPL-2.0
#include <linux/rbtree_augmented.h>

#include "range.h"

static struct bindery_range *range_of(const struct rb_node *entry)
{
	return rb_entry(entry, struct bindery_range, entry);
}

static u32 gap_of(const struct bindery_range *range)
{
	return range->gap;
}

RB_DECLARE_CALLBACKS_MAX(static, gaps, struct bindery_range, entry, u32, largest_gap, gap_of)

void bindery_space_init(struct bindery_space *space, u32 size)
{
	space->end = (struct bindery_range) { .offset = size, .gap = size, .largest_gap = size };
	rb_link_node(&space->end.entry, NULL, &space->ranges.rb_node);
	rb_insert_color(&space->end.entry, &space->ranges);
}

static bool has_gap(const struct rb_node *subtree, u32 size)
{
	return subtree && range_of(subtree)->largest_gap >= size;
}

/* Finds a place for range->size bytes, which must not be zero. Return: whether there was one. */
bool bindery_range_insert(struct bindery_space *space, struct bindery_range *range)
{
	struct rb_node *parent = space->ranges.rb_node, **link;
	struct bindery_range *next;

	if (!has_gap(parent, range->size))
		return false;
	for (;;) {
		if (has_gap(parent->rb_left, range->size))
			parent = parent->rb_left;
		else if (range_of(parent)->gap < range->size)
			parent = parent->rb_right;
		else
			break;
	}

	next = range_of(parent);
	range->offset = next->offset - next->gap;
	range->gap = 0;
	range->largest_gap = 0;
	next->gap -= range->size;
	gaps_propagate(&next->entry, NULL);

	for (link = &parent->rb_left; *link; link = &parent->rb_right)
		parent = *link;
	rb_link_node(&range->entry, parent, link);
	rb_insert_augmented(&range->entry, &space->ranges, &gaps);
	return true;
}

void bindery_range_remove(struct bindery_space *space, struct bindery_range *range)
{
	struct bindery_range *next = range_of(rb_next(&range->entry));

	rb_erase_augmented(&range->entry, &space->ranges, &gaps);
	next->gap += range->gap + range->size;
	gaps_propagate(&next->entry, NULL);
}

/* Return: the range that contains @offset, or else the first one above it, or NULL. */
struct bindery_range *bindery_range_from(const struct bindery_space *space, u32 offset)
{
	struct rb_node *entry = space->ranges.rb_node;
	struct bindery_range *found = NULL;

	while (entry) {
		struct bindery_range *range = range_of(entry);

		if (range->offset + range->size > offset) {
			found = range;
			entry = entry->rb_left;
		} else {
			entry = entry->rb_right;
		}
	}
	return found == &space->end ? NULL : found;
}
