/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One cache for each kind of object.
 *
 * A process pays for its own objects, for the pages of its own buffer, and for
 * whatever its peers share or leave behind: its handle table, its accounts and its
 * spares. What else a transaction needs is the caller's to pay, for the reply too:
 * no client can run up a service's bill by a flood, or by leaving replies unfreed.
 */
#ifndef BINDERY_CACHES_H
#define BINDERY_CACHES_H

#include "base/alloc.h"

enum bindery_kind {
	BINDERY_PROCESS,
	BINDERY_THREAD,
	BINDERY_NODE,
	BINDERY_HANDLE,
	BINDERY_WATCH,
	BINDERY_TRANSACTION,
	BINDERY_COMPLETION,
	BINDERY_ACCOUNT,
	BINDERY_HOLDING,
	BINDERY_KINDS
};

extern struct bindery_cache bindery_caches[BINDERY_KINDS];

int bindery_caches_init(void);
void bindery_caches_exit(void);

static inline void *bindery_alloc(enum bindery_kind kind, const struct bindery_payer *payer)
{
	return bindery_cache_alloc(&bindery_caches[kind], payer);
}

static inline void bindery_free(enum bindery_kind kind, void *object)
{
	bindery_cache_free(&bindery_caches[kind], object);
}

#endif /* BINDERY_CACHES_H */
