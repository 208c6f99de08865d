// SPDX-License-Identifier: MIT
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "base/error.h"
#include "rpc/connection.h"
#include "rpc/limits.h"

struct bnd_session *bnd_session_new(struct bnd_hub *hub)
{
	struct bnd_session *session = calloc(1, sizeof(*session));

	if (!session)
		return NULL;
	session->hub = hub;
	session->refs = 1;
	bnd_list_prepend(&hub->sessions, session, link);
	hub->session_count++;
	return session;
}

void bnd_session_unref(struct bnd_session *session)
{
	if (--session->refs)
		return;
	bnd_list_remove(&session->hub->sessions, session, link);
	if (!session->end)
		session->hub->session_count--;
	free(session->label);
	free(session);
}

bnd_status bnd_session_fail(const struct bnd_session *session)
{
	return bnd_context_check(&session->hub->context) ?:
		       bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD,
				"the peer has died, or its session on %s has ended: %s",
				session->hub->address.name, session->end ?: "it hung up");
}

static bool make_slot(struct bnd_hub *hub, size_t fd)
{
	const size_t capacity = 2 * fd + 16;
	struct bnd_connection **grown;

	if (fd < hub->connection_capacity)
		return true;
	grown = (struct bnd_connection **)reallocarray((void *)hub->connections, capacity,
						       sizeof(void *));
	if (!grown)
		return false;
	hub->connections = grown;
	while (hub->connection_capacity < capacity)
		grown[hub->connection_capacity++] = NULL;
	return true;
}

/* Zero would mean this process to many system calls, and root to any check. */
static void identify_peer(struct bnd_connection *connection)
{
	struct ucred peer = { -1, -1, -1 };
	socklen_t size = sizeof(peer);

	if (bnd_socket_option(connection->fd, SO_DOMAIN) == AF_UNIX)
		getsockopt(connection->fd, SOL_SOCKET, SO_PEERCRED, &peer, &size);
	connection->pid = peer.pid;
	connection->uid = peer.uid;
	bnd_address_of_peer(connection->fd, connection->host);
}

/* A machine that has gone sends no hang-up: this finds out within a minute. */
static void tune_tcp(int fd)
{
	static const int options[][3] = {
		{ IPPROTO_TCP, TCP_NODELAY, 1 },    { IPPROTO_TCP, TCP_KEEPIDLE, 30 },
		{ IPPROTO_TCP, TCP_KEEPINTVL, 10 }, { IPPROTO_TCP, TCP_KEEPCNT, 3 },
		{ SOL_SOCKET, SO_KEEPALIVE, 1 },
	};

	for (size_t i = 0; i < sizeof(options) / sizeof(options[0]); i++)
		if (setsockopt(fd, options[i][0], options[i][1], &options[i][2], sizeof(int)))
			return;
}

struct bnd_connection *bnd_connection_new(struct bnd_hub *hub, int fd, enum bnd_stage stage)
{
	const struct timeval first_nap = { .tv_usec = FIRST_NAP_MS * 1000L };
	struct bnd_connection *connection =
		make_slot(hub, fd) ? calloc(1, sizeof(*connection)) : NULL;

	if (!connection || !bnd_hub_watch(hub, EPOLL_CTL_ADD, fd, EPOLLIN | EPOLLRDHUP)) {
		free(connection);
		close(fd);
		return NULL;
	}
	connection->hub = hub;
	connection->refs = 1;
	connection->serial = hub->next_serial++;
	connection->fd = fd;
	connection->events = EPOLLIN | EPOLLRDHUP;
	bnd_connection_expect(connection, stage);
	identify_peer(connection);
	tune_tcp(fd);
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &first_nap, sizeof(first_nap));
	hub->connections[fd] = connection;
	hub->connection_count++;
	return connection;
}

void bnd_connection_join(struct bnd_connection *connection, struct bnd_session *session,
			 bool is_outgoing)
{
	connection->session = session;
	connection->is_outgoing = is_outgoing;
	session->refs++;
	if (!session->connections.first) {
		session->uid = connection->uid;
		session->is_unix = bnd_socket_option(connection->fd, SO_DOMAIN) == AF_UNIX;
	}
	bnd_list_prepend(&session->connections, connection, link);
	++*(is_outgoing ? &session->outgoing : &session->incoming);
	if (is_outgoing && !session->lane)
		session->lane = connection;
}

void bnd_connection_unref(struct bnd_connection *connection)
{
	if (--connection->refs)
		return;
	if (connection->session) {
		bnd_list_remove(&connection->session->connections, connection, link);
		bnd_session_unref(connection->session);
	}
	free(connection);
}

void bnd_connection_expect(struct bnd_connection *connection, enum bnd_stage stage)
{
	static const uint8_t ends[] = {
		[AT_HELLO] = sizeof(struct wire_hello),
		[AT_ID] = sizeof(struct wire_hello) + WIRE_ID_SIZE,
		[AT_ANSWER] = sizeof(struct wire_answer),
		[AT_INIT] = sizeof(WIRE_INIT),
		[AT_HEADER] = sizeof(struct wire_header),
		[AT_RETURN] = sizeof(struct wire_return),
		[AT_BODY] = 0,
	};

	connection->stage = stage;
	connection->filled = stage == AT_ID ? sizeof(struct wire_hello) : 0;
	connection->wanted = ends[stage];
	if (stage == AT_HEADER)
		connection->stalled_seconds = 0;
}

