/* SPDX-License-Identifier: MIT */
/*
 * What every context has, whatever its transport. Its memory lasts while a proxy, a parcel or a
 * thread points at it.
 */
#ifndef BND_OBJECT_CONTEXT_H
#define BND_OBJECT_CONTEXT_H

#include <pthread.h>
#include <stdatomic.h>

#include "base/endpoint.h"
#include "object/flight.h"
#include "object/transport.h"
#include "parcel/parcel.h"

struct bnd_context {
	struct bnd_endpoint endpoint; /* first, for bnd_source_of() */
	atomic_uint refs;
	atomic_bool stopping;
	struct bnd_format format;
	struct bnd_context *next_open;
	struct bnd_landed landed;

	/*
	 * Protects the rest, and each proxy's links. A transport hears of changes to a proxy under
	 * it, and so in the order in which they happened. No callback runs under it.
	 */
	pthread_mutex_t lock;
	struct bnd_proxy_limits limits;
	void *census; /* a tsearch() tree of proxy counts, by uid */
	pthread_t *pool;
	size_t pool_size;
	bool pool_started;
	unsigned int looping_threads; /* the pool's, and those that joined it */
	pthread_cond_t loop_ended;
};

/*
 * The library's one hook. A NULL context means the default one, opened on first use, and only the
 * entry point knows the transports to open it with. It registers these when the library is loaded.
 */
struct bnd_defaults {
	bnd_status (*context)(bnd_context **context);
	struct bnd_format (*format)(void); /* opens nothing */
};

void bnd_register_defaults(const struct bnd_defaults *hook);
struct bnd_format bnd_default_format(void);
/* Replaces NULL with the default context, and checks that it can be used. */
bnd_status bnd_context_resolve(bnd_context **context);

/* Not yet connected. NULL if memory ran out. */
bnd_context *bnd_context_new(const char *name, struct bnd_format format);
bnd_context *bnd_context_ref(bnd_context *context);
void bnd_context_unref(bnd_context *context);

static inline const struct bnd_transport *bnd_transport_of(const bnd_context *context)
{
	return context->format.transport;
}

/* NULL for a written parcel. */
static inline bnd_context *bnd_source_of(const bnd_parcel *parcel)
{
	return (bnd_context *)parcel->source;
}

static inline bool bnd_context_is_open(const bnd_context *context)
{
	return context->endpoint.state == BND_ENDPOINT_OPEN;
}

static inline bnd_status bnd_context_check(const bnd_context *context)
{
	return bnd_endpoint_check(&context->endpoint);
}

#endif /* BND_OBJECT_CONTEXT_H */
