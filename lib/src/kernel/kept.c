// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <uapi/bindery.h>

#include "base/deadline.h"
#include "base/error.h"
#include "kernel/kept.h"
#include "object/marshal.h"
#include "object/pool.h"

bnd_status bnd_kept_new(bnd_context *context, uint32_t flags, struct bnd_kept **kept)
{
	*kept = calloc(1, sizeof(**kept));
	if (!*kept)
		return bnd_fail_plainly(BND_NO_MEMORY);
	(*kept)->context = bnd_context_ref(context);
	(*kept)->flags = flags;
	(*kept)->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
	return BND_OK;
}

void bnd_kept_free(struct bnd_kept *kept)
{
	bnd_parcel_free(kept->reply.parcel);
	bnd_context_unref(kept->context);
	free(kept);
}

void bnd_kept_retire(struct bnd_kept *kept, struct bnd_thread *thread)
{
	struct bnd_relief *relief = &bnd_as_device(thread->context)->relief;
	bnd_parcel *parcel = kept->reply.parcel;

	if (thread->is_unseated && parcel->object_count) {
		pthread_mutex_lock(&thread->context->lock);
		bnd_list_prepend(&relief->retired, kept, link);
		relief->has_retired = true;
		pthread_mutex_unlock(&thread->context->lock);
		bnd_device_wake_all(thread->context);
		return;
	}
	if (parcel)
		bnd_parcel_defer_unrefs(parcel, &thread->deferred);
	bnd_kept_free(kept);
}

void bnd_kept_free_retired(bnd_context *context)
{
	struct bnd_relief *relief = &bnd_as_device(context)->relief;

	pthread_mutex_lock(&context->lock);
	while (relief->retired.first) {
		struct bnd_kept *kept = relief->retired.first;

		bnd_list_remove(&relief->retired, kept, link);
		pthread_mutex_unlock(&context->lock);
		bnd_kept_free(kept);
		pthread_mutex_lock(&context->lock);
	}
	relief->has_retired = false;
	pthread_mutex_unlock(&context->lock);
}

/* The caller holds the context's lock. */
static void take_seat(bnd_context *context)
{
	struct bnd_relief *relief = &bnd_as_device(context)->relief;

	while (!relief->free_seats && !context->stopping)
		bnd_cond_wait_until(&relief->seat_freed, &context->lock, 0);
	if (relief->free_seats)
		relief->free_seats--;
}

void bnd_kept_await_seat(struct bnd_thread *thread)
{
	bnd_context *context = thread->context;

	thread->is_unseated = false;
	pthread_mutex_lock(&context->lock);
	bnd_as_device(context)->relief.unpromised++;
	take_seat(context);
	pthread_mutex_unlock(&context->lock);
}

static void *run_relief(void *argument)
{
	bnd_context *context = argument;

	pthread_mutex_lock(&context->lock);
	take_seat(context);
	pthread_mutex_unlock(&context->lock);
	bnd_pool_serve(context, false);
	return NULL;
}

bnd_status bnd_kept_find_relief(struct bnd_kept *kept, const struct bnd_thread *thread)
{
	bnd_context *context = kept->context;
	struct bnd_relief *relief = &bnd_as_device(context)->relief;
	int error = 0;

	if (bnd_as_device(context)->has_extension)
		return BND_OK;
	if (!thread->is_pooled || thread->depth > 1)
		return bnd_fail(
			BND_INVALID_OPERATION, 0,
			"the driver of %s cannot defer a reply in an event loop or a nested "
			"call: serve from a pool, or use Bindery's driver",
			context->endpoint.name);

	pthread_mutex_lock(&context->lock);
	if (relief->unpromised)
		relief->unpromised--;
	else if (context->stopping || relief->threads == BND_MAX_HELPERS)
		error = EAGAIN;
	else if (!(error = bnd_pool_spawn(context, run_relief)))
		relief->threads++;
	pthread_mutex_unlock(&context->lock);
	kept->has_relief = !error;
	return error ? bnd_fail(BND_INVALID_OPERATION, BND_CAUSE_TOO_MANY_CALLS,
				"the driver of %s needs a thread for each deferred reply, and no "
				"more can be started",
				context->endpoint.name) :
		       BND_OK;
}

static void park(struct bnd_kept *kept, struct bnd_thread *thread)
{
	bnd_context *context = kept->context;
	struct bnd_relief *relief = &bnd_as_device(context)->relief;

	if (kept->has_relief) {
		relief->free_seats++;
		pthread_cond_signal(&relief->seat_freed);
		thread->is_unseated = true;
	}
	bnd_list_prepend(&relief->parked, kept, link);
	/* A carrier needs no relief, and a stop does not wait for it. */
	while (kept->state == BND_KEPT_HELD && !(kept->has_relief && context->stopping))
		bnd_cond_wait_until(&kept->changed, &context->lock, 0);
	bnd_list_remove(&relief->parked, kept, link);
	if (kept->state == BND_KEPT_HELD)
		kept->state = BND_KEPT_LOST;
}

enum bnd_kept_state bnd_kept_settle(struct bnd_kept *kept, struct bnd_thread *thread)
{
	struct bnd_device *device = bnd_as_device(kept->context);
	const uint64_t cookie = (uintptr_t)kept;
	enum bnd_kept_state state;

	/* The request's space is not to wait for the answer. */
	if (!device->has_extension)
		bnd_thread_talk(thread, false);

	pthread_mutex_lock(&device->context.lock);
	if (kept->state == BND_KEPT_ANSWERED) {
		device->relief.unpromised += kept->has_relief;
	} else if (device->has_extension) {
		bnd_thread_queue(thread, BC_BINDERY_DEFER, &cookie);
		kept->state = bnd_thread_talk(thread, false) ? BND_KEPT_LOST : BND_KEPT_ASIDE;
	} else {
		park(kept, thread);
	}
	state = kept->state;
	pthread_mutex_unlock(&device->context.lock);
	return state;
}

enum bnd_kept_state bnd_kept_answer(struct bnd_kept *kept, bnd_status status)
{
	bnd_context *context = kept->context;
	enum bnd_kept_state state;

	if (context->endpoint.state == BND_ENDPOINT_FORKED)
		return BND_KEPT_LOST;
	pthread_mutex_lock(&context->lock);
	state = kept->state;
	kept->status = status;
	kept->state = BND_KEPT_ANSWERED;
	pthread_cond_signal(&kept->changed);
	pthread_mutex_unlock(&context->lock);
	return state;
}

void bnd_kept_dismiss(bnd_context *context)
{
	struct bnd_relief *relief = &bnd_as_device(context)->relief;
	struct bnd_kept *kept;

	pthread_mutex_lock(&context->lock);
	pthread_cond_broadcast(&relief->seat_freed);
	bnd_list_for_each(kept, &relief->parked, link)
		pthread_cond_signal(&kept->changed);
	pthread_mutex_unlock(&context->lock);
}