void bnd_connection_set_idle(struct bnd_connection *connection, bool is_idle)
{
	if (connection->is_idle == is_idle)
		return;
	connection->is_idle = is_idle;
	if (is_idle) {
		bnd_list_prepend(&connection->session->idle, connection, idle_link);
		pthread_cond_broadcast(&connection->hub->changed);
	} else {
		bnd_list_remove(&connection->session->idle, connection, idle_link);
	}
}

static void watch(struct bnd_connection *connection, uint32_t event, bool is_watched)
{
	if (connection->is_closed || !(connection->events & event) == !is_watched)
		return;
	connection->events ^= event;
	bnd_hub_watch(connection->hub, EPOLL_CTL_MOD, connection->fd, connection->events);
}

void bnd_connection_watch_input(struct bnd_connection *connection, bool is_watched)
{
	watch(connection, EPOLLIN, is_watched);
}

void bnd_connection_resume(struct bnd_connection *connection)
{
	if (connection->has_unread && !connection->is_closed)
		bnd_hub_watch(connection->hub, EPOLL_CTL_MOD, connection->fd, connection->events);
	connection->has_unread = false;
}

struct bnd_packet *bnd_packet_new(size_t size, size_t nodes, size_t fds)
{
	struct bnd_packet *packet =
		malloc(sizeof(*packet) + nodes * sizeof(void *) + fds * sizeof(int) + size);

	if (!packet)
		return NULL;
	*packet = (struct bnd_packet){ .size = size, .weight = bnd_weigh(size, fds) };
	packet->nodes = (struct bnd_node **)(packet + 1);
	packet->fds = (int *)(packet->nodes + nodes);
	packet->bytes = (uint8_t *)(packet->fds + fds);
	return packet;
}

void bnd_packet_free(struct bnd_packet *packet)
{
	bnd_close_all(packet->fds, packet->fd_count);
	if (packet->is_sensitive)
		explicit_bzero(packet->bytes, packet->size);
	free(packet);
}

static void drop_first_packet(struct bnd_connection *connection)
{
	struct bnd_packet *packet = connection->outbox.first;

	bnd_list_remove(&connection->outbox, packet, link);
	connection->outbox_weight -= packet->weight;
	connection->session->weight_out -= packet->weight;
	connection->hub->weight -= packet->weight;
	connection->has_unsent_reply &= connection->outbox_weight > 0;
	bnd_packet_free(packet);
}

/* What the peer has sent already can still be read. */
void bnd_connection_break(struct bnd_connection *connection)
{
	if (!connection->is_broken)
		shutdown(connection->fd, SHUT_RDWR);
	connection->is_broken = true;
	while (connection->outbox.first)
		drop_first_packet(connection);
}

void bnd_connection_flush(struct bnd_connection *connection)
{
	struct bnd_packet *packet;

	while ((packet = connection->outbox.first)) {
		const struct iovec rest = { packet->bytes + packet->done,
					    packet->size - packet->done };
		const ssize_t sent = bnd_socket_send(connection->fd, &rest, 1, packet->fds,
						     packet->done ? 0 : packet->fd_count);

		if (sent == -EAGAIN)
			break;
		if (sent < 0)
			bnd_connection_break(connection);
		else if ((packet->done += sent) == packet->size)
			drop_first_packet(connection);
	}
	watch(connection, EPOLLOUT, packet);
}

void bnd_connection_post(struct bnd_connection *connection, struct bnd_packet *packet)
{
	bnd_list_append(&connection->outbox, packet, link);
	connection->outbox_weight += packet->weight;
	connection->session->weight_out += packet->weight;
	connection->hub->weight += packet->weight;
	if (!connection->is_closed)
		bnd_connection_flush(connection);
	if (connection->is_closed || connection->session->weight_out > MAX_WEIGHT)
		bnd_connection_break(connection);
}

void bnd_connection_write(struct bnd_connection *connection, const struct iovec *parts,
			  size_t count, bool is_sensitive)
{
	struct bnd_packet *packet;
	ssize_t sent = -EAGAIN;
	size_t size = 0;

	if (connection->is_closed)
		return;
	for (size_t i = 0; i < count; i++)
		size += parts[i].iov_len;
	if (!connection->outbox.first)
		sent = bnd_socket_send(connection->fd, parts, count, NULL, 0);
	if (sent == (ssize_t)size)
		return;
	packet = sent >= 0 || sent == -EAGAIN ? bnd_packet_new(size, 0, 0) : NULL;
	if (!packet) {
		bnd_connection_break(connection);
		return;
	}
	size = 0;
	for (size_t i = 0; i < count; size += parts[i++].iov_len)
		if (parts[i].iov_len)
			memcpy(packet->bytes + size, parts[i].iov_base, parts[i].iov_len);
	packet->done = sent < 0 ? 0 : sent;
	packet->is_sensitive = is_sensitive;
	bnd_connection_post(connection, packet);
}
