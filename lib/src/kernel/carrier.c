// SPDX-License-Identifier: MIT
#include "base/deadline.h"
#include "base/error.h"
#include "base/failure.h"
#include "base/timer.h"
#include "kernel/call.h"
#include "kernel/carrier.h"
#include "kernel/notice.h"
#include "object/marshal.h"

/*
 * A thread gives up its call by leaving the driver, which never frees a reply that it has just
 * queued. So an abandoned carrier waits a while longer, and frees a late reply itself.
 */
#define GRACE_NS BND_NS_PER_S
/* The timers' thread may itself be the one that waits for it, in a local call's completion. */
#define TIMER_PATIENCE_NS (5 * BND_NS_PER_S)

struct carrier {
	atomic_uint refs; /* the starter's, the helper's, and the timer's while that is set */
	bnd_context *context;
	struct bnd_proxy *proxy;
	bnd_call_id id;		/* zero if the caller waits */
	BND_LINK(carrier) link; /* under the context's lock */

	pthread_mutex_t lock;
	pthread_cond_t changed;
	struct bnd_timer timer;
	const struct bnd_request *request; /* until the driver has copied it */
	_Atomic enum { WANTED, ABANDONED, DISMISSED, ENDED } state; /* find() reads it unlocked */
	bnd_status ending; /* what the timer abandons it with */

	/* For a caller that waits. */
	struct bnd_relayed *nested;
	struct bnd_failure failure;
	bnd_parcel *reply;
};

static void carrier_unref(struct carrier *carrier)
{
	if (!bnd_count_down(&carrier->refs))
		return;
	bnd_binder_unref((bnd_binder *)carrier->proxy);
	bnd_context_unref(carrier->context);
	free(carrier);
}

static void on_timer(uint64_t address);

/* For these three, the caller holds the carrier's lock, and a reference. */
static void clear_timer(struct carrier *carrier)
{
	if (bnd_timer_clear(&carrier->timer))
		bnd_count_down(&carrier->refs);
}

static bnd_status set_timer(struct carrier *carrier, uint64_t deadline)
{
	bnd_status status;

	clear_timer(carrier);
	bnd_count_up(&carrier->refs);
	status = bnd_timer_set(&carrier->timer, deadline, on_timer, (uintptr_t)carrier);
	if (status)
		bnd_count_down(&carrier->refs);
	return status;
}

/* Rounded up, so that many are dismissed together: that wakes every thread of the device. */
static void abandon(struct carrier *carrier)
{
	carrier->state = ABANDONED;
	set_timer(carrier, (bnd_now() / GRACE_NS + 2) * GRACE_NS);
}

static void finish(const struct carrier *carrier, bnd_status status, bnd_parcel *reply)
{
	if (bnd_flight_finish(carrier->id, status, reply))
		bnd_notice_ring(carrier->proxy);
}

static bnd_status explain(bnd_status ending)
{
	if (ending == BND_DEAD_OBJECT)
		return bnd_fail(ending, BND_CAUSE_PEER_DEAD, "the peer has died");
	return bnd_fail_abandoned(ending, BND_CAUSE_DELIVERY_UNKNOWN);
}

static void on_timer(uint64_t address)
{
	struct carrier *carrier = bnd_pointer(address);
	bool is_dismissed = false;

	pthread_mutex_lock(&carrier->lock);
	if (carrier->state == WANTED) {
		finish(carrier, explain(carrier->ending), NULL);
		abandon(carrier);
		pthread_cond_broadcast(&carrier->changed);
	} else if (carrier->state == ABANDONED) {
		carrier->state = DISMISSED;
		is_dismissed = true;
	}
	pthread_mutex_unlock(&carrier->lock);
	if (is_dismissed)
		bnd_device_wake_all(carrier->context);
	carrier_unref(carrier);
}

static void serve_posted(void *relayed, bnd_status status, bnd_parcel *reply)
{
	bnd_relayed_serve(relayed, status);
}

/* Handlers must run where the program expects them: on the caller, or on what serves the context. */
static void relay(struct carrier *carrier, struct bnd_thread *thread,
		  const struct bnd_return *event)
{
	struct bnd_relayed relayed = { .event = event };
	bool is_awaited;
	bnd_call_id id;

	if (bnd_relayed_begin(thread, &relayed))
		return;
	pthread_mutex_lock(&carrier->lock);
	is_awaited = !carrier->id && carrier->state == WANTED;
	if (is_awaited)
		carrier->nested = &relayed;
	pthread_cond_broadcast(&carrier->changed);
	pthread_mutex_unlock(&carrier->lock);

	if (!is_awaited) {
		if (!carrier->proxy ||
		    bnd_flight_begin(&carrier->proxy->binder, serve_posted, &relayed, &id))
			bnd_relayed_serve(&relayed, BND_FAILED_TRANSACTION);
		else if (bnd_flight_finish(id, BND_OK, NULL))
			bnd_notice_ring(carrier->proxy);
	}
	bnd_relayed_end(thread, &relayed);
}

