/* SPDX-License-Identifier: GPL-2.0 */
/* What the tests of deadlines, asynchronous calls and deferred replies share. */
#ifndef LIB_OUTCOME_H
#define LIB_OUTCOME_H

#include "rig.h"

/* Only Bindery's driver knows how far an abandoned call had got. */
#define DELIVERED \
	(on_bindery() && !over_sockets() ? BND_CAUSE_DELIVERED : BND_CAUSE_DELIVERY_UNKNOWN)
#define NOT_DELIVERED BY_DRIVER(BND_CAUSE_NOT_DELIVERED, BND_CAUSE_DELIVERY_UNKNOWN)
/* A deadline that no passing test reaches. */
#define DISTANT_MS (PATIENCE_SECONDS * 1000)

/* What an asynchronous call came to. A second completion fails the test. */
struct outcome {
	bnd_call_id id;
	bnd_status status;
	enum bnd_cause cause;
	int32_t value; /* the reply's first, if it has any */
	pid_t thread;
	atomic_bool is_complete;
};

bnd_completion record_outcome;
/* These send, and free, a request. */
bnd_status try_start(bnd_binder *target, bnd_parcel *data, struct outcome *outcome);
void start(bnd_binder *target, bnd_parcel *data, struct outcome *outcome);
/* Is the default context's event loop until the call has completed, and returns its status. */
bnd_status dispatch_until(const struct outcome *outcome);
/* Waits for the descriptor, and dispatches once. */
void dispatch_once(void);

bnd_parcel *request_int(bnd_binder *target, handler_fn *handler, int32_t value);
bnd_parcel *request_binder(bnd_binder *target, handler_fn *handler, bnd_binder *binder);

/* Replies with the integer that it was given. */
handler_fn echo;
/* Defers its reply, for take_kept(), and posts ENTERED. */
handler_fn keep_call;
bnd_reply *take_kept(void);
/* Answers the latest kept call with the integer that it was given. */
handler_fn answer_kept;

/* Those of the pool, and the helpers. A sanitizer may have others. */
int count_library_threads(void);

#endif /* LIB_OUTCOME_H */
