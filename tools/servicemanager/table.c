// SPDX-License-Identifier: MIT
#include "table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool is_valid_name(const char *name)
{
	size_t length = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
				     "abcdefghijklmnopqrstuvwxyz0123456789_./-");

	return length > 0 && length <= MAX_NAME_LENGTH && !name[length];
}

static void reap(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	struct table *table = state;

	for (size_t i = table->count; i-- > 0;)
		if (table->entries[i]->binder == who)
			table_remove(table, i);
}

bnd_status table_init(struct table *table)
{
	*table = (struct table){ .reaper = bnd_recipient_new(reap, table, NULL) };
	return table->reaper ? BND_OK : BND_NO_MEMORY;
}

void table_destroy(struct table *table)
{
	while (table->count)
		table_remove(table, table->count - 1);
	free(table->entries);
	bnd_recipient_unref(table->reaper);
}

size_t table_range(const struct table *table, const char *name, size_t *end)
{
	size_t low = 0, high = table->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (strcmp(table->entries[middle]->name, name) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	while (high < table->count && !strcmp(table->entries[high]->name, name))
		high++;
	*end = high;
	return low;
}

struct entry *table_find(const struct table *table, const char *name)
{
	size_t end, first = table_range(table, name, &end);

	return first < end ? table->entries[first] : NULL;
}

size_t table_count_owned(const struct table *table, uid_t uid)
{
	size_t owned = 0;

	for (size_t i = 0; i < table->count; i++)
		owned += table->entries[i]->uid == uid;
	return owned;
}

static bool make_room(struct table *table)
{
	size_t capacity = table->capacity ? 2 * table->capacity : 16;
	struct entry **entries;

	if (table->count < table->capacity)
		return true;
	entries = reallocarray(table->entries, capacity, sizeof(struct entry *));
	if (!entries)
		return false;
	table->entries = entries;
	table->capacity = capacity;
	return true;
}

bnd_status table_add(struct table *table, const char *name, bnd_binder *binder,
		     struct entry **added)
{
	struct entry *entry = make_room(table) ? calloc(1, sizeof(*entry)) : NULL;
	bnd_status status = entry ? BND_OK : BND_NO_MEMORY;
	size_t index;

	if (!status && bnd_remote_binder(binder))
		status = bnd_link_to_death(binder, table->reaper, NULL, 0);
	if (status) {
		free(entry);
		return status;
	}
	snprintf(entry->name, sizeof(entry->name), "%s", name);
	entry->binder = bnd_binder_ref(binder);
	entry->uid = bnd_calling_uid();
	entry->pid = bnd_calling_pid();

	table_range(table, name, &index);
	memmove(&table->entries[index + 1], &table->entries[index],
		(table->count++ - index) * sizeof(struct entry *));
	table->entries[index] = entry;
	*added = entry;
	return BND_OK;
}

void table_remove(struct table *table, size_t index)
{
	struct entry *entry = table->entries[index];

	memmove(&table->entries[index], &table->entries[index + 1],
		(--table->count - index) * sizeof(struct entry *));
	/* Fails only where there is no link to end: the binder is local, or dead. */
	bnd_unlink_to_death(entry->binder, table->reaper, NULL, 0, NULL);
	bnd_binder_unref(entry->binder);
	free(entry);
}
