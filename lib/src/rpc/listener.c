// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/random.h>

#include "base/deadline.h"
#include "base/error.h"
#include "rpc/end.h"
#include "rpc/errand.h"
#include "rpc/limits.h"
#include "rpc/listener.h"

#define ACCEPTS_PER_EVENT 32
#define MAX_LABEL 256

bnd_status bnd_listener_start(struct bnd_hub *hub)
{
	const int fd = hub->address.fd;

	if (hub->address.is_connected) {
		hub->address.fd = -1;
		return bnd_connection_new(hub, fd, AT_HELLO) ? BND_OK :
							       bnd_fail_plainly(BND_NO_MEMORY);
	}
	if (!bnd_hub_watch(hub, EPOLL_CTL_ADD, fd, EPOLLIN))
		return bnd_fail(-errno, 0, "cannot open %s: %m", hub->address.name);
	return BND_OK;
}

void bnd_listener_watch_stalls(struct bnd_hub *hub)
{
	if (hub->next_sweep || !hub->address.is_listener)
		return;
	hub->next_sweep = bnd_now() + BND_NS_PER_S;
	bnd_hub_set_alarm(hub, hub->next_sweep);
}

static bool is_same_user(const struct bnd_connection *a, const struct bnd_connection *b)
{
	return a->uid == b->uid && !memcmp(a->host, b->host, sizeof(a->host));
}

/*
 * Who gives way when there is no room: the oldest connection whose peer has never called an object,
 * which may be @newcomer itself. A user that is over its share can displace only its own.
 */
static struct bnd_connection *find_loser(struct bnd_connection *newcomer, bool is_over_share,
					 bool needs_session)
{
	const struct bnd_hub *hub = newcomer->hub;
	struct bnd_connection *loser = newcomer;

	for (size_t fd = 0; fd < hub->connection_capacity; fd++) {
		struct bnd_connection *other = hub->connections[fd];

		if (!other || other->is_closed || other->serial > loser->serial ||
		    (is_over_share && !is_same_user(other, newcomer)))
			continue;
		if (other->session ? !other->session->has_called : !needs_session)
			loser = other;
	}
	return loser;
}

static void enforce_shares(struct bnd_hub *hub, struct bnd_connection *newcomer)
{
	const rlim_t user_share = bnd_share_of_fds(USER_SHARE);
	rlim_t of_user = 0;

	if (hub->connection_count <= user_share)
		return;
	for (size_t fd = 0; fd < hub->connection_capacity; fd++)
		of_user += hub->connections[fd] && is_same_user(hub->connections[fd], newcomer);
	if (of_user > user_share || hub->connection_count > bnd_share_of_fds(LISTENER_SHARE))
		bnd_connection_expel(find_loser(newcomer, of_user > user_share, false),
				     "there are too many connections");
}

void bnd_listener_accept(struct bnd_hub *hub)
{
	/* For silent newcomers, and to try again if descriptors have run out. */
	bnd_listener_watch_stalls(hub);
	for (int i = 0; i < ACCEPTS_PER_EVENT; i++) {
		const int fd = bnd_address_accept(&hub->address);
		struct bnd_connection *connection;

		if (fd < 0 && fd != -ECONNABORTED) {
			hub->accepts_again = fd != -EAGAIN;
			hub->is_out_of_fds |= fd == -EMFILE;
			return;
		}
		connection = fd < 0 ? NULL : bnd_connection_new(hub, fd, AT_HELLO);
		if (connection)
			enforce_shares(hub, connection);
	}
	bnd_hub_watch(hub, EPOLL_CTL_MOD, hub->address.fd, EPOLLIN);
}

/* Counts sweeps and not time, so that a peer is not blamed while we were too busy to read. */
void bnd_listener_sweep(struct bnd_hub *hub)
{
	hub->next_sweep = 0;
	for (size_t fd = 0; fd < hub->connection_capacity; fd++) {
		struct bnd_connection *connection = hub->connections[fd];

		if (!connection || connection->is_closed || connection->has_unread ||
		    !bnd_is_in_mid_input(connection))
			continue;
		if (++connection->stalled_seconds > MAX_STALL_SECONDS)
			bnd_connection_expel(connection, "it stalled in the middle of a message");
		else
			bnd_listener_watch_stalls(hub);
	}
	if (hub->accepts_again)
		bnd_listener_accept(hub);
}

/* Returns false if all of them together have no more than @allowed. */
static bool shed_heaviest(struct bnd_hub *hub, bool by_fds, size_t allowed)
{
	struct bnd_session *session, *heaviest = NULL;
	size_t most = 0, sum = 0;

	bnd_list_for_each(session, &hub->sessions, link) {
		const size_t load =
			by_fds ? session->fds_in : session->weight_in + session->weight_out;

		sum += load;
		if (load > most && !session->is_shed) {
			most = load;
			heaviest = session;
		}
	}
	if (!heaviest || sum <= allowed)
		return false;
	bnd_session_shed(heaviest, "it had the most waiting when the listener was full");
	return true;
}

