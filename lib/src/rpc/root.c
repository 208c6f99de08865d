// SPDX-License-Identifier: MIT
#include <unistd.h>

#include "base/deadline.h"
#include "base/error.h"
#include "rpc/call.h"
#include "rpc/dial.h"
#include "rpc/end.h"
#include "rpc/errand.h"
#include "rpc/receive.h"
#include "rpc/root.h"
#include "rpc/send.h"

static bnd_status explain_connect_failure(const struct bnd_address *address, int error)
{
	switch (error) {
	case ETIMEDOUT:
		if (bnd_thread_deadline && !bnd_time_left(bnd_thread_deadline))
			return bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_NOT_DELIVERED);
		/* fall through */
	case ENOENT:
	case ECONNREFUSED:
	case ECONNRESET:
	case EHOSTUNREACH:
	case ENETUNREACH:
	case ENOTCONN:
	case EPIPE:
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_NO_SERVICE_MANAGER,
				"nothing listens on %s: %s", address->name, strerror(error));
	case EACCES:
	case EPERM:
		return bnd_fail(BND_PERMISSION_DENIED, BND_CAUSE_DEVICE_FORBIDDEN,
				"this user may not connect to %s", address->name);
	default:
		return bnd_fail(BND_NO_INIT, BND_CAUSE_NO_DEVICE, "cannot connect to %s: %s",
				address->name, bnd_address_explain(error));
	}
}

/* Android's servers have a thread for each connection. Ours add how many more they will take. */
static bnd_status read_threads(struct bnd_session *session, bnd_parcel *reply, void *most)
{
	const bnd_status status = bnd_read_int32(reply, most);

	session->server_is_ours = !status && reply->position < reply->size;
	return session->server_is_ours ? bnd_read_int32(reply, most) : status;
}

static bnd_status read_id(struct bnd_session *session, bnd_parcel *reply, void *id)
{
	const void *bytes;
	ssize_t size;

	if (bnd_read_bytes(reply, &bytes, &size) || size != WIRE_ID_SIZE)
		return bnd_fail(BND_BAD_VALUE, 0, "the server on %s gave no session id",
				session->hub->address.name);
	memcpy(id, bytes, WIRE_ID_SIZE);
	return BND_OK;
}

static bnd_status read_root(struct bnd_session *session, bnd_parcel *reply, void *result)
{
	bnd_binder **root = result;
	const bnd_status status = bnd_read_nullable_binder(reply, root);

	if (status || *root)
		return status;
	return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_NO_SERVICE_MANAGER,
			"the server on %s has no root object", session->hub->address.name);
}

/* The first question went with the hello. */
static bnd_status ask(struct bnd_connection *connection, uint32_t question,
		      bnd_status (*read)(struct bnd_session *, bnd_parcel *, void *), void *result)
{
	bnd_parcel *taken, *reply = NULL;
	bnd_status status;

	if (question != WIRE_GET_THREADS) {
		bnd_connection_set_idle(connection, false);
		bnd_send_call(connection, NULL, &(struct bnd_request){ .code = question });
		connection->depth = 1;
	}
	status = bnd_call_await(connection, bnd_thread_deadline, &taken);
	if (status)
		return status;
	bnd_hub_unlock(connection->hub);
	status = bnd_reply_open(taken, &reply) ?: read(connection->session, reply, result);
	bnd_parcel_free(reply);
	bnd_hub_lock(connection->hub);
	return status;
}

/* Now, since the server may call an object of ours before this process starts to serve. */
static bnd_status open_way_back(struct bnd_session *session)
{
	struct bnd_connection *connection = bnd_dial(session, false);
	struct bnd_patience patience = { bnd_thread_deadline, 0 };
	bool has_time = true;

	if (!connection)
		return BND_OK;
	connection->refs++;
	while (has_time && connection->is_on_trial && !connection->is_closed)
		has_time = bnd_call_nap(connection, &patience);
	bnd_connection_unref(connection);
	return has_time ? BND_OK : BND_TIMED_OUT;
}

static bnd_status shake_hands(struct bnd_session *session, int fd, bnd_binder **root)
{
	struct bnd_connection *first = bnd_dial_first(session, fd);
	bnd_status status;
	int32_t most = 0;

	if (!first)
		return bnd_fail_plainly(BND_NO_MEMORY);
	first->refs++;
	status = ask(first, WIRE_GET_THREADS, read_threads, &most);
	if (!status) {
		session->max_outgoing = most > 0 ? most : 1;
		status = ask(first, WIRE_GET_ID, read_id, session->id);
	}
	status = status ?: open_way_back(session);
	status = status ?: ask(first, WIRE_GET_ROOT, read_root, root);
	bnd_connection_unref(first);
	if (status == BND_TIMED_OUT)
		return bnd_fail_abandoned(status, BND_CAUSE_NOT_DELIVERED);
	return status;
}

