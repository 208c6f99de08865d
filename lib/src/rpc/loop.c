// SPDX-License-Identifier: MIT
#include "base/error.h"
#include "base/log.h"
#include "object/pool.h"
#include "rpc/call.h"
#include "rpc/errand.h"
#include "rpc/loop.h"
#include "rpc/receive.h"
#include "rpc/remote.h"
#include "rpc/serve.h"

/* So that one peer's queue cannot starve the others, nor the rest of an event loop. */
#define JOBS_PER_LOOK 32

static bool is_in_callback(const struct bnd_hub *hub)
{
	for (const struct bnd_frame *frame = bnd_frames; frame; frame = frame->outer)
		if (frame->hub == hub)
			return true;
	return false;
}

static void complain(struct bnd_hub *hub)
{
	const bnd_status status = bnd_fail(BND_DEAD_OBJECT, 0, "%s", hub->complaint);
	const uid_t uid = hub->complaint_uid;

	hub->complaint = NULL;
	bnd_hub_unlock(hub);
	bnd_log(status, "%s has dropped a peer of uid %d", hub->address.name, (int)uid);
	bnd_hub_lock(hub);
}

/* Releases come first, so that a call finds done what its sender did before it. */
static void do_job(struct bnd_hub *hub)
{
	struct bnd_message *call = hub->calls.first;

	if (hub->released.first) {
		bnd_nodes_release(hub);
	} else if (hub->ended.first) {
		bnd_errand_complete(hub);
	} else if (hub->obituaries.first) {
		bnd_remote_tell_death(hub);
	} else if (hub->complaint) {
		complain(hub);
	} else if (call) {
		bnd_list_remove(&hub->calls, call, link);
		bnd_serve_call(call);
	}
}

/* As with the driver, a pool grows when its last idle thread gets work. */
static void keep_one_idle(struct bnd_hub *hub)
{
	if (hub->idle_threads || hub->is_growing || !hub->spare_threads)
		return;
	hub->spare_threads--;
	hub->is_growing = true;
	bnd_hub_unlock(hub);
	bnd_pool_grow(&hub->context);
	bnd_hub_lock(hub);
}

int bnd_loop_limit_threads(bnd_context *context, unsigned int max_threads)
{
	bnd_as_hub(context)->max_threads += max_threads;
	bnd_as_hub(context)->spare_threads = max_threads - 1;
	return 0;
}

bnd_status bnd_loop_run(bnd_context *context, bool was_requested)
{
	struct bnd_hub *hub = bnd_as_hub(context);
	const struct bnd_frame frame = { .outer = bnd_frames, .hub = hub };
	sigset_t idle_mask;

	if (is_in_callback(hub))
		return bnd_fail(BND_INVALID_OPERATION, 0, "a callback cannot join the pool");
	/* The wait itself can change the mask, which saves each call two system calls. */
	pthread_sigmask(SIG_BLOCK, NULL, &idle_mask);
	bnd_pool_set_busy(true);
	bnd_pool_count_loop(context, 1);
	bnd_frames = &frame;
	bnd_hub_lock(hub);
	hub->max_threads += !bnd_pool_mask;
	if (was_requested)
		hub->is_growing = false;
	while (!context->stopping && bnd_context_is_open(context)) {
		if (bnd_hub_has_work(hub))
			bnd_receive_events(hub);
		else
			bnd_await_events(hub, bnd_pool_mask ? &idle_mask : NULL);
		for (int i = 0; i < JOBS_PER_LOOK && bnd_hub_has_work(hub) && !context->stopping;
		     i++) {
			keep_one_idle(hub);
			do_job(hub);
		}
	}
	bnd_call_finish_replies(hub);
	bnd_hub_unlock(hub);
	bnd_frames = frame.outer;
	bnd_pool_count_loop(context, -1);
	return BND_OK;
}

bnd_status bnd_loop_stop(bnd_context *context, bool *is_serving)
{
	struct bnd_hub *hub = bnd_as_hub(context);

	bnd_hub_lock(hub);
	context->stopping = true;
	if (!context->looping_threads)
		bnd_call_finish_replies(hub);
	bnd_hub_unlock(hub);
	*is_serving = is_in_callback(hub);
	return BND_OK;
}

bnd_status bnd_loop_event_fd(bnd_context *context, int *fd)
{
	struct bnd_hub *hub = bnd_as_hub(context);

	bnd_hub_lock(hub);
	hub->is_polled = hub->has_event_loop = true;
	hub->event_loop = pthread_self();
	bnd_hub_unlock(hub);
	*fd = hub->epoll;
	return BND_OK;
}

int bnd_loop_stand_in_fd(bnd_context *context)
{
	struct bnd_hub *hub = bnd_as_hub(context);
	bool is_ours;

	bnd_hub_lock(hub);
	hub->is_polled = true;
	is_ours = !hub->has_event_loop || pthread_equal(hub->event_loop, pthread_self());
	bnd_hub_unlock(hub);
	return is_ours ? hub->epoll : -1;
}

bnd_status bnd_loop_dispatch(bnd_context *context)
{
	struct bnd_hub *hub = bnd_as_hub(context);
	const struct bnd_frame frame = { .outer = bnd_frames, .hub = hub };

	bnd_frames = &frame;
	bnd_hub_lock(hub);
	bnd_receive_events(hub);
	for (int i = 0; i < JOBS_PER_LOOK && bnd_hub_has_work(hub); i++)
		do_job(hub);
	bnd_hub_unlock(hub);
	bnd_frames = frame.outer;
	return BND_OK;
}
