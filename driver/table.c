// SPDX-License-Identifier: GPL-2.0
#include <linux/bitmap.h>
#include <linux/slab.h>

#include "handle.h"
#include "memory.h"
#include "process.h"
#include "table.h"

/* Gives @handle the lowest free number. Return: false if the table is full. */
bool bindery_table_insert(struct bindery_table *table, struct bindery_handle *handle,
			  bool may_be_zero)
{
	u32 number = 0;

	if (!may_be_zero || bindery_table_get(table, 0)) {
		number = find_next_zero_bit(table->used, table->capacity, table->search_from ?: 1);
		table->search_from = number;
	}
	if (number >= table->capacity)
		return false;
	__set_bit(number, table->used);
	table->slots[number] = handle;
	handle->number = number;
	return true;
}

void bindery_table_remove(struct bindery_table *table, u32 number)
{
	__clear_bit(number, table->used);
	table->slots[number] = NULL;
	if (number)
		table->search_from = min(table->search_from, number);
}

/* Return: the first handle from *@number on, or NULL. Moves *@number past it. */
struct bindery_handle *bindery_table_next(const struct bindery_table *table, u32 *number)
{
	*number = find_next_bit(table->used, table->capacity, *number) + 1;
	return bindery_table_get(table, *number - 1);
}

/* Drops the lock to allocate. Return: false if memory ran out. */
bool bindery_table_grow(struct bindery_process *proc, struct mem_cgroup *payer)
	__must_hold(&proc->lock)
{
	struct bindery_table *table = &proc->handles;
	u32 capacity = max_t(u32, 2 * table->capacity, BITS_PER_LONG);
	size_t size = capacity * sizeof(*table->slots) + capacity / BITS_PER_BYTE;
	struct bindery_handle **slots;

	spin_unlock(&proc->lock);
	slots = bindery_kvmalloc(size, payer);
	if (slots)
		memset(slots, 0, size);
	spin_lock(&proc->lock);
	if (!slots)
		return false;

	if (capacity > table->capacity && !proc->dead) {
		unsigned long *used = (unsigned long *)(slots + capacity);

		if (table->capacity) {
			memcpy(slots, table->slots, table->capacity * sizeof(*slots));
			bitmap_copy(used, table->used, table->capacity);
		}
		swap(table->slots, slots);
		table->used = used;
		table->capacity = capacity;
	}
	spin_unlock(&proc->lock);
	kvfree(slots);
	spin_lock(&proc->lock);
	return true;
}

/* For an empty table of a dead process. May sleep. */
void bindery_table_destroy(struct bindery_process *proc)
{
	struct bindery_table *table = &proc->handles;
	struct bindery_handle **slots;

	spin_lock(&proc->lock);
	slots = table->slots;
	*table = (struct bindery_table) {};
	spin_unlock(&proc->lock);
	kvfree(slots);
}
