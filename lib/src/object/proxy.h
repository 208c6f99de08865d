/* SPDX-License-Identifier: MIT */
/*
 * A proxy stands for a remote object. Its transport makes it, at the start of a struct that also
 * says where the object is. Its counts reach zero, or leave it, only under the context's lock.
 */
#ifndef BND_OBJECT_PROXY_H
#define BND_OBJECT_PROXY_H

#include "object/binder.h"
#include "object/census.h"
#include "object/context.h"
#include "object/watch.h"

struct bnd_proxy {
	bnd_binder binder;
	bnd_context *context;
	atomic_bool is_dead;
	atomic_int stability; /* as it arrived; peers refuse a change */
	_Atomic(char *) descriptor;

	/* Under the context's lock. */
	atomic_bool is_retired; /* the transport has forgotten it */
	struct bnd_census_entry *counted_in;
	struct bnd_links links;
};

static inline struct bnd_proxy *bnd_as_proxy(const bnd_binder *binder)
{
	return (struct bnd_proxy *)binder;
}

/* For a transport, which holds the context's lock. The last reference will free() @proxy. */
void bnd_proxy_init(struct bnd_proxy *proxy, bnd_context *context,
		    struct bnd_census_entry *counted_in);
/* Takes a strong reference, and returns whether it is the only one. */
bool bnd_proxy_revive(struct bnd_proxy *proxy);
void bnd_proxy_retire(struct bnd_proxy *proxy);

void bnd_proxy_unref(struct bnd_proxy *proxy);
void bnd_proxy_unref_weak(struct bnd_proxy *proxy);

#endif /* BND_OBJECT_PROXY_H */
