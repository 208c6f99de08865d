// SPDX-License-Identifier: MIT
#include <search.h>

#include "base/error.h"
#include "rpc/limits.h"
#include "rpc/node.h"

BND_THREAD_LOCAL const struct bnd_frame *bnd_frames;

struct bnd_connection *bnd_frames_find(const struct bnd_session *session)
{
	for (const struct bnd_frame *frame = bnd_frames; frame; frame = frame->outer)
		if (frame->connection && frame->connection->session == session &&
		    frame->connection->depth == frame->depth)
			return frame->connection;
	return NULL;
}

/* A node starts with its address, so either can be the key. */
static int compare_addresses(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct wire_address));
}

static int compare_binders(const void *a, const void *b)
{
	const uintptr_t left = (uintptr_t)((const struct bnd_node *)a)->local;
	const uintptr_t right = (uintptr_t)((const struct bnd_node *)b)->local;

	return (left > right) - (left < right);
}

struct bnd_node *bnd_node_find(const struct bnd_session *session, struct wire_address address)
{
	struct bnd_node **slot = tfind(&address, &session->by_address, compare_addresses);

	return slot ? *slot : NULL;
}

static bnd_status create(struct bnd_session *session, struct wire_address address,
			 bnd_binder *local, struct bnd_node **created)
{
	unsigned int *count = local ? &session->local_count : &session->remote_count;
	struct bnd_node *node;

	if (*count == MAX_NODES)
		return bnd_fail(BND_NO_MEMORY, 0, "a session has at most %d objects of each side's",
				MAX_NODES);
	node = calloc(1, sizeof(*node));
	if (!node)
		return bnd_fail_plainly(BND_NO_MEMORY);
	node->address = address;
	node->local = local;
	if (!tsearch(node, &session->by_address, compare_addresses) ||
	    (local && !tsearch(node, &session->by_binder, compare_binders))) {
		tdelete(node, &session->by_address, compare_addresses);
		free(node);
		return bnd_fail_plainly(BND_NO_MEMORY);
	}
	bnd_binder_ref(local);
	node->session = session;
	bnd_list_prepend(&session->nodes, node, link);
	session->refs++;
	++*count;
	*created = node;
	return BND_OK;
}

static void destroy(struct bnd_node *node)
{
	struct bnd_session *session = node->session;

	tdelete(node, &session->by_address, compare_addresses);
	bnd_list_remove(&session->nodes, node, link);
	if (node->local) {
		tdelete(node, &session->by_binder, compare_binders);
		session->local_count--;
		bnd_list_prepend(&session->hub->released, node, link);
	} else {
		session->remote_count--;
		free(node);
	}
	bnd_session_unref(session);
}

static uint32_t our_side(const struct bnd_session *session)
{
	return session->hub->address.is_listener ? WIRE_OF_SERVER : WIRE_OF_CLIENT;
}

static bnd_status export_local(struct bnd_session *session, bnd_binder *local,
			       struct bnd_node **node)
{
	struct bnd_node **slot =
		tfind(&(struct bnd_node){ .local = local }, &session->by_binder, compare_binders);
	struct wire_address address = { our_side(session), 0 };

	if (slot) {
		*node = *slot;
		return BND_OK;
	}
	bnd_context_exports(&session->hub->context, local);
	do
		address.id = session->next_id++;
	while (bnd_node_find(session, address));
	return create(session, address, local, node);
}

bnd_status bnd_node_export(struct bnd_session *session, bnd_binder *binder, struct bnd_node **node)
{
	const struct bnd_proxy *proxy = bnd_as_proxy(binder);
	bnd_status status = BND_OK;

	if (!binder->is_proxy)
		status = export_local(session, binder, node);
	else if (bnd_transport_of(proxy->context) != bnd_transport_of(&session->hub->context))
		status = bnd_fail(BND_INVALID_OPERATION, 0,
				  "a proxy from a binder device cannot cross a socket");
	else if (proxy->context != &session->hub->context || bnd_node_of(proxy)->session != session)
		status = bnd_fail(BND_INVALID_OPERATION, 0,
				  "a proxy from another session cannot cross this socket");
	else
		*node = bnd_node_of(proxy);
	if (!status)
		(*node)->holds++;
	return status;
}

bnd_status bnd_node_receive(struct bnd_session *session, struct wire_address address,
			    struct bnd_node **node)
{
	const uint32_t their_side = our_side(session) ^ WIRE_OF_SERVER ^ WIRE_OF_CLIENT;
	bnd_status status;

	*node = bnd_node_find(session, address);
	if (*node)
		status = BND_OK;
	else if (address.owner == their_side)
		status = create(session, address, NULL, node);
	else
		status = bnd_fail(BND_BAD_VALUE, 0,
				  "the peer names an object that it does not have");
	if (status)
		return status;
	(*node)->holds++;
	(*node)->received++;
	bnd_node_review(*node);
	return BND_OK;
}

void bnd_node_review(struct bnd_node *node)
{
	bool is_used, is_owed;

	if (node->session->end)
		node->sent = node->received = 0;
	is_used = node->remote || node->holds || node->sent;
	is_owed = node->received && (node->local || !is_used);
	if (is_owed && !node->is_owed)
		bnd_list_prepend(&node->session->owed, node, owed_link);
	else if (!is_owed && node->is_owed)
		bnd_list_remove(&node->session->owed, node, owed_link);
	node->is_owed = is_owed;
	if (!is_used && !is_owed)
		destroy(node);
}

void bnd_node_drop_hold(struct bnd_node *node)
{
	node->holds--;
	bnd_node_review(node);
}

void bnd_node_count_sent(struct bnd_node *node)
{
	node->sent++;
	node->session->unreturned++;
}

size_t bnd_nodes_collect(struct bnd_session *session, struct bnd_returns *returns)
{
	struct bnd_node *node = session->owed.first, *next;
	size_t count = 0;

	for (; node && count < RETURNS_PER_WRITE; node = next) {
		const uint32_t amount = node->received < UINT32_MAX ? node->received : UINT32_MAX;

		returns->messages[count].header =
			(struct wire_header){ WIRE_RETURN, sizeof(struct wire_return), 0 };
		returns->messages[count++].body = (struct wire_return){ node->address, amount, 0 };
		next = node->owed_link.next;
		node->received -= amount;
		bnd_node_review(node);
	}
	return count * sizeof(returns->messages[0]);
}

void bnd_nodes_settle_on(struct bnd_connection *connection)
{
	struct bnd_returns returns;

	while (connection->session->owed.first && !connection->outbox.first) {
		const struct iovec part = { &returns,
					    bnd_nodes_collect(connection->session, &returns) };

		bnd_connection_write(connection, &part, 1, false);
	}
}

void bnd_nodes_settle(struct bnd_session *session, struct bnd_connection *last_resort)
{
	struct bnd_connection *connection;

	if (!session->owed.first)
		return;
	connection = bnd_frames_find(session) ?: session->idle.first ?: session->lane;
	bnd_nodes_settle_on(connection ?: last_resort ?: session->connections.first);
}

void bnd_nodes_release(struct bnd_hub *hub)
{
	struct bnd_node *node;

	while ((node = hub->released.first)) {
		bnd_binder *local = node->local;

		bnd_list_remove(&hub->released, node, link);
		free(node);
		bnd_hub_unlock(hub);
		bnd_binder_unref(local);
		bnd_hub_lock(hub);
	}
}
