// SPDX-License-Identifier: GPL-2.0
#include <linux/bitmap.h>
#include <linux/slab.h>

#include "base/alloc.h"
#include "base/number_table.h"

/* Return: false if the table needs memory first. */
bool bindery_table_insert(struct bindery_table *table, void *entry, bool may_be_zero, u32 *number)
{
	struct bindery_chunk **chunk;
	u32 lowest = 0;

	if (!may_be_zero || bindery_table_get(table, 0)) {
		lowest = find_next_zero_bit(table->used, table->capacity, table->search_from ?: 1);
		table->search_from = lowest;
	}
	if (lowest >= table->capacity)
		return false;
	chunk = &table->chunks[lowest / BITS_PER_LONG];
	if (!*chunk)
		swap(*chunk, table->spare);
	if (!*chunk)
		return false;

	__set_bit(lowest, table->used);
	(*chunk)->slots[lowest % BITS_PER_LONG] = entry;
	*number = lowest;
	return true;
}

void bindery_table_remove(struct bindery_table *table, u32 number)
{
	struct bindery_chunk **chunk = &table->chunks[number / BITS_PER_LONG];

	__clear_bit(number, table->used);
	(*chunk)->slots[number % BITS_PER_LONG] = NULL;
	if (number)
		table->search_from = min(table->search_from, number);
	if (table->used[number / BITS_PER_LONG])
		return;
	kfree(table->spare);
	table->spare = *chunk;
	*chunk = NULL;
}

/* Return: the first entry from *@number on, or NULL. Moves *@number past it. */
void *bindery_table_next(const struct bindery_table *table, u32 *number)
{
	*number = find_next_bit(table->used, table->capacity, *number) + 1;
	return bindery_table_get(table, *number - 1);
}

/* After an insertion has failed. Return: the capacity to grow to, or zero if a chunk will do. */
u32 bindery_table_larger(const struct bindery_table *table)
{
	if (table->search_from < table->capacity)
		return 0;
	return max_t(u32, 2 * table->capacity, BITS_PER_LONG);
}

static void *alloc_zeroes(size_t size, const struct bindery_payer *payer)
{
	void *memory = bindery_alloc_bytes(size, payer);

	return memory ? memset(memory, 0, size) : NULL;
}

/* Makes an empty table with a spare chunk. Return: false if memory ran out. */
bool bindery_table_alloc(struct bindery_table *supply, u32 capacity,
			 const struct bindery_payer *payer)
{
	size_t words = capacity / BITS_PER_LONG;

	if (capacity > BIT(BINDERY_TABLE_BITS))
		return false;
	*supply = (struct bindery_table) {
		.chunks = words ? alloc_zeroes(words * sizeof(*supply->chunks), payer) : NULL,
		.spare = alloc_zeroes(sizeof(*supply->spare), payer),
		.used = words ? alloc_zeroes(words * sizeof(*supply->used), payer) : NULL,
		.capacity = capacity,
	};
	if (supply->spare && (!words || (supply->chunks && supply->used)))
		return true;
	bindery_table_free(supply);
	return false;
}

/* Takes what @table still lacks, and leaves in @supply whatever is left over. */
void bindery_table_take(struct bindery_table *table, struct bindery_table *supply)
{
	size_t words = table->capacity / BITS_PER_LONG;

	if (!table->spare)
		swap(table->spare, supply->spare);
	if (supply->capacity <= table->capacity)
		return;
	if (words) {
		memcpy(supply->chunks, table->chunks, words * sizeof(*table->chunks));
		bitmap_copy(supply->used, table->used, table->capacity);
	}
	swap(table->chunks, supply->chunks);
	swap(table->used, supply->used);
	swap(table->capacity, supply->capacity);
}

/* For an empty table, or what is left of a supply. May sleep. */
void bindery_table_free(struct bindery_table *table)
{
	bindery_free_bytes(table->chunks);
	bindery_free_bytes(table->spare);
	bindery_free_bytes(table->used);
}
