// SPDX-License-Identifier: MIT
#include "base/deadline.h"
#include "base/error.h"
#include "base/timer.h"
#include "object/binder.h"
#include "object/flight.h"
#include "object/incoming.h"
#include "object/local_call.h"
#include "parcel/parcel.h"

/* A caller that waits for a deferred reply. To the rest it is an asynchronous call. */
struct waiter {
	pthread_mutex_t lock;
	pthread_cond_t answered;
	bool is_answered;
	bnd_status status;
	bnd_parcel *reply;
};

struct local_call {
	struct bnd_incoming incoming;
	uint64_t deadline;
	bnd_call_id id;
	struct waiter *waiter; /* NULL if the caller does not wait */
};

struct local_reply {
	bnd_reply reply;
	bnd_call_id id;
	struct bnd_timer timer;
};

/* A completion only borrows its parcel, so this one moves the contents to a parcel of its own. */
static void wake_waiter(void *state, bnd_status status, bnd_parcel *reply)
{
	bnd_parcel *own = reply ? bnd_parcel_in_format(reply->format) : NULL;
	struct waiter *waiter = state;

	if (own) {
		const bnd_parcel empty = *own;

		*own = *reply;
		*reply = empty;
	}
	pthread_mutex_lock(&waiter->lock);
	waiter->status = status ?: bnd_parcel_status(own);
	waiter->reply = own;
	waiter->is_answered = true;
	pthread_cond_signal(&waiter->answered);
	pthread_mutex_unlock(&waiter->lock);
}

static void finish(bnd_call_id id, bnd_status status, bnd_parcel *reply)
{
	if (status)
		bnd_parcel_free(reply);
	bnd_flight_finish(id, status, status ? NULL : reply);
}

static void time_out(bnd_call_id id)
{
	finish(id, bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_DELIVERED), NULL);
}

static bnd_status send_kept(bnd_reply *reply, bnd_status status)
{
	struct local_reply *kept = (struct local_reply *)reply;

	bnd_timer_clear(&kept->timer);
	finish(kept->id, bnd_fail_plainly(status), reply->parcel);
	free(kept);
	return BND_OK;
}

static bnd_status keep(struct bnd_incoming *incoming, bnd_reply **reply)
{
	struct local_call *call = (struct local_call *)incoming;
	struct local_reply *kept = calloc(1, sizeof(*kept));
	bnd_status status = kept ? BND_OK : bnd_fail_plainly(BND_NO_MEMORY);

	if (!status && call->waiter)
		status = bnd_flight_begin(incoming->target, wake_waiter, call->waiter, &call->id);
	else if (!status && call->deadline)
		status = bnd_timer_set(&kept->timer, call->deadline, time_out, call->id);
	if (status) {
		free(kept);
		return status;
	}
	kept->reply.send = send_kept;
	kept->id = call->id;
	*reply = &kept->reply;
	return BND_OK;
}

static bnd_status await_kept(const struct local_call *call)
{
	struct waiter *waiter = call->waiter;
	uint64_t deadline = call->deadline;
	bool has_timed_out = false;

	pthread_mutex_lock(&waiter->lock);
	while (!waiter->is_answered && !has_timed_out) {
		if (bnd_cond_wait_until(&waiter->answered, &waiter->lock, deadline))
			continue;
		has_timed_out = bnd_flight_withdraw(call->id);
		deadline = 0;
	}
	pthread_mutex_unlock(&waiter->lock);
	return has_timed_out ? bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_DELIVERED) :
			       bnd_fail_plainly(waiter->status);
}

static struct local_call describe(bnd_binder *local, const struct bnd_request *request)
{
	return (struct local_call){
		.incoming = { local, request->code, request->flags, keep, .keeps_deadline = true },
		.deadline = request->deadline,
		.id = request->id,
	};
}

bnd_status bnd_local_call(bnd_binder *local, const struct bnd_request *request, bnd_parcel **reply)
{
	struct waiter waiter = { .lock = PTHREAD_MUTEX_INITIALIZER };
	bnd_parcel *written = bnd_parcel_in_format(request->data->format);
	struct local_call call = describe(local, request);
	bnd_status status;

	bnd_cond_init(&waiter.answered);
	call.waiter = &waiter;
	status = bnd_incoming_serve(&call.incoming, request->data, written);
	if (call.incoming.is_kept) {
		status = await_kept(&call);
		bnd_parcel_free(written);
		written = waiter.reply;
	}
	if (status || request->flags & BND_FLAG_ONEWAY)
		bnd_parcel_free(written);
	else
		*reply = written;
	return status;
}

void bnd_local_start(bnd_binder *local, const struct bnd_request *request)
{
	bnd_parcel *written = bnd_parcel_in_format(request->data->format);
	struct local_call call = describe(local, request);
	bnd_status status;

	status = bnd_incoming_serve(&call.incoming, request->data, written);
	if (call.incoming.is_kept)
		bnd_parcel_free(written);
	else
		finish(request->id, status, written);
}
