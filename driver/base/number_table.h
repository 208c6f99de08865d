/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pointers by their lowest free number: an array and a bitmap, like a file descriptor table. An
 * xarray would add a tenth to the cost of a call that carries an object. The user does the locking.
 */
#ifndef BINDERY_NUMBER_TABLE_H
#define BINDERY_NUMBER_TABLE_H

#include <linux/nospec.h>
#include <linux/types.h>

struct bindery_payer;

#define BINDERY_TABLE_BITS 30	/* that a number may need */

struct bindery_table {
	void **slots;
	unsigned long *used;
	u32 capacity;
	u32 search_from;	/* no number from 1 up to this is free */
	u32 last_in_the_way;	/* of shrinking, when that was last tried */
};

static inline void *bindery_table_get(const struct bindery_table *table, u32 number)
{
	if (number >= table->capacity)
		return NULL;
	return table->slots[array_index_nospec(number, table->capacity)];
}

static inline void bindery_table_replace(struct bindery_table *table, u32 number, void *entry)
{
	table->slots[number] = entry;
}

bool bindery_table_insert(struct bindery_table *table, void *entry, bool may_be_zero, u32 *number);
void bindery_table_remove(struct bindery_table *table, u32 number);
void *bindery_table_next(const struct bindery_table *table, u32 *number);

u32 bindery_table_larger(const struct bindery_table *table);
u32 bindery_table_smaller(struct bindery_table *table, u32 count);

/* It changes to such a capacity in three steps. Only the second needs the lock, and may not sleep. */
bool bindery_table_alloc(struct bindery_table *other, u32 capacity,
			 const struct bindery_payer *payer);
void bindery_table_move_into(struct bindery_table *table, struct bindery_table *other);
void bindery_table_free(struct bindery_table *table);

#endif /* BINDERY_NUMBER_TABLE_H */
