// SPDX-License-Identifier: MIT
#include <sys/epoll.h>
#include <unistd.h>

#include "rpc/end.h"
#include "rpc/errand.h"
#include "rpc/limits.h"
#include "rpc/oneway.h"
#include "rpc/remote.h"
#include "rpc/send.h"

static void close_descriptor(struct bnd_connection *connection)
{
	struct bnd_hub *hub = connection->hub;

	if (connection->message)
		bnd_message_drop(connection->message);
	if (connection->fds) {
		bnd_add_weight_in(connection->session, -bnd_weigh(0, connection->fds->count));
		connection->session->fds_in -= connection->fds->count;
		bnd_close_all(connection->fds->fds, connection->fds->count);
	}
	free(connection->fds);
	hub->connections[connection->fd] = NULL;
	hub->connection_count--;
	close(connection->fd);
	bnd_connection_unref(connection);
}

void bnd_connection_wake(struct bnd_connection *connection)
{
	if (!--connection->sleepers && connection->is_closed)
		close_descriptor(connection);
}

/* Shutting down wakes its sleepers, and reaches the peer even if a child shares the socket. */
static void close_connection(struct bnd_connection *connection)
{
	struct bnd_packet *packet;

	if (connection->is_closed)
		return;
	bnd_connection_break(connection);
	connection->is_closed = true;
	epoll_ctl(connection->hub->epoll, EPOLL_CTL_DEL, connection->fd, NULL);
	bnd_connection_set_idle(connection, false);
	if (connection->errand)
		bnd_errand_end(connection->errand, BND_DEAD_OBJECT, NULL);
	while ((packet = connection->held.first)) {
		bnd_list_remove(&connection->held, packet, link);
		bnd_packet_discard(packet);
	}
	pthread_cond_broadcast(&connection->hub->changed);
	if (!connection->sleepers)
		close_descriptor(connection);
}

/* Each is held while it is ended, since that can free any of the others. */
static void end_nodes(struct bnd_session *session)
{
	struct bnd_node *node, *next;

	bnd_list_for_each(node, &session->nodes, link) {
		node->holds++;
		bnd_node_review(node);
	}
	for (node = session->nodes.first; node; node = next) {
		next = node->link.next;
		if (node->remote)
			bnd_remote_mark_dead(node->remote);
		bnd_oneway_drop_stranded(node);
		bnd_node_drop_hold(node);
	}
}

void bnd_session_end(struct bnd_session *session, const char *why)
{
	struct bnd_connection *connection, *next;

	if (session->end)
		return;
	session->end = why;
	session->hub->session_count--;
	session->refs++;
	end_nodes(session);
	while (session->waiting.first)
		bnd_errand_end(session->waiting.first, BND_DEAD_OBJECT, NULL);
	session->lane = NULL;
	for (connection = session->connections.first; connection; connection = next) {
		next = connection->link.next;
		close_connection(connection);
	}
	bnd_session_unref(session);
}

void bnd_drop_calls(struct bnd_hub *hub, bool only_shed)
{
	for (struct bnd_message *call = hub->calls.first, *next; call; call = next) {
		const bool goes = !only_shed || call->connection->session->is_shed;

		if (goes && call->call.flags & BND_FLAG_ONEWAY)
			bnd_oneway_advance(call->target);
		next = call->link.next;
		if (goes) {
			bnd_list_remove(&hub->calls, call, link);
			bnd_message_drop(call);
		}
	}
}

void bnd_connection_fail(struct bnd_connection *connection, const char *why)
{
	struct bnd_session *session = connection->session;

	if (connection->is_closed)
		return;
	if (!session) {
		close_connection(connection);
	} else if (!connection->is_on_trial) {
		bnd_session_end(session, why);
	} else if (connection->is_outgoing) {
		session->on_trial--;
		session->max_outgoing = --session->outgoing - session->on_trial;
		close_connection(connection);
		bnd_errands_assign(session);
	} else {
		session->incoming--;
		close_connection(connection);
	}
}

void bnd_connection_expel(struct bnd_connection *connection, const char *why)
{
	struct bnd_hub *hub = connection->hub;

	if (hub->address.is_listener) {
		hub->complaint = why;
		hub->complaint_uid = connection->uid;
	}
	bnd_connection_fail(connection, why);
}

void bnd_session_shed(struct bnd_session *session, const char *why)
{
	session->refs++;
	bnd_connection_expel(session->connections.first, why);
	session->is_shed = true;
	end_nodes(session);
	bnd_drop_calls(session->hub, true);
	bnd_session_unref(session);
}
