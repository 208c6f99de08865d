/* SPDX-License-Identifier: MIT */
/* One open binder device. Its memory lasts while a proxy, a parcel or a thread points at it. */
#ifndef BND_CONTEXT_H
#define BND_CONTEXT_H

#include <bindery/context.h>
#include <pthread.h>
#include <stdatomic.h>

enum { BND_STABILITY_VENDOR = 0x03, BND_STABILITY_SYSTEM = 0x0c, BND_STABILITY_VINTF = 0x3f };

/* What a parcel's bytes depend on. */
struct bnd_format {
	enum bnd_dialect dialect;
	bool is_vendor;
};

enum bnd_context_state { BND_CONTEXT_OPEN, BND_CONTEXT_CLOSED, BND_CONTEXT_FORKED };

struct bnd_context {
	atomic_uint refs;
	atomic_uint users; /* one for being open, and each thread between enter and leave */
	_Atomic enum bnd_context_state state;
	atomic_bool stopping;
	_Atomic(struct bnd_thread *) event_loop; /* only ever compared */
	atomic_int fd;
	void *buffer;
	size_t buffer_size;
	struct bnd_format format;
	char *device;
	struct bnd_context *next_open;

	/*
	 * Protects the rest, and each proxy's links. The commands that change a handle go out under
	 * it, so the driver sees them in the same order. No callback runs under it.
	 */
	pthread_mutex_t lock;
	struct bnd_proxy **proxies; /* by handle */
	size_t proxy_capacity;
	uint32_t last_watch;
	void *exports; /* a tsearch() tree of the local objects that the driver holds */
	_Atomic(bnd_binder *) manager;
	struct bnd_proxy_limits limits;
	void *census; /* a tsearch() tree of proxy counts, by uid */
	pthread_t *pool;
	size_t pool_size;
	bool pool_started;
	unsigned int looping_threads; /* the pool's, and those that joined it */
	pthread_cond_t loop_ended;
};

bnd_context *bnd_context_ref(bnd_context *context);
void bnd_context_unref(bnd_context *context);
/* The last user drops the driver's references to local objects, which no call can now be in. */
void bnd_context_drop_user(bnd_context *context);
/* Replaces NULL with the default context, and checks that it can be used. */
bnd_status bnd_context_resolve(bnd_context **context);
void bnd_context_explain(const bnd_context *context) __attribute__((cold));
struct bnd_format bnd_default_format(void);

/* Reads a struct that starts with its size, from an older or a newer program. */
bnd_status bnd_copy_sized(void *ours, size_t our_size, const void *theirs);

static inline bnd_status bnd_context_unusable(const bnd_context *context)
{
	bnd_context_explain(context);
	return BND_NO_INIT;
}

static inline bnd_status bnd_context_check(const bnd_context *context)
{
	return context->state == BND_CONTEXT_OPEN ? BND_OK : bnd_context_unusable(context);
}

#endif /* BND_CONTEXT_H */
