/* SPDX-License-Identifier: MIT */
/*
 * A context is this process's connection to one binder device, and the threads that serve it.
 * In the child of a fork(), inherited contexts and their proxies fail with NO_INIT.
 */
#ifndef BINDERY_CONTEXT_H
#define BINDERY_CONTEXT_H

#include <bindery/status.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release whose interface token, stability word and service manager codes are spoken. */
enum bnd_dialect {
	BND_ANDROID_DEFAULT = 0, /* $BINDERY_ANDROID (11 to 16, 15r6 or 15r20), else 16 */
	BND_ANDROID_11 = 1100,
	BND_ANDROID_12 = 1200,
	BND_ANDROID_13 = 1300,
	BND_ANDROID_14 = 1400,
	BND_ANDROID_15 = 1500,
	BND_ANDROID_15_R6 = 1506,
	BND_ANDROID_15_R20 = 1520,
	BND_ANDROID_16 = 1600
};

/* Every member but @size may be zero. */
struct bnd_options {
	size_t size;	    /* sizeof(struct bnd_options) */
	const char *device; /* $BINDERY_DEVICE, else /dev/binder. A vndbinder speaks as vendor. */
	size_t buffer_size; /* for incoming parcels; about 1 MiB by default, 4 MiB at most */
	enum bnd_dialect dialect;
};

/* Reads a dialect as $BINDERY_ANDROID spells it. BAD_VALUE if there is no such. */
BND_API bnd_status bnd_dialect_parse(const char *name, enum bnd_dialect *dialect);

/* @options may be NULL. NO_INIT if there is no such device, PERMISSION_DENIED if not for us. */
BND_API bnd_status bnd_context_open(const struct bnd_options *options, bnd_context **context);
/*
 * Stops the pool and disconnects: peers see a death, and their references to local objects are
 * dropped once no thread is in a call. Proxies and received parcels that remain fail with NO_INIT,
 * and what was read in place is gone. Not from a callback of this context.
 */
BND_API void bnd_context_close(bnd_context *context);
/* The default context, opened on first use. It is the library's: there is nothing to close. */
BND_API bnd_status bnd_context_default(bnd_context **context);
BND_API enum bnd_dialect bnd_context_dialect(bnd_context *context);

/* The object at handle 0, usually the service manager. DEAD_OBJECT if there is none. */
BND_API bnd_status bnd_context_object(bnd_context *context, bnd_binder **object);
/* Puts a local object at handle 0 until the context closes. ALREADY_EXISTS if it is taken. */
BND_API bnd_status bnd_context_become_manager(bnd_context *context, bnd_binder *object);

/* Starts one thread, and more as the driver finds all busy, up to @max_threads in all. */
BND_API bnd_status bnd_pool_start(bnd_context *context, unsigned int max_threads);
/* Serves calls on this thread until the pool is stopped. Needs no bnd_pool_start(). */
BND_API bnd_status bnd_pool_join(bnd_context *context);
/*
 * Ends serving for good. Calls in progress finish, and joined threads return. Waits for all
 * that, except when it is called from a callback of this context.
 */
BND_API bnd_status bnd_pool_stop(bnd_context *context);

/*
 * For an event loop, in place of a pool: when @fd polls readable, call bnd_dispatch(), which
 * serves what is waiting, up to a batch, and never waits for more. So the loop must be
 * level-triggered. All on one thread. The descriptor stays the context's.
 */
BND_API bnd_status bnd_context_fd(bnd_context *context, int *fd);
BND_API bnd_status bnd_dispatch(bnd_context *context);

/*
 * Counts new proxies against the uid whose call brought them. When a uid reaches @high,
 * @on_limit runs; it runs again only after the count has fallen to @low. In between, if @refuse
 * is set, reading a new proxy from that uid fails with NO_MEMORY. A @high of zero ends counting.
 */
struct bnd_proxy_limits {
	size_t size; /* sizeof(struct bnd_proxy_limits) */
	unsigned int high;
	unsigned int low;
	void (*on_limit)(void *state, uid_t uid);
	void *state;
	bool refuse;
};

BND_API bnd_status bnd_set_proxy_limits(bnd_context *context,
					const struct bnd_proxy_limits *limits);
BND_API unsigned int bnd_proxy_count(bnd_context *context, uid_t uid);

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_CONTEXT_H */
