/* SPDX-License-Identifier: MIT */
/*
 * A context is this process's end of one binder device or socket, and the threads that serve it.
 *
 * No pool. Until a program serves a context or adds a service to it, nothing would read the news that
 * peers have let go of its objects. So after every 16 objects sent or linked proxies dropped, a call
 * ends by serving what is waiting: destructors, and any notices and calls, then run on that thread.
 *
 * fork(). In the child, inherited contexts and their proxies fail with NO_INIT, and the default one
 * opens afresh, without the parent's services, links or pool: so call daemon() first. If services were
 * left behind and the child has nothing of its own to serve, bnd_pool_join() fails with NO_INIT; and
 * so, if it has left its parent or its session, do the other ways to serve. Any other child may start
 * to serve and then add its own. If it still has nothing after 5 seconds, that is logged.
 *
 * Cancellation. The only cancellation points are the sleeps for a service or a manager, the action of
 * bnd_with_lock(), and the handler of a call that a pool or bnd_dispatch() has taken. Those two may
 * also exit the thread. Nothing leaks; the handler's caller gets FAILED_TRANSACTION, and a pool
 * replaces its thread. All other callbacks run with cancellation disabled, and must return.
 * pthread_cancel() does not wake a thread that waits for a reply or in bnd_pool_join(): the request
 * stays pending. Give the call a deadline, or stop the pool, before you wait for that thread.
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
	BND_ANDROID_DEFAULT = 0, /* $BINDERY_ANDROID, else the service manager's, else 16 */
	BND_ANDROID_11 = 1100,
	BND_ANDROID_12 = 1200,
	BND_ANDROID_13 = 1300,
	BND_ANDROID_14 = 1400,
	BND_ANDROID_15 = 1500,
	BND_ANDROID_15_R6 = 1506,
	BND_ANDROID_15_R20 = 1520,
	BND_ANDROID_16 = 1600
};

/*
 * Every member but @size may be zero. In place of a device, @device may name a socket to connect
 * to: unix:PATH, unix:@NAME, tcp:HOST:PORT, vsock:CID:PORT, or fd:N or bootstrap:N for one that the
 * context then owns. With listen: before it, the context serves there. See docs/sockets.md.
 */
struct bnd_options {
	size_t size;	    /* sizeof(struct bnd_options) */
	const char *device; /* $BINDERY_DEVICE, else /dev/binder. A vndbinder speaks as vendor. */
	size_t buffer_size; /* for incoming parcels; about 1 MiB by default, 4 MiB at most */
	enum bnd_dialect dialect;
};

/*
 * Reads a release as $BINDERY_ANDROID may spell it, in any case: "13", "12L", "15r20", the API level
 * "33", "Android 13", "Tiramisu", "android-13.0.0_r84". BAD_VALUE if there is no such.
 */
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
/*
 * The release that was named; or else the service manager's, which gets 5 seconds to answer. Each new
 * manager is probed once, in ways that change nothing, before it is used and before an object is
 * written. Android 15 up to r5 is found as 14, whose protocol it has. If neither the driver nor the
 * manager is Bindery's, a successor with the same pid is seen only if the context noticed the gap.
 */
BND_API enum bnd_dialect bnd_context_dialect(bnd_context *context);

/* The object at handle 0, usually the service manager. DEAD_OBJECT if there is none. */
BND_API bnd_status bnd_context_object(bnd_context *context, bnd_binder **object);
/* Puts a local object at handle 0 until the context closes. ALREADY_EXISTS if it is taken. */
BND_API bnd_status bnd_context_become_manager(bnd_context *context, bnd_binder *object);

/*
 * Starts one thread, and more as the driver finds all busy, up to @max_threads in all. While they wait
 * they block every signal but those of a crash. Callbacks run with this thread's present mask, and
 * programs that they start inherit it. So block first what only signalfd() or sigwait() may take.
 */
BND_API bnd_status bnd_pool_start(bnd_context *context, unsigned int max_threads);
/*
 * Serves calls on this thread until the pool is stopped, and its other threads too have answered their
 * calls. It does not wait for deferred replies: see bnd_reply_defer(). Needs no bnd_pool_start().
 * pthread_cancel() does not wake it: stop the pool.
 */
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
