/* SPDX-License-Identifier: MIT */
/*
 * A proxy mirrors its counts into the driver's: one BC_INCREFS while it exists, and one BC_ACQUIRE
 * while it has strong references. Each reaches zero, or leaves it, only under the context's lock.
 */
#ifndef BND_PROXY_H
#define BND_PROXY_H

#include "binder.h"
#include "link.h"

struct bnd_proxy {
	bnd_binder binder;
	bnd_context *context;
	uint32_t handle;
	atomic_bool is_dead;
	atomic_int stability; /* as it arrived; peers refuse a change */
	_Atomic(char *) descriptor;

	/* Under the context's lock. */
	atomic_bool is_retired; /* it no longer has the handle */
	struct bnd_census_entry *counted_in;
	struct bnd_links links;
};

static inline struct bnd_proxy *bnd_as_proxy(const bnd_binder *binder)
{
	return (struct bnd_proxy *)binder;
}

/* Something else, such as a buffer, must hold the handle meanwhile. */
bnd_status bnd_proxy_for(bnd_context *context, uint32_t handle, bnd_binder **binder);
void bnd_proxy_unref(struct bnd_proxy *proxy);
void bnd_proxy_unref_weak(struct bnd_proxy *proxy);
bnd_status bnd_proxy_transact(struct bnd_proxy *proxy, uint32_t code, const bnd_parcel *data,
			      bnd_parcel **reply, uint32_t flags);
bnd_status bnd_proxy_descriptor(struct bnd_proxy *proxy, const char **descriptor);
/* Sends one command about the proxy's handle at once. The caller holds the context's lock. */
bnd_status bnd_proxy_command(const struct bnd_proxy *proxy, uint32_t code, uint64_t cookie);

#endif /* BND_PROXY_H */
