// SPDX-License-Identifier: MIT
#include <string.h>

#include "table.h"

struct aidl_entry {
	const char *name;
	void *value;
};

/* FNV-1a, and linear probing. */
static struct aidl_entry *slot_of(const struct aidl_table *table, const char *name)
{
	uint64_t hash = 0xcbf29ce484222325;

	for (const char *c = name; *c; c++)
		hash = (hash ^ (uint8_t)*c) * 0x100000001b3;
	for (size_t i = hash ^ hash >> 32;; i++) {
		struct aidl_entry *entry = &table->entries[i & (table->capacity - 1)];

		if (!entry->name || !strcmp(entry->name, name))
			return entry;
	}
}

void *aidl_find(const struct aidl_table *table, const char *name)
{
	return table->count ? slot_of(table, name)->value : NULL;
}

static void grow(struct aidl_run *run, struct aidl_table *table)
{
	const struct aidl_table old = *table;

	table->capacity = old.capacity ? 2 * old.capacity : 8;
	table->entries = aidl_allocate(run, table->capacity * sizeof(*table->entries));
	for (size_t i = 0; i < old.capacity; i++)
		if (old.entries[i].name)
			*slot_of(table, old.entries[i].name) = old.entries[i];
}

void *aidl_add(struct aidl_run *run, struct aidl_table *table, const char *name, void *value)
{
	struct aidl_entry *entry;

	if (2 * table->count >= table->capacity)
		grow(run, table);
	entry = slot_of(table, name);
	if (entry->name)
		return entry->value;
	*entry = (struct aidl_entry){ name, value };
	table->count++;
	return NULL;
}

bool aidl_is_among(const char *word, const char *list)
{
	size_t length = strlen(word);

	for (const char *at = list; length && (at = strstr(at + 1, word));)
		if (at[-1] == ' ' && at[length] == ' ')
			return true;
	return false;
}
