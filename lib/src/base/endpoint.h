/* SPDX-License-Identifier: MIT */
/* The part of a context that its parcels see: what it is called, and whether it still works. */
#ifndef BND_BASE_ENDPOINT_H
#define BND_BASE_ENDPOINT_H

#include <bindery/status.h>

enum bnd_endpoint_state { BND_ENDPOINT_OPEN, BND_ENDPOINT_CLOSED, BND_ENDPOINT_FORKED };

struct bnd_endpoint {
	_Atomic enum bnd_endpoint_state state;
	char *name;
};

void bnd_endpoint_explain(const struct bnd_endpoint *endpoint) __attribute__((cold));

static inline bnd_status bnd_endpoint_unusable(const struct bnd_endpoint *endpoint)
{
	bnd_endpoint_explain(endpoint);
	return BND_NO_INIT;
}

static inline bnd_status bnd_endpoint_check(const struct bnd_endpoint *endpoint)
{
	return endpoint->state == BND_ENDPOINT_OPEN ? BND_OK : bnd_endpoint_unusable(endpoint);
}

#endif /* BND_BASE_ENDPOINT_H */
