// SPDX-License-Identifier: MIT
#include <sys/ioctl.h>
#include <uapi/bindery.h>

#include "call.h"
#include "context.h"
#include "error.h"
#include "parcel.h"

#define REASON_TEXT(number, name, text) [number] = #name ": " text,
static const char *const reasons[] = { BINDERY_REASONS(REASON_TEXT) };

/* Another driver gives only an errno, and has shown a failed reply by completing the call first. */
static struct bindery_failure guess_failure(const bnd_context *context, uint32_t code,
					    const struct binder_transaction_data *sent,
					    bool was_completed)
{
	struct bindery_failure failure = { .flags = was_completed ? BINDERY_FAILURE_IN_REPLY : 0 };
	struct binder_extended_error error = { 0 };

	ioctl(context->fd, BINDER_GET_EXTENDED_ERROR, &error);
	failure.param = error.param;
	if (code == BR_DEAD_REPLY)
		failure.reason = sent->target.handle || was_completed ?
					 BINDERY_REASON_PEER_DEAD :
					 BINDERY_REASON_NO_CONTEXT_MANAGER;
	else if (code == BR_FROZEN_REPLY)
		failure.reason = BINDERY_REASON_PEER_FROZEN;
	else if (error.param == -ENOSPC)
		failure.reason = BINDERY_REASON_BUFFER_FULL;
	else if (error.param == -EPERM && sent->offsets_size)
		failure.reason = BINDERY_REASON_FDS_NOT_ACCEPTED;
	return failure;
}

static enum bnd_cause cause_of(const struct bindery_failure *failure)
{
	switch (failure->reason) {
	case BINDERY_REASON_PEER_DEAD:
	case BINDERY_REASON_PEER_THREAD_EXITED:
	case BINDERY_REASON_PEER_NOT_MAPPED:
		return BND_CAUSE_PEER_DEAD;
	case BINDERY_REASON_PEER_FROZEN:
		return BND_CAUSE_PEER_FROZEN;
	case BINDERY_REASON_TOO_LARGE:
	case BINDERY_REASON_BUFFER_FULL:
	case BINDERY_REASON_ONEWAY_FULL:
		return failure->flags & BINDERY_FAILURE_IN_REPLY ? BND_CAUSE_REPLY_TOO_LARGE :
								   BND_CAUSE_REQUEST_TOO_LARGE;
	case BINDERY_REASON_FDS_NOT_ACCEPTED:
		return BND_CAUSE_FDS_NOT_ACCEPTED;
	default:
		return BND_CAUSE_OTHER;
	}
}

static bnd_status explain(const bnd_context *context, uint32_t code,
			  const struct binder_transaction_data *sent, bool was_completed)
{
	struct bindery_failure failure = { 0 };
	const char *reason;

	if (ioctl(context->fd, BINDERY_GET_FAILURE, &failure))
		failure = guess_failure(context, code, sent, was_completed);
	if (failure.reason && failure.reason < sizeof(reasons) / sizeof(reasons[0]))
		reason = reasons[failure.reason];
	else
		reason = failure.param ? bnd_status_name(failure.param) :
					 "the driver gave no reason";
	if (failure.reason == BINDERY_REASON_NO_CONTEXT_MANAGER)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_NO_SERVICE_MANAGER,
				BND_NO_MANAGER_FORMAT, context->device);
	return bnd_fail(code == BR_DEAD_REPLY ? BND_DEAD_OBJECT : BND_FAILED_TRANSACTION,
			cause_of(&failure), "the %s failed on %s: %s",
			failure.flags & BINDERY_FAILURE_IN_REPLY ? "reply" : "request",
			context->device, reason);
}

static bnd_status accept_reply(struct bnd_thread *thread,
			       const struct binder_transaction_data *data, bnd_parcel **reply)
{
	bnd_status status;

	*reply = bnd_parcel_receive(thread, data, false);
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
			return explain(thread->context, event.code, sent, was_completed);
		default:
			bnd_serve(thread, &event);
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

/* Sets @is_dead on the driver's word alone: a live service may return DEAD_OBJECT too. */
bnd_status bnd_call(bnd_context *context, uint32_t handle, uint32_t code, const bnd_parcel *data,
		    bnd_parcel **reply, uint32_t flags, bool *is_dead)
{
	struct binder_transaction_data request = describe(data, flags | TF_ACCEPT_FDS);
	struct bnd_thread *thread;
	bnd_status status =
		bnd_parcel_check_for(data, context) ?: bnd_thread_enter(context, &thread);
	size_t earlier_unrefs;

	if (status)
		return status;
	/* A handler that makes this call may hold a lock that an unrelated destructor takes. */
	earlier_unrefs = thread->deferred_count;
	request.target.handle = handle;
	request.code = code;
	bnd_thread_queue(thread, BC_TRANSACTION, &request);
	status = await(thread, &request, flags & TF_ONE_WAY ? NULL : reply, is_dead);

	if (thread->output_is_urgent)
		bnd_thread_talk(thread, false);
	if (thread->deferred_count)
		bnd_thread_run_deferred(thread, earlier_unrefs);
	bnd_thread_leave(thread);
	return status;
}

/* If the reply fails, it is the caller that the driver tells. */
void bnd_send_reply(struct bnd_thread *thread, bnd_status result, const bnd_parcel *reply,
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
