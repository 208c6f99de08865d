/* SPDX-License-Identifier: MIT */
/* Public structs that start with their size, and so can grow. */
#ifndef BND_BASE_SIZED_H
#define BND_BASE_SIZED_H

#include <bindery/status.h>

/* Reads one from an older or a newer program. */
bnd_status bnd_copy_sized(void *ours, size_t our_size, const void *theirs);

#endif /* BND_BASE_SIZED_H */
