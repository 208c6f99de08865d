// SPDX-License-Identifier: MIT
#include <fcntl.h>

#include "base/error.h"
#include "object/marshal.h"
#include "rpc/message.h"
#include "rpc/send.h"

/* A message before its objects are filled in. */
struct draft {
	struct {
		struct wire_header header;
		union {
			struct wire_transact call;
			struct wire_reply reply;
		};
	} head;
	size_t head_size;
	size_t fd_count;
	struct bnd_session *session;
	struct bnd_node *target;
	const bnd_parcel *parcel;
};

static const bnd_parcel no_parcel;

static bool is_fd(const bnd_parcel *parcel, size_t index)
{
	return parcel->source ? !bnd_message_of(parcel)->nodes[index] : !parcel->held[index].binder;
}

static bnd_status check_fds(const struct bnd_session *session, size_t count)
{
	if (count > WIRE_MAX_FDS)
		return bnd_fail(BND_BAD_VALUE, 0,
				"a socket carries at most %d descriptors in a parcel",
				WIRE_MAX_FDS);
	if (!count ||
	    (session->wants_fds && session->is_unix && session->version >= WIRE_VERSION_FDS))
		return BND_OK;
	return bnd_fail(session->wants_fds ? BND_BAD_VALUE : BND_FDS_NOT_ALLOWED,
			BND_CAUSE_FDS_NOT_ACCEPTED, "descriptors cannot cross %s: %s",
			session->hub->address.name,
			session->is_unix ? "the peer does not take them" : "it is no Unix socket");
}

static bnd_status measure(struct draft *draft, uint32_t command, size_t fixed_size)
{
	const struct bnd_session *session = draft->session;
	const bnd_parcel *parcel = draft->parcel;
	size_t listed, size;

	if (parcel->format.transport && !parcel->format.is_rpc)
		return bnd_fail(
			BND_BAD_TYPE, 0,
			"the parcel was written for a binder device: make it with bnd_parcel_new(target)");
	for (size_t i = 0; i < parcel->object_count; i++)
		draft->fd_count += is_fd(parcel, i);
	listed = session->version < WIRE_VERSION_LISTED ? draft->fd_count : parcel->object_count;
	size = fixed_size + parcel->size + listed * sizeof(uint32_t);
	if (size > WIRE_MAX_BODY)
		return bnd_fail(BND_FAILED_TRANSACTION,
				command == WIRE_REPLY ? BND_CAUSE_REPLY_TOO_LARGE :
							BND_CAUSE_REQUEST_TOO_LARGE,
				"a %s of %zu bytes is too large for a socket, which carries %zu",
				command == WIRE_REPLY ? "reply" : "request", parcel->size,
				WIRE_MAX_BODY - fixed_size);
	draft->head.header = (struct wire_header){ command, size, 0 };
	draft->head_size = sizeof(struct wire_header) + fixed_size;
	return check_fds(session, draft->fd_count);
}

static bnd_status draft_call(struct draft *draft, struct bnd_session *session,
			     struct bnd_node *target, const struct bnd_request *request)
{
	*draft = (struct draft){ .session = session,
				 .target = target,
				 .parcel = request->data ?: &no_parcel };
	draft->head.call.code = request->code;
	draft->head.call.flags = request->flags;
	draft->head.call.parcel_size = draft->parcel->size;
	if (target)
		draft->head.call.target = target->address;
	if (target && request->flags & BND_FLAG_ONEWAY)
		draft->head.call.oneway_number = target->next_oneway;
	return measure(draft, WIRE_TRANSACT, sizeof(struct wire_transact));
}

static bnd_status hold_binder(const struct draft *draft, size_t index, struct bnd_node **node)
{
	const bnd_parcel *parcel = draft->parcel;

	if (!parcel->source)
		return bnd_node_export(draft->session, parcel->held[index].binder, node);
	*node = bnd_message_of(parcel)->nodes[index];
	if ((*node)->local)
		return bnd_node_export(draft->session, (*node)->local, node);
	if ((*node)->session != draft->session)
		return bnd_fail(BND_INVALID_OPERATION, 0,
				"a proxy from another session cannot cross this socket");
	(*node)->holds++;
	return BND_OK;
}

static bnd_status fill_object(const struct draft *draft, size_t index, struct bnd_packet *packet)
{
	uint8_t *place = packet->bytes + draft->head_size + draft->parcel->offsets[index] +
			 offsetof(struct wire_object, address);
	struct bnd_node *node;
	bnd_status status;

	if (is_fd(draft->parcel, index)) {
		const int fd = fcntl(bnd_object_fd(draft->parcel, index), F_DUPFD_CLOEXEC, 0);

		if (fd < 0)
			return bnd_fail(-errno, 0, "cannot send a descriptor: %m");
		memcpy(place, &(uint32_t){ packet->fd_count }, sizeof(uint32_t));
		packet->fds[packet->fd_count++] = fd;
		return BND_OK;
	}
	status = hold_binder(draft, index, &node);
	if (status)
		return status;
	memcpy(place, &node->address, sizeof(node->address));
	packet->nodes[packet->node_count++] = node;
	return BND_OK;
}

