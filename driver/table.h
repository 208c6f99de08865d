/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A process's handles by number: an array and a bitmap, like a file descriptor table. An xarray
 * would add a tenth to the cost of a call that carries an object. Under the process's lock.
 */
#ifndef BINDERY_TABLE_H
#define BINDERY_TABLE_H

#include <linux/nospec.h>
#include <linux/types.h>

struct bindery_handle;
struct bindery_process;
struct mem_cgroup;

struct bindery_table {
	struct bindery_handle **slots;
	unsigned long *used;	/* in the same allocation, after the slots */
	u32 capacity;
	u32 search_from;	/* no number from 1 up to this is free */
};

static inline struct bindery_handle *bindery_table_get(const struct bindery_table *table,
						       u32 number)
{
	if (number >= table->capacity)
		return NULL;
	return table->slots[array_index_nospec(number, table->capacity)];
}

bool bindery_table_insert(struct bindery_table *table, struct bindery_handle *handle,
			  bool may_be_zero);
void bindery_table_remove(struct bindery_table *table, u32 number);
struct bindery_handle *bindery_table_next(const struct bindery_table *table, u32 *number);
bool bindery_table_grow(struct bindery_process *proc, struct mem_cgroup *payer);
void bindery_table_destroy(struct bindery_process *proc);

#endif /* BINDERY_TABLE_H */
