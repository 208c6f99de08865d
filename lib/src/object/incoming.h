/* SPDX-License-Identifier: MIT */
/* A call on a local object: while its handler runs, and afterwards if the handler keeps it. */
#ifndef BND_OBJECT_INCOMING_H
#define BND_OBJECT_INCOMING_H

#include <bindery/async.h>

#include "base/compiler.h"

/* Whoever received the call puts this first in a struct that says where the answer goes. */
struct bnd_reply {
	/* Sends the parcel, or @status if that is a failure. Frees the parcel and the reply. */
	bnd_status (*send)(bnd_reply *reply, bnd_status status);
	bnd_parcel *parcel;
};

/* Whoever received the call fills this in, and may likewise put it first in a struct of its own. */
struct bnd_incoming {
	bnd_binder *target;
	uint32_t code;
	uint32_t flags; /* BND_FLAG_ */
	/* Allocates a reply and sets its send(), which any thread may call even before the handler ends. */
	bnd_status (*keep)(struct bnd_incoming *call, bnd_reply **reply);
	/*
	 * Cleans up if the handler's thread is cancelled or exits, once the reply's parcel is freed.
	 * Without it, the handler runs with cancellation disabled.
	 */
	void (*abandon)(struct bnd_incoming *call);
	bool keeps_deadline; /* or else the handler begins with none */

	/* Set by bnd_incoming_serve(). */
	bnd_parcel *data;
	bnd_parcel *reply;
	bool is_kept; /* so the handler's own answer is not to be sent */
};

/* The one whose handler this thread is in. */
extern BND_THREAD_LOCAL struct bnd_incoming *bnd_current_call;

/*
 * Runs the handler, which writes to @reply: that may be NULL, for want of memory. Logs the failure
 * of a oneway call from another process.
 */
bnd_status bnd_incoming_serve(struct bnd_incoming *call, bnd_parcel *data, bnd_parcel *reply);

#endif /* BND_OBJECT_INCOMING_H */
