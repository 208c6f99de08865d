// SPDX-License-Identifier: MIT
#include <sys/epoll.h>

#include "base/deadline.h"
#include "rpc/dial.h"
#include "rpc/end.h"
#include "rpc/errand.h"
#include "rpc/limits.h"
#include "rpc/listener.h"
#include "rpc/oneway.h"
#include "rpc/receive.h"
#include "rpc/send.h"

#define READ_SIZE 4096
#define EVENTS_PER_WAIT 16
/* So that one peer cannot keep the lock. What a peer left behind when it went is read whole. */
#define READS_PER_EVENT 16
#define READS_AT_THE_END 4096

/* Each of the functions that return text gives what the peer did wrong, or NULL. */

static struct bnd_waiter *innermost_waiter(const struct bnd_connection *connection)
{
	struct bnd_waiter *waiter = connection->waiter;

	return waiter && waiter->depth == connection->depth ? waiter : NULL;
}

static const char *route_reply(struct bnd_message *reply)
{
	struct bnd_connection *connection = reply->connection;
	struct bnd_waiter *waiter = innermost_waiter(connection);

	if (!connection->depth || !bnd_is_peers_turn(connection))
		return "it sent a reply to no call";
	if (waiter) {
		waiter->arrival = reply;
	} else if (connection->errand && connection->depth == 1) {
		bnd_errand_end(connection->errand, BND_OK, reply);
	} else {
		connection->session->abandoned -= !connection->is_on_trial;
		bnd_message_drop(reply);
	}
	connection->session->on_trial -= connection->is_on_trial;
	connection->is_on_trial = false;
	bnd_send_unwind(connection);
	bnd_offer_connection(connection);
	return NULL;
}

static const char *route_two_way(struct bnd_message *call)
{
	struct bnd_connection *connection = call->connection;
	struct bnd_session *session = connection->session;
	struct bnd_waiter *waiter = innermost_waiter(connection);

	if (!bnd_is_peers_turn(connection))
		return "it called out of turn";
	if (connection->depth == MAX_DEPTH)
		return "it nested its calls too deeply";
	call->depth = ++connection->depth;
	if (waiter) {
		waiter->arrival = call;
	} else if (call->depth == 1 ||
		   (call->depth == 2 && (connection->errand || bnd_hub_is_served(session->hub)))) {
		bnd_list_append(&connection->hub->calls, call, link);
		/* A server cannot connect to its client, so the client keeps one connection spare. */
		if (call->depth == 1 && ++session->busy_incoming == session->incoming)
			bnd_dial(session, false);
	} else {
		/* It is nested in a call that was given up, and no thread would come for it. */
		if (call->target)
			call->target->received++;
		bnd_message_drop(call);
		bnd_send_reply(connection, connection->depth, BND_DEAD_OBJECT, NULL);
	}
	return NULL;
}

/* Takes the message, unless it is wrong. */
static const char *route(struct bnd_message *message)
{
	const struct wire_transact *call = &message->call;
	struct bnd_node *target;

	if (message->is_reply)
		return route_reply(message);
	if (message->connection->is_on_trial)
		return "it called out of turn";
	if (!call->target.owner && !call->target.id && !(call->flags & BND_FLAG_ONEWAY))
		return route_two_way(message);
	target = bnd_node_find(message->connection->session, call->target);
	if (!target || !target->local)
		return "it called an object that it does not have";
	message->target = target;
	target->holds++;
	message->connection->session->has_called = true;
	return call->flags & BND_FLAG_ONEWAY ? bnd_oneway_arrive(message) : route_two_way(message);
}

static const char *end_message(struct bnd_connection *connection)
{
	struct bnd_message *message = connection->message;
	const char *fault;

	connection->message = NULL;
	message->fds = connection->fds;
	connection->fds = NULL;
	if (message->fds)
		message->weight += bnd_weigh(0, message->fds->count);
	bnd_connection_expect(connection, AT_HEADER);
	fault = bnd_message_parse(message) ?: route(message);
	if (fault)
		bnd_message_drop(message);
	return fault;
}

static const char *begin_message(struct bnd_connection *connection)
{
	const struct wire_header header = connection->head.header;

	if (header.command == WIRE_RETURN && header.body_size == sizeof(struct wire_return)) {
		bnd_connection_expect(connection, AT_RETURN);
		return NULL;
	}
	if (header.command > WIRE_REPLY || !header.body_size)
		return "it sent something that is no message";
	if (header.body_size > WIRE_MAX_BODY)
		return "it sent a message that is too large";
	if (connection->session->weight_in > MAX_WEIGHT)
		return "it has too much waiting to be served";
	connection->message = bnd_message_new(connection, &header);
	if (!connection->message)
		return "memory ran out";
	bnd_connection_expect(connection, AT_BODY);
	connection->wanted = header.body_size;
	return NULL;
}

