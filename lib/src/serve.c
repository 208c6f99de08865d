// SPDX-License-Identifier: MIT
#include <unistd.h>

#include "binder.h"
#include "call.h"
#include "context.h"
#include "error.h"
#include "export.h"
#include "link.h"
#include "parcel.h"

static BND_THREAD_LOCAL const struct bnd_return *current_call;

pid_t bnd_calling_pid(void)
{
	return current_call ? current_call->transaction.sender_pid : getpid();
}

uid_t bnd_calling_uid(void)
{
	return current_call ? current_call->transaction.sender_euid : geteuid();
}

const char *bnd_calling_label(void)
{
	if (!current_call || current_call->code != BR_TRANSACTION_SEC_CTX)
		return NULL;
	return bnd_pointer(current_call->labelled.secctx);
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
	const struct bnd_return *outer_call = current_call;
	bnd_parcel *data;
	bnd_status status;

	thread->serving++;
	data = bnd_parcel_receive(thread, call, true);
	current_call = event;
	status = bnd_parcel_status(data) ?:
					   bnd_local_serve(target, call->code, data, reply,
							   call->flags & (TF_ONE_WAY | TF_CLEAR_BUF));
	current_call = outer_call;
	bnd_binder_unref(target);

	/* Before the reply, so that the caller's next request has the space. */
	bnd_parcel_free(data);
	if (!(call->flags & TF_ONE_WAY))
		bnd_send_reply(thread, status, reply, call->flags);
	if (reply && reply->object_count)
		bnd_parcel_defer_unrefs(reply, thread);
	bnd_parcel_free(reply);
	thread->serving--;
}

void bnd_serve(struct bnd_thread *thread, const struct bnd_return *event)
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
			bnd_thread_defer_unref(thread, bnd_pointer(event->object.cookie),
					       event->code == BR_RELEASE);
		break;
	case BR_DEAD_BINDER:
		bnd_links_notice(thread, event->cookie, BND_DIED);
		break;
	case BR_FROZEN_BINDER:
		bnd_links_notice(thread, event->frozen.cookie,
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
			bnd_serve(thread, &event);
		if (thread->deferred_count)
			bnd_thread_run_deferred(thread, 0);
	} while (thread->input_position < thread->input_size);
}