static bnd_status open_session(struct bnd_hub *hub, bool *wants_fds, bnd_binder **root)
{
	struct bnd_address address = hub->address;
	struct bnd_session *session;
	bnd_status status;
	int fd;

	/* Only a name can take long, and it needs nothing that closing the context takes away. */
	if (address.fd < 0) {
		bnd_hub_sleep(hub);
		fd = bnd_address_connect(&address, bnd_thread_deadline);
		bnd_hub_wake(hub);
	} else {
		fd = bnd_address_connect(&hub->address, 0);
	}
	if (fd < 0)
		return explain_connect_failure(&address, -fd);
	session = bnd_context_is_open(&hub->context) ? bnd_session_new(hub) : NULL;
	if (!session) {
		close(fd);
		return bnd_context_check(&hub->context) ?: bnd_fail_plainly(BND_NO_MEMORY);
	}
	session->wants_fds = *wants_fds;
	status = shake_hands(session, fd, root);
	if (status == BND_DEAD_OBJECT && session->end && !session->is_answered)
		status = bnd_fail(status, BND_CAUSE_PEER_DEAD,
				  "%s may be full, or be no binder server: %s", address.name,
				  session->end);
	/* Android's servers answer and then hang up to say that they take no descriptors. */
	if (session->end && session->is_answered && !session->max_outgoing && session->wants_fds)
		*wants_fds = false;
	if (status)
		bnd_session_end(session, "it could not be opened");
	bnd_session_unref(session);
	return status;
}

static bnd_status reconnect(struct bnd_hub *hub, bnd_binder **replaced)
{
	bnd_binder *root = NULL;
	bool wants_fds = true;
	bnd_status status;

	hub->is_connecting = true;
	status = open_session(hub, &wants_fds, &root);
	if (status && !wants_fds && !hub->address.is_connected)
		status = open_session(hub, &wants_fds, &root);
	hub->is_connecting = false;
	pthread_cond_broadcast(&hub->changed);

	status = status ?: bnd_context_check(&hub->context);
	*replaced = status ? root : hub->root;
	if (status)
		return status;
	hub->root = root;
	hub->context.root_epoch++;
	return BND_OK;
}

static bnd_status refresh(struct bnd_hub *hub, bnd_binder **replaced)
{
	while (hub->is_connecting)
		if (!bnd_cond_wait_until(&hub->changed, &hub->context.lock, bnd_thread_deadline))
			return bnd_fail_abandoned(BND_TIMED_OUT, BND_CAUSE_NOT_DELIVERED);
	bnd_receive_events(hub);
	if (bnd_remote_binder(hub->root) && !bnd_node_of(bnd_as_proxy(hub->root))->session->end)
		return BND_OK;
	return reconnect(hub, replaced);
}

bnd_status bnd_root_get(bnd_context *context, bnd_binder **object)
{
	struct bnd_hub *hub = bnd_as_hub(context);
	BND_AUTO_BINDER *replaced = NULL;
	bnd_status status;

	bnd_hub_lock(hub);
	status = hub->address.is_listener ? BND_OK : refresh(hub, &replaced);
	*object = status ? NULL : bnd_binder_ref(hub->root);
	bnd_hub_unlock(hub);
	return status;
}

bnd_status bnd_root_set(bnd_context *context, bnd_binder *local)
{
	struct bnd_hub *hub = bnd_as_hub(context);
	BND_AUTO_BINDER *replaced = NULL;
	bnd_status status = BND_OK;

	bnd_hub_lock(hub);
	if (!hub->address.is_listener) {
		status = bnd_fail(BND_INVALID_OPERATION, 0,
				  "only a listener has a root to set: open listen:%s",
				  hub->address.name);
	} else if (hub->root_is_chosen) {
		status = bnd_fail(BND_ALREADY_EXISTS, 0, "%s already has a root object of its own",
				  hub->address.name);
	} else {
		/* The first is the built-in manager, which a program may replace. */
		replaced = hub->root;
		hub->root_is_chosen = replaced;
		hub->root = bnd_binder_ref(local);
	}
	bnd_hub_unlock(hub);
	return status;
}