void bnd_listener_limit_load(struct bnd_hub *hub)
{
	if (!hub->address.is_listener)
		return;
	if (hub->is_out_of_fds)
		shed_heaviest(hub, true, bnd_share_of_fds(WAITING_SHARE));
	hub->is_out_of_fds = false;
	while (hub->weight > LISTENER_WEIGHT && shed_heaviest(hub, false, LISTENER_WEIGHT))
		continue;
}

static char *label_of_peer(int fd)
{
	char label[MAX_LABEL];
	socklen_t size = sizeof(label);

	return getsockopt(fd, SOL_SOCKET, SO_PEERSEC, label, &size) ? NULL : strndup(label, size);
}

/* Returns whether @newcomer is still there. */
static bool make_room_for_session(struct bnd_connection *newcomer)
{
	const unsigned int user_share = MAX_SESSIONS / 8 * USER_SHARE;
	const struct bnd_session *session;
	unsigned int of_user = 0;

	bnd_list_for_each(session, &newcomer->hub->sessions, link)
		of_user += !session->end && is_same_user(session->connections.last, newcomer);
	if (of_user >= user_share || newcomer->hub->session_count >= MAX_SESSIONS)
		bnd_connection_expel(find_loser(newcomer, of_user >= user_share, true),
				     "there are too many sessions");
	return !newcomer->is_closed;
}

static const char *open_session(struct bnd_connection *connection)
{
	const struct wire_hello *hello = &connection->head.hello;
	struct wire_answer answer = { .version = hello->version < WIRE_VERSION_NEWEST ?
							 hello->version :
							 WIRE_VERSION_NEWEST };
	struct bnd_session *session;

	if (hello->options & WIRE_SERVER_CALLS || hello->fd_mode > WIRE_UNIX_FDS)
		return "its hello makes no sense";
	if (!make_room_for_session(connection))
		return NULL;
	session = bnd_session_new(connection->hub);
	if (!session)
		return "memory ran out";
	bnd_connection_join(connection, session, false);
	if (getrandom(session->id, WIRE_ID_SIZE, 0) == WIRE_ID_SIZE) {
		session->version = answer.version;
		session->wants_fds = hello->fd_mode == WIRE_UNIX_FDS;
		session->label = session->is_unix ? label_of_peer(connection->fd) : NULL;
		bnd_connection_write(connection, &(struct iovec){ &answer, sizeof(answer) }, 1,
				     false);
		bnd_connection_expect(connection, AT_INIT);
	} else {
		bnd_session_end(session, "there is no randomness for its id");
	}
	bnd_session_unref(session);
	return NULL;
}

/* In a time that says nothing of how much was right. */
static bool is_same_id(const uint8_t *a, const uint8_t *b)
{
	uint8_t difference = 0;

	for (size_t i = 0; i < WIRE_ID_SIZE; i++)
		difference |= a[i] ^ b[i];
	return !difference;
}

static const char *join_session(struct bnd_connection *connection)
{
	const bool is_outgoing = connection->head.hello.options & WIRE_SERVER_CALLS;
	struct bnd_session *session;

	bnd_list_for_each(session, &connection->hub->sessions, link)
		if (is_same_id(session->id, connection->head.id))
			break;
	if (!session || session->end || session->uid != connection->uid)
		return "it has no such session";
	if (session->outgoing + session->incoming >= bnd_max_connections())
		return "it has too many connections";
	bnd_connection_join(connection, session, is_outgoing);
	bnd_connection_expect(connection, is_outgoing ? AT_HEADER : AT_INIT);
	if (is_outgoing) {
		bnd_connection_write(connection,
				     &(struct iovec){ (void *)WIRE_INIT, sizeof(WIRE_INIT) }, 1,
				     false);
		bnd_offer_connection(connection);
	}
	return NULL;
}

const char *bnd_listener_greet(struct bnd_connection *connection)
{
	if (connection->stage == AT_ID)
		return join_session(connection);
	if (!connection->head.hello.id_size)
		return open_session(connection);
	if (connection->head.hello.id_size != WIRE_ID_SIZE)
		return "its hello makes no sense";
	bnd_connection_expect(connection, AT_ID);
	return NULL;
}

bnd_status bnd_listener_describe(const struct bnd_session *session, uint32_t question,
				 bnd_parcel *reply)
{
	const struct bnd_hub *hub = session->hub;
	const unsigned int threads = hub->max_threads;
	const unsigned int most = bnd_max_connections() - 1;

	if (!hub->address.is_listener)
		return BND_UNKNOWN_TRANSACTION;
	switch (question) {
	case WIRE_GET_ROOT:
		return bnd_write_binder(reply, hub->root);
	case WIRE_GET_THREADS:
		/* Android reads only the first. A connection costs us no thread, so we take more. */
		bnd_write_int32(reply, threads > most / 2 ? most / 2 : threads ?: 1);
		return bnd_write_int32(reply, most);
	case WIRE_GET_ID:
		return bnd_write_array(reply, BND_BYTE, session->id, WIRE_ID_SIZE);
	default:
		return BND_UNKNOWN_TRANSACTION;
	}
}