static bool take_back(struct bnd_session *session, const struct wire_return *returned)
{
	struct bnd_node *node = bnd_node_find(session, returned->address);

	if (!node || returned->amount > node->sent)
		return false;
	node->sent -= returned->amount;
	node->sent_oneway -=
		returned->amount < node->sent_oneway ? returned->amount : node->sent_oneway;
	session->unreturned -= returned->amount;
	if (node->local && !node->sent)
		bnd_oneway_restart(node);
	bnd_node_review(node);
	return true;
}

static const char *end_stage(struct bnd_connection *connection)
{
	struct bnd_session *session = connection->session;

	if (connection->stage == AT_BODY)
		return end_message(connection);
	if (connection->stage == AT_HEADER)
		return begin_message(connection);
	if (connection->fds)
		return "it sent descriptors outside a parcel";
	switch (connection->stage) {
	case AT_RETURN:
		if (!take_back(session, &connection->head.returned))
			return "it returned an object that it does not have";
		break;
	case AT_ANSWER:
		if (connection->head.answer.version > session->version)
			return "it does not speak RPC binder in a version from 0 to 2";
		session->version = connection->head.answer.version;
		session->is_answered = true;
		break;
	case AT_INIT:
		if (memcmp(&connection->head, WIRE_INIT, sizeof("cci")) != 0)
			return "it does not speak RPC binder";
		connection->is_on_trial = false;
		break;
	default:
		return bnd_listener_greet(connection);
	}
	bnd_connection_expect(connection, AT_HEADER);
	return NULL;
}

/* Takes the descriptors, and closes them if it must refuse. */
static const char *keep_fds(struct bnd_connection *connection, struct bnd_fds *fds)
{
	struct bnd_session *session = connection->session;

	if (!session || !session->wants_fds || connection->fds)
		return "it sent descriptors outside a parcel";
	if (session->weight_in + bnd_weigh(0, fds->count) > MAX_WEIGHT)
		return "it has too much waiting to be served";
	connection->fds = malloc(sizeof(*fds));
	if (!connection->fds)
		return "memory ran out";
	*connection->fds = *fds;
	bnd_add_weight_in(session, bnd_weigh(0, fds->count));
	session->fds_in += fds->count;
	session->hub->is_out_of_fds |= fds->were_lost;
	fds->count = 0;
	return NULL;
}

static uint8_t *next_byte(struct bnd_connection *connection)
{
	return connection->filled + (connection->message ? bnd_message_body(connection->message) :
							   (uint8_t *)&connection->head);
}

/* A read ends in the message that brought descriptors, so they go with its last bytes. */
static const char *consume(struct bnd_connection *connection, const uint8_t *bytes, size_t size,
			   struct bnd_fds *fds)
{
	const char *fault = NULL;

	while (size && !fault && !connection->is_closed) {
		const size_t missing = connection->wanted - connection->filled;
		const size_t part = size < missing ? size : missing;

		if (bytes != next_byte(connection))
			memcpy(next_byte(connection), bytes, part);
		connection->filled += part;
		bytes += part;
		size -= part;
		if (!size && (fds->count || fds->were_lost))
			fault = keep_fds(connection, fds);
		if (!fault && part == missing)
			fault = end_stage(connection);
	}
	return fault;
}

enum outcome { NOTHING, ALL, SOME, HANG_UP };

static enum outcome read_once(struct bnd_connection *connection, bool waits)
{
	const size_t missing = connection->wanted - connection->filled;
	const size_t room = missing > READ_SIZE ? missing : READ_SIZE;
	uint8_t buffer[READ_SIZE];
	uint8_t *bytes = missing > READ_SIZE ? next_byte(connection) : buffer;
	const char *fault = NULL;
	struct bnd_fds fds;
	bool may_be_more;
	ssize_t size;

	if (waits) {
		connection->sleepers++;
		connection->is_read_by_sleeper = true;
		bnd_hub_sleep(connection->hub);
	}
	size = bnd_socket_receive(connection->fd, bytes, room, &fds, waits ? 0 : MSG_DONTWAIT);
	if (waits) {
		bnd_hub_wake(connection->hub);
		connection->is_read_by_sleeper = false;
		bnd_connection_wake(connection);
	}
	if (size <= 0)
		return size == -EAGAIN || size == -EINTR ? NOTHING : HANG_UP;

	may_be_more = (size_t)size == room || fds.count || fds.were_lost;
	fault = consume(connection, bytes, size, &fds);
	bnd_close_all(fds.fds, fds.count);
	if (bytes == buffer)
		explicit_bzero(buffer, size); /* any of it may be a parcel that is to be wiped */
	if (fault)
		bnd_connection_expel(connection, fault);
	return may_be_more ? SOME : ALL;
}

