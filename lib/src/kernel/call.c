// SPDX-License-Identifier: MIT
#include "base/deadline.h"
#include "base/error.h"
#include "base/log.h"
#include "kernel/buffer.h"
#include "kernel/call.h"
#include "kernel/detached.h"
#include "kernel/export.h"
#include "kernel/failure.h"
#include "kernel/notice.h"
#include "object/caller.h"
#include "object/marshal.h"
#include "object/pool.h"

/* An idle thread keeps its last one. */
#define MAX_QUIET_REPLY 16384

struct incoming {
	struct bnd_incoming call;
	struct bnd_thread *thread;
	struct bnd_kept *kept;
};

static void serve(struct bnd_thread *thread, const struct bnd_return *event);

static BND_ALWAYS_INLINE bool step(struct bnd_thread *thread, struct bnd_outgoing *call,
				   const struct bnd_return *event, bnd_status *status)
{
	switch (event->code) {
	case BR_TRANSACTION_COMPLETE:
	case BR_TRANSACTION_PENDING_FROZEN:
		call->was_completed = true;
		return !call->reply;
	case BR_REPLY:
		if (call->reply)
			*status =
				bnd_buffer_receive_reply(thread, &event->transaction, call->reply);
		return call->reply;
	case BR_DEAD_REPLY:
		call->is_dead = true;
		/* fall through */
	case BR_FAILED_REPLY:
	case BR_FROZEN_REPLY:
		*status = bnd_explain_failure(thread->context, event->code, &call->sent,
					      call->was_completed);
		return true;
	default:
		serve(thread, event);
		return false;
	}
}

bool bnd_outgoing_step(struct bnd_thread *thread, struct bnd_outgoing *call,
		       const struct bnd_return *event, bnd_status *status)
{
	return step(thread, call, event, status);
}

static bnd_status await(struct bnd_thread *thread, struct bnd_outgoing *call)
{
	bnd_status status = BND_OK;
	struct bnd_return event;

	while (!status) {
		if (!bnd_thread_take(thread, &event))
			status = bnd_thread_talk(thread, true);
		else if (step(thread, call, &event, &status))
			break;
	}
	return status;
}

static struct binder_transaction_data describe(const bnd_parcel *parcel, uint32_t flags)
{
	return (struct binder_transaction_data){
		.flags = flags,
		.data_size = parcel->size,
		.offsets_size = parcel->object_count * sizeof(binder_size_t),
		.data.ptr = { (uintptr_t)parcel->data, (uintptr_t)parcel->offsets },
	};
}

void bnd_outgoing_queue(struct bnd_thread *thread, struct bnd_outgoing *call, uint32_t handle,
			const struct bnd_request *request)
{
	call->sent = describe(request->data, request->flags | TF_ACCEPT_FDS);
	call->sent.target.handle = handle;
	call->sent.code = request->code;
	bnd_thread_queue(thread, BC_TRANSACTION, &call->sent);
}

static void queue_extensions(struct bnd_thread *thread, const struct bnd_request *request)
{
	if (request->id)
		bnd_thread_queue(thread, BC_BINDERY_DETACH, &request->id);
	if (request->deadline)
		bnd_thread_queue(thread, BC_BINDERY_TIMEOUT,
				 &(uint64_t){ bnd_time_left(request->deadline) ?: 1 });
}

bnd_status bnd_call_handle(bnd_context *context, uint32_t handle, const struct bnd_request *request,
			   bnd_parcel **reply, bool *is_dead)
{
	struct bnd_outgoing call = { .reply = request->flags & TF_ONE_WAY ? NULL : reply };
	struct bnd_thread *thread;
	bnd_status status =
		bnd_parcel_check_for(request->data, context) ?: bnd_thread_enter(context, &thread);
	size_t earlier_unrefs;

	if (status)
		return status;
	/* A handler that makes this call may hold a lock that an unrelated destructor takes. */
	earlier_unrefs = thread->deferred.count;
	queue_extensions(thread, request);
	bnd_outgoing_queue(thread, &call, handle, request);
	status = await(thread, &call);
	*is_dead = call.is_dead;

	if (thread->output_is_urgent)
		bnd_thread_talk(thread, false);
	if (thread->deferred.count)
		bnd_deferred_run(&thread->deferred, earlier_unrefs);
	bnd_thread_leave(thread);
	return status;
}