/* In a copy, since the parcel may be on its way to other sessions too. */
static bnd_status pack(const struct draft *draft, struct bnd_packet **packed)
{
	const bnd_parcel *parcel = draft->parcel;
	struct bnd_packet *packet =
		bnd_packet_new(sizeof(struct wire_header) + draft->head.header.body_size,
			       parcel->object_count + 1, draft->fd_count);
	uint8_t *end;

	if (!packet)
		return bnd_fail_plainly(BND_NO_MEMORY);
	packet->is_sensitive = parcel->is_sensitive;
	end = mempcpy(packet->bytes, &draft->head, draft->head_size);
	if (parcel->size)
		end = mempcpy(end, parcel->data, parcel->size);
	if (draft->target) {
		draft->target->holds++;
		packet->nodes[packet->node_count++] = draft->target;
	}
	for (size_t i = 0; i < parcel->object_count; i++) {
		const bnd_status status = fill_object(draft, i, packet);

		if (status) {
			bnd_packet_discard(packet);
			return status;
		}
		if (draft->session->version >= WIRE_VERSION_LISTED || is_fd(parcel, i))
			end = mempcpy(end, &(uint32_t){ parcel->offsets[i] }, sizeof(uint32_t));
	}
	*packed = packet;
	return BND_OK;
}

bnd_status bnd_pack_call(struct bnd_node *target, const struct bnd_request *request,
			 struct bnd_packet **packet)
{
	struct draft draft;

	return draft_call(&draft, target->session, target, request) ?: pack(&draft, packet);
}

void bnd_packet_discard(struct bnd_packet *packet)
{
	while (packet->node_count)
		bnd_node_drop_hold(packet->nodes[--packet->node_count]);
	bnd_packet_free(packet);
}

/* Returns go first, and apart: descriptors belong to the first message of a write. */
void bnd_packet_commit(struct bnd_packet *packet, struct bnd_connection *connection)
{
	while (packet->node_count) {
		struct bnd_node *node = packet->nodes[--packet->node_count];

		bnd_node_count_sent(node);
		bnd_node_drop_hold(node);
	}
	bnd_nodes_settle_on(connection);
	bnd_connection_post(connection, packet);
}

/* Plain data needs no copy, and shares one system call with what is owed. */
static bnd_status send_draft(struct bnd_connection *connection, struct draft *draft)
{
	struct bnd_returns returns;
	struct iovec parts[] = { { &returns, 0 },
				 { &draft->head, draft->head_size },
				 { draft->parcel->data, draft->parcel->size } };

	if (draft->parcel->object_count) {
		struct bnd_packet *packet;
		const bnd_status status = pack(draft, &packet);

		if (!status)
			bnd_packet_commit(packet, connection);
		return status;
	}
	if (draft->target)
		bnd_node_count_sent(draft->target);
	parts[0].iov_len = bnd_nodes_collect(draft->session, &returns);
	bnd_connection_write(connection, parts, 3, draft->parcel->is_sensitive);
	return BND_OK;
}

bnd_status bnd_send_call(struct bnd_connection *connection, struct bnd_node *target,
			 const struct bnd_request *request)
{
	struct draft draft;

	return draft_call(&draft, connection->session, target, request) ?:
		       send_draft(connection, &draft);
}

static struct bnd_packet *find_held(const struct bnd_connection *connection)
{
	struct bnd_packet *packet = connection->held.first;

	while (packet && packet->depth != connection->depth)
		packet = packet->link.next;
	return packet;
}

void bnd_send_unwind(struct bnd_connection *connection)
{
	struct bnd_packet *packet;

	for (connection->depth--; (packet = find_held(connection)); connection->depth--) {
		bnd_list_remove(&connection->held, packet, link);
		bnd_packet_commit(packet, connection);
	}
	if (!connection->depth && !connection->is_outgoing)
		connection->session->busy_incoming--;
}

static bnd_status try_reply(struct bnd_connection *connection, unsigned int depth,
			    bnd_status result, const bnd_parcel *parcel)
{
	struct draft draft = { .session = connection->session, .parcel = parcel };
	struct bnd_packet *packet;
	bnd_status status;

	draft.head.reply = (struct wire_reply){ .status = result, .parcel_size = parcel->size };
	status = measure(&draft, WIRE_REPLY, wire_reply_size(draft.session->version));
	if (status)
		return status;
	if (depth == connection->depth) {
		status = send_draft(connection, &draft);
		if (status)
			return status;
		bnd_send_unwind(connection);
		connection->has_unsent_reply = connection->outbox_weight;
		return BND_OK;
	}
	/* The handler gave up on a nested call, which the peer must answer before it reads this. */
	status = pack(&draft, &packet);
	if (!status) {
		packet->depth = depth;
		bnd_list_prepend(&connection->held, packet, link);
	}
	return status;
}

void bnd_send_refusal(struct bnd_connection *connection, unsigned int depth, bnd_status status)
{
	struct wire_excuse excuse = { WIRE_EXCUSE, bnd_error_cause(status) };
	const bnd_parcel parcel = { .data = (uint8_t *)&excuse, .size = sizeof(excuse) };

	if (!connection->is_closed && try_reply(connection, depth, status, &parcel))
		bnd_connection_break(connection);
}

bnd_status bnd_send_reply(struct bnd_connection *connection, unsigned int depth, bnd_status status,
			  const bnd_parcel *parcel)
{
	bnd_status failure;

	if (connection->is_closed)
		return bnd_context_check(&connection->hub->context);
	failure = try_reply(connection, depth, status, status ? &no_parcel : parcel);
	if (failure)
		bnd_send_refusal(connection, depth, failure);
	return failure;
}
