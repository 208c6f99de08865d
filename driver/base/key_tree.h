/* SPDX-License-Identifier: GPL-2.0 */
/* A red-black tree ordered by a 64-bit value, which need not be unique. The user does the locking. */
#ifndef BINDERY_KEY_TREE_H
#define BINDERY_KEY_TREE_H

#include <linux/rbtree.h>

struct bindery_key {
	struct rb_node entry;
	u64 value;
};

void bindery_key_add(struct rb_root *tree, struct bindery_key *key);

/* A place in a walk, which keeps its meaning while keys come and go. It starts as zeroes. */
struct bindery_key_cursor {
	u64 value;
	const struct bindery_key *key;	/* compared, never followed */
};

struct bindery_key *bindery_key_next(const struct rb_root *tree, struct bindery_key_cursor *cursor);

static inline int bindery_key_compare(const void *value, const struct rb_node *entry)
{
	u64 wanted = *(const u64 *)value, here = rb_entry(entry, struct bindery_key, entry)->value;

	return wanted < here ? -1 : wanted > here;
}

/* Return: any key with @value, or NULL. */
static inline struct bindery_key *bindery_key_find(const struct rb_root *tree, u64 value)
{
	return rb_entry_safe(rb_find(&value, tree, bindery_key_compare), struct bindery_key, entry);
}

static inline void bindery_key_remove(struct rb_root *tree, struct bindery_key *key)
{
	rb_erase(&key->entry, tree);
}

static inline struct bindery_key *bindery_key_first(const struct rb_root *tree)
{
	return rb_entry_safe(rb_first(tree), struct bindery_key, entry);
}

/* container_of(), but NULL stays NULL. */
#define bindery_key_owner(key, type, member) rb_entry_safe(key, type, member)

#endif /* BINDERY_KEY_TREE_H */
