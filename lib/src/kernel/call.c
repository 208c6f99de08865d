// SPDX-License-Identifier: MIT
#include "base/error.h"
#include "kernel/buffer.h"
#include "kernel/call.h"
#include "kernel/export.h"
#include "kernel/failure.h"
#include "kernel/notice.h"
#include "object/caller.h"
#include "object/marshal.h"
#include "object/pool.h"

static void serve(struct bnd_thread *thread, const struct bnd_return *event);

static bnd_status accept_reply(struct bnd_thread *thread,
			       const struct binder_transaction_data *data, bnd_parcel **reply)
{
	bnd_status status;

	*reply = bnd_buffer_receive(thread, data, false);
	if (!(data->flags & TF_STATUS_CODE))
		return bnd_parcel_status(*reply);

	if (bnd_read_int32(*reply, &status))
		status = BND_UNKNOWN_ERROR;
	if (!status)
		return BND_OK;
	bnd_parcel_free(*reply);
	*reply = NULL;
	return bnd_fail_plainly(status);
}

/* With no @reply, waits only until the driver has taken the transaction. */
static bnd_status await(struct bnd_thread *thread, const struct binder_transaction_data *sent,
			bnd_parcel **reply, bool *is_dead)
{
	bool was_completed = false;
	struct bnd_return event;

	for (;;) {
		while (!bnd_thread_take(thread, &event)) {
			bnd_status status = bnd_thread_talk(thread, true);

			if (status)
				return status;
		}
		switch (event.code) {
		case BR_TRANSACTION_COMPLETE:
		case BR_TRANSACTION_PENDING_FROZEN:
			if (!reply)
				return BND_OK;
			was_completed = true;
			break;
		case BR_REPLY:
			if (reply)
				return accept_reply(thread, &event.transaction, reply);
			break;
		case BR_DEAD_REPLY:
			*is_dead = true;
			/* fall through */
		case BR_FAILED_REPLY:
		case BR_FROZEN_REPLY:
			return bnd_explain_failure(thread->context, event.code, sent,
						   was_completed);
		default:
			serve(thread, &event);
		}
	}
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

bnd_status bnd_call_handle(bnd_context *context, uint32_t handle, const struct bnd_request *request,
			   bnd_parcel **reply, bool *is_dead)
{
	struct binder_transaction_data sent =
		describe(request->data, request->flags | TF_ACCEPT_FDS);
	struct bnd_thread *thread;
	bnd_status status =
		bnd_parcel_check_for(request->data, context) ?: bnd_thread_enter(context, &thread);
	size_t earlier_unrefs;

	if (status)
		return status;
	/* A handler that makes this call may hold a lock that an unrelated destructor takes. */
	earlier_unrefs = thread->deferred.count;
	sent.target.handle = handle;
	sent.code = request->code;
	bnd_thread_queue(thread, BC_TRANSACTION, &sent);
	status = await(thread, &sent, request->flags & TF_ONE_WAY ? NULL : reply, is_dead);

	if (thread->output_is_urgent)
		bnd_thread_talk(thread, false);
	if (thread->deferred.count)
		bnd_deferred_run(&thread->deferred, earlier_unrefs);
	bnd_thread_leave(thread);
	return status;
}

bnd_status bnd_call_proxy(struct bnd_proxy *proxy, const struct bnd_request *request,
			  bnd_parcel **reply)
{
	bool is_dead = false;
	bnd_status status = bnd_call_handle(proxy->context, bnd_as_handle(proxy)->number, request,
					    reply, &is_dead);

	if (is_dead)
		proxy->is_dead = true;
	return status;
}

/* If the reply fails, it is the caller that the driver tells. */
static void send_reply(struct bnd_thread *thread, bnd_status result, const bnd_parcel *reply,
		       uint32_t flags)
{
	struct binder_transaction_data request = {
		.flags = TF_STATUS_CODE,
		.data_size = sizeof(result),
		.data.ptr.buffer = (uintptr_t)&result,
	};
	bool is_dead;

	result = result ?: bnd_parcel_check_for(reply, thread->context);
	if (!result)
		request = describe(reply, flags & TF_CLEAR_BUF);
	bnd_thread_queue(thread, BC_REPLY, &request);
	await(thread, &request, NULL, &is_dead);
}

/*
 * The driver keeps the target alive for as long as the request's buffer is not freed. Our own
 * reference shows C's memory model, and so ThreadSanitizer, the order that the driver enforces.
 */
static void serve_call(struct bnd_thread *thread, const struct bnd_return *event)
{
	const struct binder_transaction_data *call = &event->transaction;
	bnd_binder *target = bnd_binder_ref(bnd_pointer(call->cookie));
	bnd_parcel *reply = bnd_parcel_in_format(thread->context->format);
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

	thread->serving++;
	data = bnd_buffer_receive(thread, call, true);
	outer_caller = bnd_caller_swap(&caller);
	status = bnd_parcel_status(data) ?:
					   bnd_local_serve(target, call->code, data, reply,
							   call->flags & (TF_ONE_WAY | TF_CLEAR_BUF));
	bnd_caller_swap(outer_caller);
	bnd_binder_unref(target);

	/* Before the reply, so that the caller's next request has the space. */
	bnd_parcel_free(data);
	if (!(call->flags & TF_ONE_WAY))
		send_reply(thread, status, reply, call->flags);
	if (reply && reply->object_count)
		bnd_parcel_defer_unrefs(reply, &thread->deferred);
	bnd_parcel_free(reply);
	thread->serving--;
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
	case BR_SPAWN_LOOPER:
		bnd_pool_grow(context);
		break;
	default: /* The end of a watch needs nothing: its cookie is not a pointer. */
		break;
	}
}

void bnd_serve_input(struct bnd_thread *thread)
{
	struct bnd_return event;

	do {
		while (bnd_thread_take(thread, &event))
			serve(thread, &event);
		if (thread->deferred.count)
			bnd_deferred_run(&thread->deferred, 0);
	} while (thread->input_position < thread->input_size);
}