static bool is_dismissed(struct carrier *carrier)
{
	bool result;

	pthread_mutex_lock(&carrier->lock);
	result = carrier->state == DISMISSED;
	pthread_mutex_unlock(&carrier->lock);
	return result;
}

/* Never leaves before the completion, which follows the counts of the objects that were sent. */
static bnd_status await_answer(struct carrier *carrier, struct bnd_thread *thread,
			       struct bnd_outgoing *call)
{
	bnd_status status = BND_OK;
	struct bnd_return event;

	while (!status) {
		if (!bnd_thread_take(thread, &event))
			status = call->was_completed && is_dismissed(carrier) ?
					 BND_CANCELLED :
					 bnd_thread_talk(thread, true);
		else if (bnd_is_call(&event))
			relay(carrier, thread, &event);
		else if (bnd_outgoing_step(thread, call, &event, &status))
			break;
	}
	return status;
}

static void release_starter(struct carrier *carrier)
{
	pthread_mutex_lock(&carrier->lock);
	carrier->request = NULL;
	pthread_cond_broadcast(&carrier->changed);
	pthread_mutex_unlock(&carrier->lock);
}

/* Until this thread has read the driver's counts, only we keep the objects that were sent alive. */
static bnd_status hold_objects(const bnd_parcel *data, bnd_parcel **held)
{
	*held = bnd_parcel_in_format(data->format);
	for (size_t i = 0; !data->source && i < data->object_count; i++)
		if (bnd_local_binder(data->held[i].binder))
			bnd_write_binder(*held, data->held[i].binder);
	return bnd_parcel_status(*held);
}

static bnd_status make_call(struct carrier *carrier, bnd_parcel **reply)
{
	struct bnd_outgoing call = { .reply = reply };
	BND_AUTO_PARCEL *held = NULL;
	struct bnd_thread *thread;
	bnd_status status = hold_objects(carrier->request->data, &held) ?:
				    bnd_thread_enter(carrier->context, &thread);

	if (status) {
		release_starter(carrier);
		return status;
	}
	bnd_outgoing_queue(thread, &call,
			   carrier->proxy ? bnd_as_handle(carrier->proxy)->number : 0,
			   carrier->request);
	status = bnd_thread_talk(thread, false);
	release_starter(carrier);
	status = status ?: await_answer(carrier, thread, &call);
	if (call.is_dead && carrier->proxy)
		carrier->proxy->is_dead = true;
	bnd_thread_talk(thread, false);
	bnd_thread_leave(thread);
	return status;
}

static void unlist(struct carrier *carrier)
{
	pthread_mutex_lock(&carrier->context->lock);
	bnd_list_remove(&bnd_as_device(carrier->context)->carriers, carrier, link);
	pthread_mutex_unlock(&carrier->context->lock);
}

static void *carry(void *argument)
{
	struct carrier *carrier = argument;
	bnd_parcel *reply = NULL;
	bnd_status status = make_call(carrier, &reply);

	/* Before the completion, which may start another. */
	bnd_as_device(carrier->context)->carrier_count--;
	pthread_mutex_lock(&carrier->lock);
	if (carrier->state != WANTED) {
		bnd_parcel_free(reply);
	} else if (carrier->id) {
		finish(carrier, status, reply);
	} else {
		carrier->failure = bnd_failure_save(status);
		carrier->reply = reply;
	}
	carrier->state = ENDED;
	clear_timer(carrier);
	pthread_cond_broadcast(&carrier->changed);
	pthread_mutex_unlock(&carrier->lock);
	unlist(carrier);
	carrier_unref(carrier);
	return NULL;
}

static bnd_status enlist(struct carrier *carrier)
{
	struct bnd_device *device = bnd_as_device(carrier->context);
	bool has_room, is_dead;

	pthread_mutex_lock(&device->context.lock);
	has_room = device->carrier_count < BND_MAX_HELPERS;
	/* Under the lock, so that a call is either refused here or found by bnd_carriers_fail(). */
	is_dead = carrier->proxy && carrier->proxy->is_dead;
	if (has_room && !is_dead) {
		device->carrier_count++;
		bnd_list_append(&device->carriers, carrier, link);
	}
	pthread_mutex_unlock(&device->context.lock);
	if (is_dead)
		return explain(BND_DEAD_OBJECT);
	return has_room ? BND_OK :
			  bnd_fail(BND_FAILED_TRANSACTION, BND_CAUSE_TOO_MANY_CALLS,
				   "the driver of %s needs a thread for each call in flight, and "
				   "all %d are in use",
				   device->context.endpoint.name, BND_MAX_HELPERS);
}

