/* SPDX-License-Identifier: MIT */
/*
 * All that the object model asks of whatever carries its calls. A transport answers by calling
 * down: to make a proxy, to serve a call on a local object, to report a death.
 */
#ifndef BND_OBJECT_TRANSPORT_H
#define BND_OBJECT_TRANSPORT_H

#include <bindery/async.h>
#include <bindery/context.h>
#include <bindery/parcel.h>

struct bnd_proxy;

enum bnd_watch_kind { BND_WATCH_DEATH, BND_WATCH_FREEZE, BND_WATCH_KINDS };

/* An outgoing call. */
struct bnd_request {
	uint32_t code;
	uint32_t flags; /* BND_FLAG_ */
	bnd_parcel *data;
	uint64_t deadline; /* see base/deadline.h; a oneway call has none */
	bnd_call_id id;	   /* of an asynchronous call; else zero */
};

struct bnd_transport {
	/* A context's life, in order. Even a failed connect() is followed by destroy(). */
	size_t context_size; /* of the transport's own struct, which starts with a bnd_context */
	bnd_status (*connect)(bnd_context *context, const struct bnd_options *options);
	void (*disconnect)(bnd_context *context); /* also runs in the child of a fork() */
	void (*close)(bnd_context *context);   /* the program has let go, and the pool has ended */
	void (*destroy)(bnd_context *context); /* so has everything else */

	/* The object that a context starts from. */
	bnd_status (*get_root)(bnd_context *context, bnd_binder **object);
	bnd_status (*set_root)(bnd_context *context, bnd_binder *local);

	/* Serves nested calls while it waits. Marks the proxy dead if it finds it so. */
	bnd_status (*call)(struct bnd_proxy *proxy, const struct bnd_request *request,
			   bnd_parcel **reply);
	/*
	 * Sends a two-way call without waiting. If that works, bnd_flight_finish() must follow, with
	 * the answer, at the deadline, or soon after cancel(), whose @id may have finished already.
	 */
	bnd_status (*start)(struct bnd_proxy *proxy, const struct bnd_request *request);
	void (*cancel)(struct bnd_proxy *proxy, bnd_call_id id);

	/* A proxy's counts and watches. These run under the context's lock. */
	void (*release)(struct bnd_proxy *proxy); /* its last strong reference has gone */
	void (*forget)(struct bnd_proxy *proxy);  /* it must never be found again */
	bnd_status (*watch)(struct bnd_proxy *proxy, enum bnd_watch_kind kind);
	void (*unwatch)(struct bnd_proxy *proxy, enum bnd_watch_kind kind);

	/* Objects in a parcel, which may belong to no context. A binder may be NULL. */
	bnd_status (*write_binder)(bnd_parcel *parcel, bnd_binder *binder);
	bnd_status (*write_fd)(bnd_parcel *parcel, int fd); /* which the parcel then owns */
	enum bnd_object_kind (*peek)(const bnd_parcel *parcel);
	bnd_status (*read_binder)(bnd_parcel *parcel, bnd_binder **binder);
	int (*read_fd)(bnd_parcel *parcel); /* where peek() saw one; it stays the parcel's */

	/* Waiting for work on threads. */
	int (*limit_threads)(bnd_context *context, unsigned int max_threads); /* gives an errno */
	bnd_status (*loop)(bnd_context *context, bool was_requested); /* until it is stopping */
	/* Sets @stopping, wakes the loops, and says whether this thread is serving the context. */
	bnd_status (*stop)(bnd_context *context, bool *is_serving);

	/* Waiting for work in poll(). */
	bnd_status (*event_fd)(bnd_context *context, int *fd); /* this thread is the event loop */
	int (*stand_in_fd)(bnd_context *context);	       /* -1 if another thread is */
	bnd_status (*dispatch)(bnd_context *context);
};

#endif /* BND_OBJECT_TRANSPORT_H */
