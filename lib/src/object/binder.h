/* SPDX-License-Identifier: MIT */
/* What local objects and proxies have in common, and local objects themselves. */
#ifndef BND_OBJECT_BINDER_H
#define BND_OBJECT_BINDER_H

#include <bindery/binder.h>
#include <pthread.h>
#include <stdlib.h>

#include "base/counts.h"

struct bnd_binder {
	struct bnd_counts counts;
	bool is_proxy;
	bool is_internal;     /* the library's own, and so no reason for the program to serve */
	pthread_mutex_t lock; /* recursive; protects the attachments */
	struct bnd_attachment *attachments;
};

struct bnd_local {
	bnd_binder binder;
	struct bnd_class type;
	void *state;
	char descriptor[];
};

static inline struct bnd_local *bnd_as_local(const bnd_binder *binder)
{
	return (struct bnd_local *)binder;
}

static inline void bnd_binder_init(bnd_binder *binder, bool is_proxy)
{
	pthread_mutexattr_t recursive;

	bnd_counts_init(&binder->counts);
	binder->is_proxy = is_proxy;
	binder->is_internal = false;
	pthread_mutexattr_init(&recursive);
	pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
	pthread_mutex_init(&binder->lock, &recursive);
	pthread_mutexattr_destroy(&recursive);
}

static inline void bnd_binder_free(bnd_binder *binder)
{
	pthread_mutex_destroy(&binder->lock);
	free(binder);
}

struct bnd_attachment *bnd_attachments_take(bnd_binder *binder);
void bnd_attachments_clean_up(struct bnd_attachment *attachments);

#endif /* BND_OBJECT_BINDER_H */