/* If the reply fails, it is the caller that the driver tells. */
static bnd_status send_reply(struct bnd_thread *thread, bnd_status result, const bnd_parcel *reply,
			     uint32_t flags)
{
	struct bnd_outgoing answer = { 0 };

	result = result ?: bnd_parcel_check_for(reply, thread->context);
	if (result) {
		answer.sent.flags = TF_STATUS_CODE;
		answer.sent.data_size = sizeof(result);
		answer.sent.data.ptr.buffer = (uintptr_t)&result;
	} else {
		answer.sent = describe(reply, flags & TF_CLEAR_BUF);
	}
	bnd_thread_queue(thread, BC_REPLY, &answer.sent);
	return await(thread, &answer);
}

static BND_COLD bnd_status resume(struct bnd_kept *kept)
{
	const uint64_t cookie = (uintptr_t)kept;
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_enter(kept->context, &thread);

	if (status)
		return status;
	bnd_thread_queue(thread, BC_BINDERY_RESUME, &cookie);
	status = send_reply(thread, kept->status, kept->reply.parcel, kept->flags);
	if (thread->output_is_urgent)
		bnd_thread_talk(thread, false);
	bnd_thread_leave(thread);
	return status;
}

static BND_COLD bnd_status send_kept(bnd_reply *reply, bnd_status result)
{
	struct bnd_kept *kept = (struct bnd_kept *)reply;
	/* An answer may let another thread free @kept, and then close its context. */
	bnd_context *context = bnd_context_ref(kept->context);
	bnd_status status = bnd_context_check(context);
	enum bnd_kept_state state;

	if (!status && !result)
		status = bnd_parcel_check_for(reply->parcel, context);
	state = bnd_kept_answer(kept, result ?: status);
	if (state == BND_KEPT_ASIDE)
		status = resume(kept) ?: status;
	else if (state == BND_KEPT_LOST && !status)
		status = bnd_fail(BND_INVALID_OPERATION, 0,
				  "the call could not be kept once the pool had stopped");
	if (state != BND_KEPT_HELD)
		bnd_kept_free(kept);
	bnd_context_unref(context);
	return status;
}

static BND_COLD bnd_status keep(struct bnd_incoming *call, bnd_reply **reply)
{
	struct incoming *incoming = (struct incoming *)call;
	struct bnd_kept *kept = incoming->kept; /* a relayed call has one already */
	bnd_status status;

	if (!kept) {
		status = bnd_kept_new(incoming->thread->context, call->flags, &kept);
		if (status)
			return status;
		status = bnd_kept_find_relief(kept, incoming->thread);
		if (status) {
			bnd_kept_free(kept);
			return status;
		}
	}
	kept->reply.send = send_kept;
	incoming->kept = kept;
	*reply = &kept->reply;
	return BND_OK;
}

static BND_COLD void settle(struct bnd_thread *thread, struct bnd_kept *kept)
{
	enum bnd_kept_state state;

	/* It may be long before this thread is next in a seat. */
	if (kept->has_relief)
		bnd_deferred_run(&thread->deferred, 0);
	state = bnd_kept_settle(kept, thread);
	if (state == BND_KEPT_LOST)
		send_reply(thread, BND_FAILED_TRANSACTION, NULL, 0);
	if (state == BND_KEPT_ANSWERED) {
		send_reply(thread, kept->status, kept->reply.parcel, kept->flags);
		bnd_kept_retire(kept, thread);
	}
	if (thread->is_unseated) {
		bnd_thread_talk(thread, false);
		bnd_kept_await_seat(thread);
	}
}

/*
 * The driver keeps the target alive for as long as the request's buffer is not freed. Our own
 * reference shows C's memory model, and so ThreadSanitizer, the order that the driver enforces.
 */
