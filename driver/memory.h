/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The driver's objects are counted, so that a leak shows, and charged to a cgroup.
 *
 * A process pays for its own objects and for the pages of its own buffer. What
 * else a transaction needs is the caller's to pay, for the reply too: no client
 * can run up a service's bill by leaving replies unfreed.
 */
#ifndef BINDERY_MEMORY_H
#define BINDERY_MEMORY_H

#include <linux/gfp.h>
#include <linux/types.h>

struct mem_cgroup;
struct seq_file;

/* Refuse a request that does not fit, sooner than kill a process to make room. */
#define BINDERY_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

enum bindery_kind {
	BINDERY_PROCESS,
	BINDERY_THREAD,
	BINDERY_NODE,
	BINDERY_HANDLE,
	BINDERY_WATCH,
	BINDERY_TRANSACTION,
	BINDERY_RESULT,
	BINDERY_ONEWAY_ACCOUNT,
	BINDERY_KINDS
};

/* A NULL @payer means the current task's cgroup. Only bindery_alloc() zeroes. */
void *bindery_alloc(enum bindery_kind kind, struct mem_cgroup *payer);
void bindery_free(enum bindery_kind kind, void *object);
void *bindery_kvmalloc(size_t size, struct mem_cgroup *payer);

void bindery_memory_show(struct seq_file *file);
int bindery_memory_init(void);
void bindery_memory_exit(void);

#endif /* BINDERY_MEMORY_H */
