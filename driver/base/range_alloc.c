// SPDX-License-Identifier: GPL-2.0
#include <linux/rbtree_augmented.h>

#include "base/range_alloc.h"

static struct bindery_range *range_of(const struct rb_node *entry)
{
	return rb_entry(entry, struct bindery_range, entry);
}

static u32 gap_of(const struct bindery_range *range)
{
	return range->gap;
}

RB_DECLARE_CALLBACKS_MAX(static, gaps, struct bindery_range, entry, u32, largest_gap, gap_of)

static bool has_gap(const struct rb_node *subtree, u32 size)
{
	return subtree && range_of(subtree)->largest_gap >= size;
}

static void insert_in_gap(struct bindery_space *space, struct bindery_range *range)
{
	struct rb_node *parent = space->ranges.rb_node, **link;
	struct bindery_range *next;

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
	next->gap -= range->size;
	gaps_propagate(&next->entry, NULL);

	for (link = &parent->rb_left; *link; link = &parent->rb_right)
		parent = *link;
	rb_link_node(&range->entry, parent, link);
}

static bool append(struct bindery_space *space, struct bindery_range *range)
{
	struct bindery_range *last = space->last;

	range->offset = last ? last->offset + last->size : 0;
	if (range->size > space->size - range->offset)
		return false;
	rb_link_node(&range->entry, last ? &last->entry : NULL,
		     last ? &last->entry.rb_right : &space->ranges.rb_node);
	space->last = range;
	return true;
}

/* Finds a place for range->size bytes, which must not be zero. Return: whether there was one. */
bool bindery_range_insert(struct bindery_space *space, struct bindery_range *range)
{
	range->gap = 0;
	range->largest_gap = 0;
	if (has_gap(space->ranges.rb_node, range->size))
		insert_in_gap(space, range);
	else if (!append(space, range))
		return false;
	rb_insert_augmented(&range->entry, &space->ranges, &gaps);
	return true;
}

void bindery_range_remove(struct bindery_space *space, struct bindery_range *range)
{
	if (range == space->last) {
		bool is_also_first = range->offset == range->gap;

		space->last = is_also_first ? NULL : range_of(rb_prev(&range->entry));
	} else {
		struct bindery_range *next = range_of(rb_next(&range->entry));

		next->gap += range->gap + range->size;
		gaps_propagate(&next->entry, NULL);
	}
	rb_erase_augmented(&range->entry, &space->ranges, &gaps);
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
	return found;
}
