/* SPDX-License-Identifier: MIT */
/*
 * What every context has, whatever its transport. Its memory lasts while a proxy, a parcel or a
 * thread points at it.
 */
#ifndef BND_OBJECT_CONTEXT_H
#define BND_OBJECT_CONTEXT_H

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "base/endpoint.h"
#include "object/binder.h"
#include "object/flight.h"
#include "object/transport.h"
#include "parcel/parcel.h"

/* The Android release of a context. It changes under the context's lock. */
struct bnd_release {
	enum bnd_dialect named;		/* or the default */
	_Atomic enum bnd_dialect found; /* the manager's, or the default if it showed none */
	_Atomic enum bnd_dialect spoken;
	atomic_uint epoch;	/* of the root that was last probed */
	atomic_bool is_settled; /* writing an object need not look for a manager first */
};

/* The latest ancestor whose default context had an audience. */
struct bnd_origin {
	pid_t parent; /* of this process, at the fork; zero if there is no such ancestor */
	pid_t session;
	bool had_services;
};

struct bnd_context {
	struct bnd_endpoint endpoint; /* first, for bnd_source_of() */
	atomic_uint refs;
	atomic_bool stopping;
	struct bnd_format format; /* but for its dialect: see bnd_format_of() */
	struct bnd_release release;
	/* A transport whose root may be Android's manager sets this, and raises it for each new root. */
	atomic_uint root_epoch;

	atomic_bool will_be_served; /* the program serves it, or has added a service and so will */
	atomic_uint litter;	    /* otherwise: objects sent and watches ended since bnd_tidy() */
	atomic_bool has_services;
	atomic_bool has_audience;      /* it has done something that calls or notices may follow */
	struct bnd_origin forked_from; /* only in the default context */
	_Atomic(bnd_binder *) lazy_callback;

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
	pthread_t last_to_end; /* in a handler */
	bool pool_started;
	sigset_t program_mask;	      /* of the thread that started the pool */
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
	/* Learns the release from a root that the transport has just given. */
	bnd_status (*meet_root)(bnd_context *context, bnd_binder *root);
};

void bnd_register_defaults(const struct bnd_defaults *hook);
struct bnd_format bnd_default_format(void);
bnd_status bnd_meet_root(bnd_context *context, bnd_binder *root);
/* Replaces NULL with the default context, and checks that it can be used. */
bnd_status bnd_context_resolve(bnd_context **context);

/* Not yet connected. The dialect of @format is the named one, if any. NULL if memory ran out. */
bnd_context *bnd_context_new(const char *name, struct bnd_format format);
bnd_context *bnd_context_ref(bnd_context *context);
void bnd_context_unref(bnd_context *context);

static inline const struct bnd_transport *bnd_transport_of(const bnd_context *context)
{
	return context->format.transport;
}

/* For a new parcel. */
static inline struct bnd_format bnd_format_of(const bnd_context *context)
{
	struct bnd_format format = context->format;

	format.dialect = atomic_load_explicit(&context->release.spoken, memory_order_relaxed);
	return format;
}

static inline void bnd_context_offers(bnd_context *context)
{
	context->has_services = context->has_audience = context->will_be_served = true;
}

/* A peer has been given @local. */
static inline void bnd_context_exports(bnd_context *context, const bnd_binder *local)
{
	if (!local->is_internal)
		context->has_audience = true;
}

/* Something was done that will leave news for whoever serves the context. */
static inline void bnd_context_litter(bnd_context *context)
{
	if (!context->will_be_served)
		context->litter++;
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