static void read_the_rest(struct bnd_connection *connection)
{
	for (int i = 0; i < READS_AT_THE_END; i++) {
		enum outcome outcome;

		if (connection->is_closed || connection->is_read_by_sleeper)
			return;
		outcome = read_once(connection, false);
		if (outcome == NOTHING || outcome == HANG_UP)
			return;
	}
}

/* The peer's last words may be on its other connections. A thread asleep on one finishes the job. */
static void hang_up(struct bnd_connection *connection)
{
	struct bnd_connection *other = NULL, *next;
	bool has_sleeper = false;

	connection->is_drained = true;
	if (connection->session && !connection->is_on_trial)
		other = connection->session->connections.first;
	for (; other; other = next) {
		other->refs++;
		read_the_rest(other);
		bnd_connection_break(other);
		other->has_unread = other->is_read_by_sleeper;
		has_sleeper |=
			other->is_read_by_sleeper && !other->is_drained && !other->is_on_trial;
		next = other->link.next;
		bnd_connection_unref(other);
	}
	if (!has_sleeper)
		bnd_connection_fail(connection, "it hung up");
}

static void after_reading(struct bnd_connection *connection, enum outcome outcome)
{
	if (outcome == HANG_UP)
		hang_up(connection);
	if (connection->is_closed)
		return;
	if (connection->session)
		bnd_nodes_settle(connection->session, connection);
	if (bnd_is_in_mid_input(connection))
		bnd_listener_watch_stalls(connection->hub);
}

/* Sooner as a listener fills, so that a crowd of senders that are only fast loses nothing. */
static bool is_held_back(const struct bnd_connection *connection)
{
	const size_t allowed = connection->hub->weight > LISTENER_WEIGHT / 2 ? 0 : ONEWAY_WEIGHT;

	return connection->oneway_weight > allowed && !connection->waiter && !connection->is_broken;
}

/* A short read shows that there is no more, but not that the peer has gone. */
static void serve_event(struct bnd_connection *connection, bool may_have_gone)
{
	enum outcome outcome = SOME;

	if (connection->is_closed)
		return;
	may_have_gone |= connection->has_unread || connection->is_broken;
	bnd_connection_flush(connection);
	for (int reads = 0; !connection->is_closed; reads++) {
		if (outcome != SOME && !(outcome == ALL && may_have_gone))
			break;
		connection->has_unread = connection->is_read_by_sleeper ||
					 is_held_back(connection) || reads == READS_PER_EVENT;
		if (reads == READS_PER_EVENT)
			bnd_connection_resume(connection);
		if (reads == READS_PER_EVENT || connection->has_unread)
			break;
		outcome = read_once(connection, false);
	}
	after_reading(connection, outcome);
}

void bnd_receive_now(struct bnd_connection *connection)
{
	serve_event(connection, false);
}

bool bnd_receive_soon(struct bnd_connection *connection)
{
	const enum outcome outcome = read_once(connection, true);

	bnd_connection_resume(connection);
	after_reading(connection, outcome);
	return outcome != NOTHING;
}

static void serve_alarm(struct bnd_hub *hub)
{
	const uint64_t now = bnd_now();

	hub->alarm = 0;
	bnd_errands_expire(hub, now);
	if (hub->next_sweep > now)
		bnd_hub_set_alarm(hub, hub->next_sweep);
	else if (hub->next_sweep)
		bnd_listener_sweep(hub);
}

static void serve_events(struct bnd_hub *hub, const struct epoll_event *events, int count)
{
	for (int i = 0; i < count; i++) {
		const int fd = events[i].data.fd;
		struct bnd_connection *connection =
			(size_t)fd < hub->connection_capacity ? hub->connections[fd] : NULL;

		if (connection) {
			connection->refs++;
			serve_event(connection, events[i].events & ~(EPOLLIN | EPOLLOUT));
			bnd_connection_unref(connection);
		} else if (fd == hub->bell) {
			hub->is_rung = false;
		} else if (fd == hub->timer) {
			serve_alarm(hub);
		} else if (fd == hub->address.fd && hub->address.is_listener) {
			bnd_listener_accept(hub);
		}
	}
	bnd_listener_limit_load(hub);
}

void bnd_receive_events(struct bnd_hub *hub)
{
	struct epoll_event events[EVENTS_PER_WAIT];

	serve_events(hub, events, epoll_pwait(hub->epoll, events, EVENTS_PER_WAIT, 0, NULL));
}

void bnd_await_events(struct bnd_hub *hub, const sigset_t *mask)
{
	struct epoll_event events[EVENTS_PER_WAIT];
	int count;

	hub->idle_threads++;
	bnd_hub_sleep(hub);
	count = epoll_pwait(hub->epoll, events, EVENTS_PER_WAIT, -1, mask);
	bnd_hub_wake(hub);
	hub->idle_threads--;
	serve_events(hub, events, count);
}