static BND_ALWAYS_INLINE bnd_status run_handler(struct incoming *incoming,
						const struct bnd_return *event, bnd_parcel *reply)
{
	const struct binder_transaction_data *call = &event->transaction;
	const struct bnd_caller caller = {
		.pid = call->sender_pid,
		.uid = call->sender_euid,
		.label = event->code == BR_TRANSACTION_SEC_CTX ?
				 bnd_pointer(event->labelled.secctx) :
				 NULL,
	};
	const struct bnd_caller *outer_caller;
	bnd_parcel *data;
	bnd_status status;

	data = bnd_buffer_receive(incoming->thread, call, true);
	/* Whoever made the target has since changed this count, or the context's, in sending it. */
	(void)atomic_load(&bnd_as_device(incoming->thread->context)->users);
	incoming->call.target = bnd_binder_ref(bnd_pointer(call->cookie));
	incoming->call.code = call->code;
	incoming->call.flags = call->flags & (TF_ONE_WAY | TF_CLEAR_BUF);
	incoming->call.keep = keep;
	outer_caller = bnd_caller_swap(&caller);
	status = bnd_parcel_status(data) ?: bnd_incoming_serve(&incoming->call, data, reply);
	bnd_caller_swap(outer_caller);
	bnd_binder_unref(incoming->call.target);

	/* Before the reply, so that the caller's next request has the space. */
	bnd_parcel_free(data);
	return status;
}

/* If the thread just left, the caller would take the whole process for dead. */
static BND_COLD void abandon_call(struct bnd_incoming *call)
{
	struct incoming *incoming = (struct incoming *)call;

	bnd_caller_swap(NULL);
	bnd_binder_unref(call->target);
	bnd_parcel_free(call->data);
	if (incoming->thread->depth > 1)
		return;
	if (incoming->kept)
		settle(incoming->thread, incoming->kept);
	else if (!(call->flags & BND_FLAG_ONEWAY))
		send_reply(incoming->thread, BND_FAILED_TRANSACTION, NULL, 0);
}

/* Plain data can go with the pool's next read, since nothing need be done once it is sent. */
static bool may_be_quiet(const struct bnd_thread *thread, const bnd_parcel *reply, uint32_t flags)
{
	return thread->is_pooled && bnd_as_device(thread->context)->has_quiet_replies &&
	       thread->serving == 2 && thread->depth == 1 &&
	       thread->input_position == thread->input_size && reply && !reply->object_count &&
	       !reply->is_sensitive && !(flags & TF_CLEAR_BUF) && reply->size <= MAX_QUIET_REPLY &&
	       !reply->format.is_rpc;
}

/* Returns the one before, which has been sent, or this call could not have come. */
static bnd_parcel *queue_quiet_reply(struct bnd_thread *thread, bnd_parcel *reply)
{
	const struct binder_transaction_data sent = describe(reply, 0);
	bnd_parcel *previous = thread->quiet_reply;

	bnd_thread_queue(thread, BC_BINDERY_QUIET_REPLY, &sent);
	thread->quiet_reply = reply;
	thread->output_is_urgent = true;
	return previous;
}

/* Callers die and give up in the ordinary course of things. */
static BND_COLD void log_failed_reply(const bnd_context *context, uint32_t reason)
{
	const struct bindery_failure failure = { .reason = reason,
						 .flags = BINDERY_FAILURE_IN_REPLY };

	if (reason != BINDERY_REASON_PEER_DEAD && reason != BINDERY_REASON_PEER_THREAD_EXITED)
		bnd_log(bnd_explain_record(context, BR_FAILED_REPLY, &failure),
			"a call was not answered");
}

static void serve_call(struct bnd_thread *thread, const struct bnd_return *event)
{
	bnd_parcel *reply = bnd_parcel_in_format(bnd_format_of(thread->context));
	struct incoming incoming = { .thread = thread };
	bnd_status status;

	/* A nested handler has one of the thread's own calls beneath it, which cannot be dropped. */
	if (thread->serving && thread->depth == 1)
		incoming.call.abandon = abandon_call;
	thread->serving++;
	status = run_handler(&incoming, event, reply);
	if (!incoming.kept && !(event->transaction.flags & TF_ONE_WAY)) {
		if (!status && may_be_quiet(thread, reply, event->transaction.flags))
			reply = queue_quiet_reply(thread, reply);
		else
			send_reply(thread, status, reply, event->transaction.flags);
	}
	if (reply && reply->object_count)
		bnd_parcel_defer_unrefs(reply, &thread->deferred);
	bnd_parcel_free(reply);
	if (incoming.kept)
		settle(thread, incoming.kept);
	thread->serving--;
}

BND_COLD bnd_status bnd_relayed_begin(struct bnd_thread *thread, struct bnd_relayed *relayed)
{
	const struct binder_transaction_data *call = &relayed->event->transaction;
	bnd_status status = bnd_kept_new(thread->context, call->flags, &relayed->kept);

	if (status) {
		bnd_parcel_free(bnd_buffer_receive(thread, call, true));
		send_reply(thread, status, NULL, 0);
	}
	return status;
}

