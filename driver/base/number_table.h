/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Pointers by their lowest free number. A bitmap says which are in use, and each word of it has a
 * chunk of slots while it is not zero, so a table that was once large keeps little of its memory.
 * An xarray would add a tenth to the cost of a call with an object. The user does the locking.
 */
#ifndef BINDERY_NUMBER_TABLE_H
#define BINDERY_NUMBER_TABLE_H

#include <linux/nospec.h>
#include <linux/types.h>

struct bindery_payer;

#define BINDERY_TABLE_BITS 30	/* that a number may need */

struct bindery_table {
	struct bindery_chunk {
		void *slots[BITS_PER_LONG];
	} **chunks, *spare;
	unsigned long *used;
	u32 capacity;
	u32 search_from;	/* no number from 1 up to this is free */
};

static inline void *bindery_table_get(const struct bindery_table *table, u32 number)
{
	const struct bindery_chunk *chunk;

	if (number >= table->capacity)
		return NULL;
	chunk = table->chunks[array_index_nospec(number, table->capacity) / BITS_PER_LONG];
	return chunk ? chunk->slots[number % BITS_PER_LONG] : NULL;
}

static inline void bindery_table_replace(struct bindery_table *table, u32 number, void *entry)
{
	table->chunks[number / BITS_PER_LONG]->slots[number % BITS_PER_LONG] = entry;
}

bool bindery_table_insert(struct bindery_table *table, void *entry, bool may_be_zero, u32 *number);
void bindery_table_remove(struct bindery_table *table, u32 number);
void *bindery_table_next(const struct bindery_table *table, u32 *number);

/* The steps by which it gets memory. The first and the third need the lock, and do not sleep. */
u32 bindery_table_larger(const struct bindery_table *table);
bool bindery_table_alloc(struct bindery_table *supply, u32 capacity,
			 const struct bindery_payer *payer);
void bindery_table_take(struct bindery_table *table, struct bindery_table *supply);
void bindery_table_free(struct bindery_table *table);

#endif /* BINDERY_NUMBER_TABLE_H */
