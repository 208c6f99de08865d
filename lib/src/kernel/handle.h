/* SPDX-License-Identifier: MIT */
/*
 * The driver's side of a proxy. A handle mirrors the proxy's counts: one BC_INCREFS while it exists,
 * and one BC_ACQUIRE while it has strong references.
 */
#ifndef BND_KERNEL_HANDLE_H
#define BND_KERNEL_HANDLE_H

#include "kernel/thread.h"
#include "object/proxy.h"

struct bnd_handle {
	struct bnd_proxy proxy;
	uint32_t number;
	uint64_t cookies[BND_WATCH_KINDS]; /* zero while there is no such watch */
};

static inline struct bnd_handle *bnd_as_handle(const struct bnd_proxy *proxy)
{
	return (struct bnd_handle *)proxy;
}

/* Something else, such as a buffer, must hold the handle meanwhile. */
bnd_status bnd_handle_import(bnd_context *context, uint32_t number, bnd_binder **binder);

/* For the rest, the caller holds the context's lock. */
struct bnd_proxy *bnd_handle_find(const bnd_context *context, uint32_t number);
/* Sends one command about the proxy's handle at once. */
bnd_status bnd_handle_command(const struct bnd_proxy *proxy, uint32_t code, uint64_t cookie);
void bnd_handle_release(struct bnd_proxy *proxy);
void bnd_handle_forget(struct bnd_proxy *proxy);

#endif /* BND_KERNEL_HANDLE_H */
