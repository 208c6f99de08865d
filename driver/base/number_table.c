// SPDX-License-Identifier: GPL-2.0
#include <linux/bitmap.h>
#include <linux/log2.h>

#include "base/alloc.h"
#include "base/number_table.h"

#define NEVER_SHRUNK 512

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

u32 bindery_table_larger(const struct bindery_table *table)
{
	return max_t(u32, 2 * table->capacity, BITS_PER_LONG);
}

/* Return: a capacity that is worth shrinking to, now that it has @count entries, or zero. */
u32 bindery_table_smaller(struct bindery_table *table, u32 count)
{
	u32 last;

	if (table->capacity <= NEVER_SHRUNK || count > table->capacity / 8 || count & (count - 1))
		return 0;
	if (table->last_in_the_way && bindery_table_get(table, table->last_in_the_way))
		return 0;
	last = count ? find_last_bit(table->used, table->capacity) : 0;
	if (last < table->capacity / 4)
		return max_t(u32, 2 * roundup_pow_of_two(last + 1), NEVER_SHRUNK);
	table->last_in_the_way = last;
	return 0;
}

/* Makes an empty table. Return: false if memory ran out. */
bool bindery_table_alloc(struct bindery_table *other, u32 capacity,
			 const struct bindery_payer *payer)
{
	if (capacity >= BIT(BINDERY_TABLE_BITS))
		return false;
	/* Apart, because together they would be rounded up to twice the size. */
	*other = (struct bindery_table) {
		.slots = bindery_alloc_bytes(capacity * sizeof(*other->slots), payer),
		.used = bindery_alloc_bytes(capacity / BITS_PER_BYTE, payer),
		.capacity = capacity,
	};
	if (!other->slots || !other->used) {
		bindery_table_free(other);
		return false;
	}
	memset(other->slots, 0, capacity * sizeof(*other->slots));
	bitmap_zero(other->used, capacity);
	return true;
}

/* Leaves in @other whichever storage is left over: its own, if the entries no longer fit there. */
void bindery_table_move_into(struct bindery_table *table, struct bindery_table *other)
{
	u32 common = min(table->capacity, other->capacity);

	if (common) {
		if (find_next_bit(table->used, table->capacity, common) < table->capacity)
			return;
		memcpy(other->slots, table->slots, common * sizeof(*table->slots));
		bitmap_copy(other->used, table->used, common);
	}
	other->search_from = min(table->search_from, common);
	swap(*table, *other);
}

void bindery_table_free(struct bindery_table *table)
{
	bindery_free_bytes(table->slots);
	bindery_free_bytes(table->used);
}
