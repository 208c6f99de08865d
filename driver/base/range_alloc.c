// SPDX-License-Identifier: GPL-2.0
#include <linux/rbtree_augmented.h>

#include "base/compat.h"
#include "base/range_alloc.h"

static struct bindery_range *range_of(const struct rb_node *entry)
{
	return rb_entry(entry, struct bindery_range, entry);
}

static struct bindery_gap *gap_of(const struct rb_node *entry)
{
	return rb_entry(entry, struct bindery_gap, entry);
}

/* Most of the time each tree has one entry or none, and then it needs no balancing. */
static bool is_alone(const struct rb_node *entry)
{
	return !rb_parent(entry) && !entry->rb_left && !entry->rb_right;
}

static void plant(struct rb_root *tree, struct rb_node *entry)
{
	rb_link_node(entry, NULL, &tree->rb_node);
	rb_set_parent_color(entry, NULL, RB_BLACK);
}

static __always_inline void erase(struct rb_root *tree, struct rb_node *entry)
{
	if (is_alone(entry))
		tree->rb_node = NULL;
	else
		rb_erase(entry, tree);
}

static bool gap_less(struct rb_node *a, const struct rb_node *b)
{
	return gap_of(a)->size < gap_of(b)->size;
}

static __always_inline void add_gap(struct bindery_space *space, struct bindery_gap *gap)
{
	if (RB_EMPTY_ROOT(&space->gaps))
		plant(&space->gaps, &gap->entry);
	else
		rb_add(&gap->entry, &space->gaps, gap_less);
}

void bindery_space_init(struct bindery_space *space, u32 size)
{
	space->size = size;
	space->first_gap.size = size;
	add_gap(space, &space->first_gap);
}

static struct bindery_gap *best_fit(const struct bindery_space *space, u32 size)
{
	struct rb_node *entry = space->gaps.rb_node;
	struct bindery_gap *best = NULL;

	while (entry && !(best && best->size == size)) {
		if (gap_of(entry)->size >= size) {
			best = gap_of(entry);
			entry = entry->rb_left;
		} else {
			entry = entry->rb_right;
		}
	}
	return best;
}

/* Puts @range at the start of @gap. */
static void link_range(struct bindery_space *space, struct bindery_gap *gap,
		       struct bindery_range *range)
{
	struct rb_node *parent = NULL, **link = &space->ranges.rb_node;

	range->offset = 0;
	if (gap != &space->first_gap) {
		struct bindery_range *before = container_of(gap, struct bindery_range, gap);

		range->offset = before->offset + before->size;
		parent = &before->entry;
		link = &parent->rb_right;
	}
	for (; *link; link = &parent->rb_left)
		parent = *link;

	if (parent) {
		rb_link_node(&range->entry, parent, link);
		rb_insert_color(&range->entry, &space->ranges);
	} else {
		plant(&space->ranges, &range->entry);
	}
}

static noinline bool insert_among_others(struct bindery_space *space, struct bindery_range *range)
{
	struct bindery_gap *gap = best_fit(space, range->size);

	if (!gap)
		return false;
	link_range(space, gap, range);

	/* The gap is split in two, and then its first part goes. */
	range->gap.size = gap->size - range->size;
	gap->size = range->size;
	if (range->gap.size && is_alone(&gap->entry)) {
		plant(&space->gaps, &range->gap.entry);
	} else {
		if (range->gap.size)
			add_gap(space, &range->gap);
		erase(&space->gaps, &gap->entry);
	}
	gap->size = 0;
	return true;
}

/* Finds a place for range->size bytes, which must not be zero. Return: whether there was one. */
bool bindery_range_insert(struct bindery_space *space, struct bindery_range *range)
{
	if (!bindery_space_is_unused(space) || range->size >= space->size)
		return insert_among_others(space, range);

	range->offset = 0;
	range->gap.size = space->size - range->size;
	space->first_gap.size = 0;
	plant(&space->ranges, &range->entry);
	plant(&space->gaps, &range->gap.entry);
	return true;
}

static noinline void remove_among_others(struct bindery_space *space, struct bindery_range *range)
{
	struct bindery_gap *gap = &space->first_gap;

	if (range->offset != gap->size)
		gap = &range_of(rb_prev(&range->entry))->gap;
	erase(&space->ranges, &range->entry);

	if (range->gap.size)
		erase(&space->gaps, &range->gap.entry);
	if (gap->size)
		erase(&space->gaps, &gap->entry);
	gap->size += range->size + range->gap.size;
	add_gap(space, gap);
}

void bindery_range_remove(struct bindery_space *space, struct bindery_range *range)
{
	if (!is_alone(&range->entry)) {
		remove_among_others(space, range);
		return;
	}
	space->ranges = RB_ROOT;
	space->first_gap.size = space->size;
	plant(&space->gaps, &space->first_gap.entry);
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
