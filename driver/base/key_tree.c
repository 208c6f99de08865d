// SPDX-License-Identifier: GPL-2.0
#include "base/compat.h"
#include "base/key_tree.h"

static struct bindery_key *key_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_key, entry);
}

/* Equal values go by address, so that a walk can resume among them. */
static bool is_before(u64 value, const struct bindery_key *key, const struct bindery_key *other)
{
	return value != other->value ? value < other->value : key < other;
}

static bool key_less(struct rb_node *a, const struct rb_node *b)
{
	return is_before(key_of(a)->value, key_of(a), key_of(b));
}

void bindery_key_add(struct rb_root *tree, struct bindery_key *key)
{
	rb_add(&key->entry, tree, key_less);
}

static int compare_after(const void *place, const struct rb_node *entry)
{
	const struct bindery_key_cursor *cursor = place;

	return !is_before(cursor->value, cursor->key, key_of(entry));
}

/* Return: the first key after @cursor, which moves to it, or NULL. */
struct bindery_key *bindery_key_next(const struct rb_root *tree, struct bindery_key_cursor *cursor)
{
	struct bindery_key *key = key_of(rb_find_first(cursor, tree, compare_after));

	if (key)
		*cursor = (struct bindery_key_cursor) { key->value, key };
	return key;
}