/* Returns once the driver has the call, so that calls arrive in order and the parcel is free. */
static bnd_status launch(struct carrier *carrier)
{
	bnd_status status = enlist(carrier);

	if (status)
		return status;
	pthread_mutex_lock(&carrier->lock);
	/* Set even with no deadline: a cancellation must not fail for want of the timers' thread. */
	status = set_timer(carrier, carrier->id ? carrier->request->deadline : 0) ?:
			 bnd_helper_start("binder-call", carry, carrier);
	if (status) {
		carrier->state = ENDED;
		clear_timer(carrier);
	} else {
		bnd_count_up(&carrier->refs);
	}
	while (!status && carrier->request)
		bnd_cond_wait_until(&carrier->changed, &carrier->lock, 0);
	pthread_mutex_unlock(&carrier->lock);
	if (status) {
		bnd_as_device(carrier->context)->carrier_count--;
		unlist(carrier);
	}
	return status;
}

static bnd_status carrier_start(bnd_context *context, struct bnd_proxy *proxy,
				const struct bnd_request *request, struct carrier **started)
{
	bnd_status status =
		bnd_context_check(context) ?: bnd_parcel_check_for(request->data, context);
	struct carrier *carrier = status ? NULL : malloc(sizeof(*carrier));

	if (!carrier)
		return status ?: bnd_fail_plainly(BND_NO_MEMORY);
	*carrier = (struct carrier){
		.refs = 1,
		.context = bnd_context_ref(context),
		.proxy = bnd_as_proxy(bnd_binder_ref((bnd_binder *)proxy)),
		.id = request->id,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.request = request,
		.ending = BND_TIMED_OUT,
	};
	bnd_cond_init(&carrier->changed);
	status = launch(carrier);
	if (status)
		carrier_unref(carrier);
	else
		*started = carrier;
	return status;
}

bnd_status bnd_carrier_call(bnd_context *context, struct bnd_proxy *proxy,
			    const struct bnd_request *request, bnd_parcel **reply)
{
	struct carrier *carrier;
	bnd_status status = carrier_start(context, proxy, request, &carrier);

	if (status)
		return status;
	pthread_mutex_lock(&carrier->lock);
	while (carrier->state == WANTED) {
		struct bnd_relayed *nested = carrier->nested;

		if (nested) {
			carrier->nested = NULL;
			pthread_mutex_unlock(&carrier->lock);
			/* Its own calls cannot be nested, so they may find no thread free. */
			nested->keeps_deadline = true;
			bnd_relayed_serve(nested, BND_OK);
			pthread_mutex_lock(&carrier->lock);
		} else if (bnd_time_left(request->deadline)) {
			bnd_cond_wait_until(&carrier->changed, &carrier->lock, request->deadline);
		} else {
			abandon(carrier);
		}
	}
	status = carrier->state == ENDED ?
			 bnd_failure_restore(&carrier->failure) :
			 bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_DELIVERY_UNKNOWN);
	*reply = carrier->reply;
	pthread_mutex_unlock(&carrier->lock);
	carrier_unref(carrier);
	return status;
}

bnd_status bnd_carrier_start(struct bnd_proxy *proxy, const struct bnd_request *request)
{
	struct carrier *carrier;
	bnd_status status = carrier_start(proxy->context, proxy, request, &carrier);

	if (!status)
		carrier_unref(carrier);
	return status;
}

/* An asynchronous call through @proxy that has no outcome yet: any, if @id is zero. */
static struct carrier *find(const struct bnd_proxy *proxy, bnd_call_id id)
{
	bnd_context *context = proxy->context;
	struct carrier *carrier;

	pthread_mutex_lock(&context->lock);
	bnd_list_for_each(carrier, &bnd_as_device(context)->carriers, link) {
		if (carrier->id && (id ? carrier->id == id : carrier->proxy == proxy) &&
		    carrier->state == WANTED) {
			bnd_count_up(&carrier->refs);
			break;
		}
	}
	pthread_mutex_unlock(&context->lock);
	return carrier;
}

/* The timers' thread is left to ring, since this one may be a looper. */
static void end_soon(struct carrier *carrier, bnd_status ending)
{
	if (carrier->state == WANTED) {
		carrier->ending = ending;
		set_timer(carrier, bnd_now());
	}
}

void bnd_carrier_cancel(struct bnd_proxy *proxy, bnd_call_id id)
{
	struct carrier *carrier = find(proxy, id);

	if (!carrier)
		return;
	pthread_mutex_lock(&carrier->lock);
	end_soon(carrier, BND_CANCELLED);
	pthread_mutex_unlock(&carrier->lock);
	carrier_unref(carrier);
}

void bnd_carriers_fail(struct bnd_proxy *dead)
{
	const uint64_t limit = bnd_now() + TIMER_PATIENCE_NS;
	struct carrier *carrier;

	while (bnd_time_left(limit) && (carrier = find(dead, 0))) {
		pthread_mutex_lock(&carrier->lock);
		end_soon(carrier, BND_DEAD_OBJECT);
		while (carrier->state == WANTED && bnd_time_left(limit))
			bnd_cond_wait_until(&carrier->changed, &carrier->lock, limit);
		pthread_mutex_unlock(&carrier->lock);
		carrier_unref(carrier);
	}
}
