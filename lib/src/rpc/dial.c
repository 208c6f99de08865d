// SPDX-License-Identifier: MIT
#include "rpc/dial.h"
#include "rpc/limits.h"
#include "rpc/send.h"

static void say_hello(struct bnd_connection *connection, uint16_t id_size)
{
	struct bnd_session *session = connection->session;
	struct wire_hello hello = {
		.version = session->version,
		.options = connection->is_outgoing ? 0 : WIRE_SERVER_CALLS,
		.fd_mode = session->wants_fds ? WIRE_UNIX_FDS : WIRE_NO_FDS,
		.id_size = id_size,
	};
	const struct iovec parts[] = { { &hello, sizeof(hello) },
				       { session->id, id_size },
				       { (void *)WIRE_INIT, sizeof(WIRE_INIT) } };

	bnd_connection_write(connection, parts, connection->is_outgoing ? 3 : 2, false);
	if (!connection->is_outgoing)
		return;
	/* A server says nothing to a connection that joins, unless it is asked something. */
	bnd_send_call(connection, NULL, &(struct bnd_request){ .code = WIRE_GET_THREADS });
	connection->depth = 1;
}

struct bnd_connection *bnd_dial_first(struct bnd_session *session, int fd)
{
	struct bnd_connection *connection = bnd_connection_new(session->hub, fd, AT_ANSWER);

	if (!connection)
		return NULL;
	bnd_connection_join(connection, session, true);
	session->version = WIRE_VERSION_NEWEST;
	session->wants_fds &= session->is_unix;
	say_hello(connection, 0);
	return connection;
}

struct bnd_connection *bnd_dial(struct bnd_session *session, bool is_outgoing)
{
	struct bnd_hub *hub = session->hub;
	struct bnd_connection *connection;
	int fd;

	if (hub->address.is_listener || session->end ||
	    (is_outgoing && session->outgoing >= session->max_outgoing) ||
	    session->outgoing + session->incoming >= bnd_max_connections())
		return NULL;
	fd = bnd_address_connect_again(&hub->address, session->lane->fd);
	connection = fd < 0 ? NULL : bnd_connection_new(hub, fd, is_outgoing ? AT_HEADER : AT_INIT);
	if (!connection)
		return NULL;
	bnd_connection_join(connection, session, is_outgoing);
	connection->is_on_trial = true;
	session->on_trial += is_outgoing;
	/* Another user may have taken the address, and must not learn the id. */
	if (connection->uid == session->uid)
		say_hello(connection, WIRE_ID_SIZE);
	else
		bnd_connection_break(connection);
	return connection;
}
