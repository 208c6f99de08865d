/* SPDX-License-Identifier: MIT */
/* A table of strings that lie end to end. One of pointers would cost a relocation for each. */
#ifndef BND_BASE_STRINGS_H
#define BND_BASE_STRINGS_H

#include <string.h>

/* An empty string ends the table, and is what any @index beyond it gives. */
static inline const char *bnd_nth_string(const char *table, size_t index)
{
	while (index-- && *table)
		table += strlen(table) + 1;
	return table;
}

#endif /* BND_BASE_STRINGS_H */