/* Any answer lets the carrier go on, so nothing on its stack is used after the first lines. */
BND_COLD void bnd_relayed_serve(struct bnd_relayed *relayed, bnd_status refusal)
{
	struct incoming incoming = { .call.keeps_deadline = relayed->keeps_deadline,
				     .kept = relayed->kept };
	const struct bnd_return event = *relayed->event;
	bnd_parcel *reply = bnd_parcel_in_format(bnd_format_of(incoming.kept->context));
	bnd_status status = bnd_thread_enter(incoming.kept->context, &incoming.thread);

	if (!status) {
		incoming.thread->serving++;
		if (refusal)
			bnd_parcel_free(
				bnd_buffer_receive(incoming.thread, &event.transaction, true));
		status = refusal ?: run_handler(&incoming, &event, reply);
		bnd_thread_talk(incoming.thread, false);
		incoming.thread->serving--;
		bnd_thread_leave(incoming.thread);
	}
	if (incoming.call.is_kept) {
		bnd_parcel_free(reply);
	} else {
		incoming.kept->reply.parcel = reply;
		bnd_kept_answer(incoming.kept, status);
	}
}

BND_COLD void bnd_relayed_end(struct bnd_thread *thread, struct bnd_relayed *relayed)
{
	settle(thread, relayed->kept);
	bnd_deferred_run(&thread->deferred, 0);
}

/* Acts on a return that is not the outcome of this thread's own transaction. */
static void serve(struct bnd_thread *thread, const struct bnd_return *event)
{
	bnd_context *context = thread->context;

	switch (event->code) {
	case BR_TRANSACTION:
	case BR_TRANSACTION_SEC_CTX:
		serve_call(thread, event);
		break;
	case BR_INCREFS:
		bnd_export_gain(context, bnd_pointer(event->object.cookie), false);
		bnd_thread_queue(thread, BC_INCREFS_DONE, &event->object);
		thread->output_is_urgent = true;
		break;
	case BR_ACQUIRE:
		bnd_export_gain(context, bnd_pointer(event->object.cookie), true);
		bnd_thread_queue(thread, BC_ACQUIRE_DONE, &event->object);
		thread->output_is_urgent = true;
		break;
	case BR_RELEASE:
	case BR_DECREFS:
		if (bnd_export_lose(context, bnd_pointer(event->object.cookie),
				    event->code == BR_RELEASE))
			bnd_defer_unref(&thread->deferred, bnd_pointer(event->object.cookie),
					event->code == BR_RELEASE);
		break;
	case BR_DEAD_BINDER:
		bnd_notice_deliver(thread, event->cookie, BND_DIED);
		break;
	case BR_FROZEN_BINDER:
		bnd_notice_deliver(thread, event->frozen.cookie,
				   event->frozen.is_frozen ? BND_FROZEN : BND_THAWED);
		break;
	case BR_BINDERY_DETACHED_REPLY:
		bnd_detached_reply(thread, event->cookie);
		break;
	case BR_BINDERY_DETACHED_FAILURE:
		bnd_detached_failure(context, &event->detached);
		break;
	case BR_BINDERY_REPLY_FAILED:
		log_failed_reply(context, event->reason);
		break;
	case BR_SPAWN_LOOPER:
		bnd_pool_grow(context);
		break;
	default: /* The end of a watch needs nothing: its cookie is not a pointer. */
		break;
	}
}

void bnd_serve_input(struct bnd_thread *thread)
{
	struct bnd_device *device = bnd_as_device(thread->context);
	struct bnd_return event;

	do {
		while (bnd_thread_take(thread, &event)) {
			/* A carrier's ring may come with a call, whose handler may take any time. */
			if (device->context.landed.count && !device->has_extension &&
			    bnd_is_call(&event))
				bnd_flights_complete(&device->context);
			serve(thread, &event);
		}
		if (!device->context.landed.count && !device->relief.has_retired &&
		    !thread->deferred.count)
			return;
		/* No caller may have to wait for these. */
		if (thread->output_is_urgent)
			bnd_thread_talk(thread, false);
		if (device->context.landed.count)
			bnd_flights_complete(&device->context);
		if (device->relief.has_retired)
			bnd_kept_free_retired(&device->context);
		if (thread->deferred.count)
			bnd_deferred_run(&thread->deferred, 0);
	} while (thread->input_position < thread->input_size);
}
