// SPDX-License-Identifier: MIT
#include "base/cancel.h"
#include "base/error.h"
#include "base/log.h"
#include "object/caller.h"
#include "object/incoming.h"
#include "rpc/listener.h"
#include "rpc/oneway.h"
#include "rpc/send.h"
#include "rpc/serve.h"

struct served {
	struct bnd_incoming incoming;
	struct bnd_frame frame;
	struct bnd_connection *connection;
	struct bnd_node *target;
	struct kept *kept;
	bool is_refused; /* without running the handler */
};

/* A deferred reply. It goes when it has been given and the handler has returned. */
struct kept {
	bnd_reply reply;
	struct bnd_connection *connection;
	unsigned int depth;
	unsigned int steps_left;
	bnd_status status;
};

static bnd_status advance_kept(struct kept *kept)
{
	struct bnd_hub *hub = kept->connection->hub;
	bnd_status status = BND_OK;
	bool is_due;

	if (hub->context.endpoint.state == BND_ENDPOINT_FORKED)
		return bnd_context_check(&hub->context);
	bnd_hub_lock(hub);
	is_due = !--kept->steps_left;
	if (is_due) {
		status = bnd_send_reply(kept->connection, kept->depth, kept->status,
					kept->reply.parcel);
		bnd_connection_unref(kept->connection);
	}
	bnd_hub_unlock(hub);
	if (is_due) {
		bnd_parcel_free(kept->reply.parcel);
		free(kept);
		bnd_context_unref(&hub->context);
	}
	return status;
}

static bnd_status send_kept(bnd_reply *reply, bnd_status status)
{
	struct kept *kept = (struct kept *)reply;

	kept->status = status;
	return advance_kept(kept);
}

static bnd_status keep(struct bnd_incoming *incoming, bnd_reply **reply)
{
	struct served *call = (struct served *)incoming;
	struct bnd_connection *connection = call->frame.connection;

	call->kept = malloc(sizeof(*call->kept));
	if (!call->kept)
		return bnd_fail_plainly(BND_NO_MEMORY);
	*call->kept =
		(struct kept){ { send_kept, NULL }, connection, call->frame.depth, 2, BND_OK };
	bnd_context_ref(&connection->hub->context);
	bnd_hub_lock(connection->hub);
	connection->refs++;
	bnd_hub_unlock(connection->hub);
	*reply = &call->kept->reply;
	return BND_OK;
}

static bnd_status check_fds(const struct bnd_message *message)
{
	if (message->lacks_fds)
		return bnd_fail(BND_BAD_VALUE, BND_CAUSE_FDS_NOT_ACCEPTED,
				"the descriptors in the call did not arrive");
	if (message->fds &&
	    bnd_as_local(message->target->local)->type.flags & BND_CLASS_REFUSES_FDS)
		return bnd_fail(BND_FAILED_TRANSACTION, BND_CAUSE_FDS_NOT_ACCEPTED,
				"the object takes no descriptors");
	return BND_OK;
}

/* Called without the lock, and returns with it. */
static void finish(struct served *call, bnd_parcel *data, bnd_status status, bnd_parcel *reply)
{
	struct bnd_connection *connection = call->connection;
	struct bnd_hub *hub = connection->hub;
	const bool is_answered = call->frame.connection && !call->kept;
	bnd_status failure = BND_OK;

	/* Before the reply, so that the caller hears first of the objects that were not kept. */
	bnd_parcel_free(data);
	bnd_frames = call->frame.outer;
	bnd_hub_lock(hub);
	if (call->frame.connection)
		call->target->received++;
	else
		bnd_oneway_advance(call->target);
	bnd_node_drop_hold(call->target);
	if (is_answered && call->is_refused)
		bnd_send_refusal(connection, call->frame.depth, status);
	else if (is_answered)
		failure = bnd_send_reply(connection, call->frame.depth, status, reply);
	if (!call->kept)
		bnd_nodes_settle(connection->session, connection);
	bnd_connection_unref(connection);

	if (!call->kept && !failure && !(reply && reply->object_count)) {
		bnd_parcel_free(reply);
		return;
	}
	bnd_hub_unlock(hub);
	if (failure && bnd_context_is_open(&hub->context))
		bnd_log(failure, "the reply to call %u cannot be sent", call->incoming.code);
	if (call->kept)
		advance_kept(call->kept);
	bnd_parcel_free(reply);
	bnd_hub_lock(hub);
}

static void abandon(struct bnd_incoming *incoming)
{
	struct served *call = (struct served *)incoming;

	bnd_caller_swap(NULL);
	finish(call, incoming->data, BND_FAILED_TRANSACTION, NULL);
	bnd_hub_unlock(call->frame.hub);
	bnd_frames = NULL;
}

/* A nested handler has one of the thread's own calls beneath it, which cannot be dropped. */
static bnd_status run_uncancelled(struct served *call, bnd_parcel *data, bnd_parcel *reply)
{
	BND_NO_CANCEL;

	return bnd_incoming_serve(&call->incoming, data, reply);
}

static bnd_status run_handler(struct served *call, bool is_nested, bnd_parcel *data,
			      bnd_parcel *reply)
{
	const struct bnd_connection *connection = call->connection;
	const uint32_t wishes = bnd_as_local(call->incoming.target)->type.flags;
	const struct bnd_caller caller = {
		.pid = !call->frame.connection && connection->pid > 0 ? 0 : connection->pid,
		.uid = connection->uid,
		.label = wishes & BND_CLASS_WANTS_LABEL ? connection->session->label : NULL,
	};
	const struct bnd_caller *outer_caller = bnd_caller_swap(&caller);
	const bnd_status status = is_nested ? run_uncancelled(call, data, reply) :
					      bnd_incoming_serve(&call->incoming, data, reply);

	bnd_caller_swap(outer_caller);
	return status;
}

/* The root is the hub's to keep, so freeing this reply runs no destructor. */
static void answer_question(struct bnd_message *message)
{
	struct bnd_connection *connection = message->connection;
	BND_AUTO_PARCEL *reply = bnd_parcel_in_format(message->parcel->format);

	bnd_send_reply(connection, message->depth,
		       bnd_listener_describe(connection->session, message->call.code, reply),
		       reply);
	bnd_message_drop(message);
}

static void serve_object(struct bnd_message *message)
{
	struct bnd_connection *connection = message->connection;
	const uint32_t flags = message->call.flags & (BND_FLAG_ONEWAY | BND_FLAG_CLEAR_BUF);
	const bool is_oneway = flags & BND_FLAG_ONEWAY,
		   is_nested = !is_oneway && connection->waiter;
	bnd_status status = check_fds(message);
	struct served call = {
		.incoming = { .target = message->target->local,
			      .code = message->call.code,
			      .flags = flags,
			      .keep = keep,
			      .abandon = abandon },
		.frame = { bnd_frames, connection->hub, is_oneway ? NULL : connection,
			   message->depth },
		.connection = connection,
		.target = message->target,
		.is_refused = status,
	};
	bnd_parcel *data = bnd_message_take(message), *reply = bnd_parcel_in_format(data->format);

	message->target = NULL;
	connection->refs++;
	bnd_hub_unlock(connection->hub);
	bnd_frames = &call.frame;
	if (!status)
		status = run_handler(&call, is_nested, data, reply);
	else if (is_oneway)
		bnd_log(status, "oneway call %u was refused", call.incoming.code);
	finish(&call, data, status, reply);
}

void bnd_serve_call(struct bnd_message *message)
{
	if (message->target)
		serve_object(message);
	else
		answer_question(message);
}
