// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "base/failure.h"
#include "object/flight.h"
#include "object/proxy.h"

/* An id is a serial number above a place in the table. */
#define PLACE_BITS 20
#define MAX_PLACES ((size_t)1 << PLACE_BITS)

struct bnd_flight {
	bnd_call_id id; /* zero unless it is in flight */
	size_t place;
	struct bnd_flight *next; /* among the spare, or the landed */
	bnd_binder *target;
	bnd_completion *done;
	void *state;
	struct bnd_failure failure;
	bnd_parcel *reply;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct bnd_flight **table, *spare; /* kept, so that a warm call needs no malloc */
static size_t table_size;
static uint64_t last_serial;

static void lock_flights(void)
{
	pthread_mutex_lock(&lock);
}

static void unlock_flights(void)
{
	pthread_mutex_unlock(&lock);
}

/* The calls in flight are the parent's, and so are their completions. */
static void forget_in_child(void)
{
	for (size_t place = 0; place < table_size; place++)
		table[place]->id = 0;
	unlock_flights();
}

BND_ON_LOAD static void watch_forks(void)
{
	pthread_atfork(lock_flights, unlock_flights, forget_in_child);
}

static bnd_context *context_of(const bnd_binder *target)
{
	return target->is_proxy ? bnd_as_proxy(target)->context : NULL;
}

static void put_spare(struct bnd_flight *flight)
{
	*flight = (struct bnd_flight){ .place = flight->place, .next = spare };
	spare = flight;
}

static bool grow_table(void)
{
	struct bnd_flight *added, **grown;

	if (table_size == MAX_PLACES)
		return false;
	grown = (struct bnd_flight **)reallocarray((void *)table, table_size + 1, sizeof(void *));
	if (!grown)
		return false;
	table = grown;
	added = malloc(sizeof(*added));
	if (!added)
		return false;
	added->place = table_size;
	table[table_size++] = added;
	put_spare(added);
	return true;
}

static struct bnd_flight *find(bnd_call_id id)
{
	const size_t place = id & (MAX_PLACES - 1);

	return id && place < table_size && table[place]->id == id ? table[place] : NULL;
}

bnd_status bnd_flight_begin(bnd_binder *target, bnd_completion *done, void *state, bnd_call_id *id)
{
	const bnd_context *context = context_of(target);
	bnd_status status = BND_OK;

	lock_flights();
	/* Under the lock, so that a call is either refused here or found by bnd_flights_abort(). */
	if (context && context->stopping) {
		status =
			bnd_context_check(context) ?:
						     bnd_fail(
							     BND_INVALID_OPERATION, 0,
							     "the pool has been stopped, so nothing would complete the call");
	} else if (!spare && !grow_table()) {
		status = bnd_fail_plainly(BND_NO_MEMORY);
	} else {
		struct bnd_flight *flight = spare;

		spare = flight->next;
		flight->next = NULL;
		flight->id = ++last_serial << PLACE_BITS | flight->place;
		flight->target = bnd_binder_ref(target);
		flight->done = done;
		flight->state = state;
		*id = flight->id;
	}
	unlock_flights();
	return status;
}

bool bnd_flight_withdraw(bnd_call_id id)
{
	bnd_binder *target = NULL;
	struct bnd_flight *flight;

	lock_flights();
	flight = find(id);
	if (flight) {
		target = flight->target;
		put_spare(flight);
	}
	unlock_flights();
	bnd_binder_unref(target);
	return flight;
}

bnd_binder *bnd_flight_target(bnd_call_id id)
{
	const struct bnd_flight *flight;
	bnd_binder *target;

	lock_flights();
	flight = find(id);
	target = flight ? bnd_binder_ref(flight->target) : NULL;
	unlock_flights();
	return target;
}

static void complete(struct bnd_flight *flight)
{
	BND_NO_CANCEL;
	const uint64_t deadline = bnd_thread_deadline;

	bnd_thread_deadline = 0;
	flight->done(flight->state, bnd_failure_restore(&flight->failure), flight->reply);
	bnd_parcel_free(flight->reply);
	bnd_binder_unref(flight->target);
	bnd_thread_deadline = deadline;
}

bool bnd_flight_finish(bnd_call_id id, bnd_status status, bnd_parcel *reply)
{
	struct bnd_flight *flight, local = { 0 };

	lock_flights();
	flight = find(id);
	if (flight) {
		bnd_context *context = context_of(flight->target);

		flight->id = 0;
		flight->failure = bnd_failure_save(status);
		flight->reply = reply;
		if (context) {
			struct bnd_landed *landed = &context->landed;

			*(landed->first ? &landed->last->next : &landed->first) = flight;
			landed->last = flight;
			landed->count++;
		} else {
			local = *flight;
			put_spare(flight);
		}
	}
	unlock_flights();

	if (!flight)
		bnd_parcel_free(reply);
	else if (local.done)
		complete(&local);
	return flight;
}

static bool take_landed(bnd_context *context, struct bnd_flight *copy)
{
	struct bnd_flight *flight;

	lock_flights();
	flight = context->landed.first;
	if (flight) {
		context->landed.first = flight->next;
		context->landed.count--;
		*copy = *flight;
		put_spare(flight);
	}
	unlock_flights();
	return flight;
}

void bnd_flights_complete(bnd_context *context)
{
	struct bnd_flight flight;

	/* No more than there are now, so that an event loop gets its turn. */
	for (size_t left = context->landed.count; left && take_landed(context, &flight); left--)
		complete(&flight);
}

void bnd_cancel(bnd_call_id id)
{
	BND_AUTO_BINDER *target = bnd_flight_target(id);

	if (target && target->is_proxy)
		bnd_transport_of(context_of(target))->cancel(bnd_as_proxy(target), id);
	else if (target)
		bnd_flight_finish(id, bnd_fail_abandoned(BND_CANCELLED, BND_CAUSE_DELIVERED), NULL);
}

/* The first at or after @place; zero if there is none. */
static bnd_call_id next_in_flight(const bnd_context *context, size_t *place)
{
	bnd_call_id id = 0;

	lock_flights();
	for (; !id && *place < table_size; ++*place)
		if (table[*place]->id && context_of(table[*place]->target) == context)
			id = table[*place]->id;
	unlock_flights();
	return id;
}

void bnd_flights_abort(bnd_context *context)
{
	size_t place = 0;

	for (bnd_call_id id; (id = next_in_flight(context, &place));) {
		bnd_cancel(id);
		bnd_flight_finish(id, bnd_fail_abandoned(BND_CANCELLED, BND_CAUSE_DELIVERY_UNKNOWN),
				  NULL);
	}
	bnd_flights_complete(context);
}
