/* SPDX-License-Identifier: MIT */
/* A hash table from names to pointers. It cannot be walked, so no output depends on its order. */
#ifndef AIDL_BASE_TABLE_H
#define AIDL_BASE_TABLE_H

#include "run.h"

/* Empty when zeroed. */
struct aidl_table {
	struct aidl_entry *entries;
	size_t count;
	size_t capacity;
};

void *aidl_find(const struct aidl_table *table, const char *name);
/* Returns what already has that name, and then adds nothing; else NULL. @name is not copied. */
void *aidl_add(struct aidl_run *run, struct aidl_table *table, const char *name, void *value);

/* Whether @word is in @list, which has a space before and after each of its words. */
bool aidl_is_among(const char *word, const char *list);

#endif /* AIDL_BASE_TABLE_H */
