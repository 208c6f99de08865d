// SPDX-License-Identifier: GPL-2.0
#include <linux/bitmap.h>

#include "base/alloc.h"
#include "base/number_table.h"

/* Return: false if the table is full. */
bool bindery_table_insert(struct bindery_table *table, void *entry, bool may_be_zero, u32 *number)
{
	u32 lowest = 0;

	if (!may_be_zero || bindery_table_get(table, 0)) {
		lowest = find_next_zero_bit(table->used, table->capacity, table->search_from ?: 1);
		table->search_from = lowest;
	}
	if (lowest >= table->capacity)
		return false;
	__set_bit(lowest, table->used);
	table->slots[lowest] = entry;
	*number = lowest;
	return true;
}

void bindery_table_remove(struct bindery_table *table, u32 number)
{
	__clear_bit(number, table->used);
	table->slots[number] = NULL;
	if (number)
		table->search_from = min(table->search_from, number);
}

/* Return: the first entry from *@number on, or NULL. Moves *@number past it. */
void *bindery_table_next(const struct bindery_table *table, u32 *number)
{
	*number = find_next_bit(table->used, table->capacity, *number) + 1;
	return bindery_table_get(table, *number - 1);
}

/* Makes an empty table to succeed one of @full_capacity. Return: false if memory ran out. */
bool bindery_table_alloc(struct bindery_table *larger, u32 full_capacity,
			 const struct bindery_payer *payer)
{
	u32 capacity = max_t(u32, 2 * full_capacity, BITS_PER_LONG);
	size_t size = capacity * sizeof(*larger->slots) + capacity / BITS_PER_BYTE;
	void **slots;

	if (capacity >= BIT(BINDERY_TABLE_BITS))
		return false;
	slots = bindery_alloc_bytes(size, payer);
	if (!slots)
		return false;
	memset(slots, 0, size);
	*larger = (struct bindery_table) { slots, (unsigned long *)(slots + capacity), capacity };
	return true;
}

/* Leaves in @larger whichever storage is left over: its own, if @table has grown meanwhile. */
void bindery_table_move_into(struct bindery_table *table, struct bindery_table *larger)
{
	if (larger->capacity <= table->capacity)
		return;
	if (table->capacity) {
		memcpy(larger->slots, table->slots, table->capacity * sizeof(*table->slots));
		bitmap_copy(larger->used, table->used, table->capacity);
	}
	larger->search_from = table->search_from;
	swap(*table, *larger);
}

void bindery_table_free(struct bindery_table *table)
{
	bindery_free_bytes(table->slots);
}
