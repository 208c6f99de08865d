/* SPDX-License-Identifier: MIT */
/*
 * The asynchronous calls in flight. A call is finished by whichever outcome comes first, on any
 * thread, and later completed by a thread that serves its context. Others know it only by its id,
 * so they may be late without harm.
 */
#ifndef BND_OBJECT_FLIGHT_H
#define BND_OBJECT_FLIGHT_H

#include <bindery/async.h>
#include <stdatomic.h>

/* A context's finished calls, under the lock of all flights. */
struct bnd_landed {
	struct bnd_flight *first, *last;
	atomic_size_t count;
};

bnd_status bnd_flight_begin(bnd_binder *target, bnd_completion *done, void *state, bnd_call_id *id);
/* For a call that could not be started. False if it is too late, and so it will be completed. */
bool bnd_flight_withdraw(bnd_call_id id);
/* A new reference to what the call was made on; NULL if it has finished. */
bnd_binder *bnd_flight_target(bnd_call_id id);

/*
 * Takes @reply, and this thread's account of @status. Returns false if the call had finished
 * before. A local call is completed at once; for another, see to it that the next function runs.
 */
bool bnd_flight_finish(bnd_call_id id, bnd_status status, bnd_parcel *reply);
/* Runs completions: so under no lock, and not while the thread waits for a reply. */
void bnd_flights_complete(bnd_context *context);
/* Cancels and completes every call of a context that is stopping. */
void bnd_flights_abort(bnd_context *context);

#endif /* BND_OBJECT_FLIGHT_H */
