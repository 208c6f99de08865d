// SPDX-License-Identifier: MIT
#include "base/cancel.h"
#include "base/error.h"
#include "object/marshal.h"
#include "rpc/limits.h"
#include "rpc/message.h"
#include "rpc/remote.h"

struct bnd_message *bnd_message_new(struct bnd_connection *connection,
				    const struct wire_header *header)
{
	bnd_parcel *parcel = bnd_parcel_in_format(bnd_format_of(&connection->hub->context));
	struct bnd_message *message =
		bnd_parcel_append(parcel, sizeof(*message) + header->body_size);

	if (!message) {
		bnd_parcel_free(parcel);
		return NULL;
	}
	*message = (struct bnd_message){
		.parcel = parcel,
		.connection = connection,
		.is_reply = header->command == WIRE_REPLY,
		.weight = bnd_weigh(header->body_size, 0),
		.body_size = header->body_size,
	};
	connection->refs++;
	bnd_add_weight_in(connection->session, message->weight);
	return message;
}

static bool make_room_for_objects(struct bnd_message *message, size_t count)
{
	bnd_parcel *parcel = message->parcel;
	const size_t capacity = count + message->node_capacity;
	struct bnd_node **nodes;
	uint64_t *offsets;

	if (count <= message->node_capacity)
		return true;
	offsets = reallocarray(parcel->offsets, capacity, sizeof(*offsets));
	if (!offsets)
		return false;
	parcel->offsets = offsets;
	nodes = (struct bnd_node **)reallocarray((void *)message->nodes, capacity, sizeof(void *));
	if (!nodes)
		return false;
	message->nodes = nodes;
	message->node_capacity = capacity;
	return true;
}

/* What the parcel is too short for reads as zero. */
static struct wire_object object_at(const bnd_parcel *parcel, size_t offset)
{
	const size_t left = parcel->size - offset;
	struct wire_object object = { 0 };

	if (left)
		memcpy(&object, parcel->data + offset,
		       left < sizeof(object) ? left : sizeof(object));
	return object;
}

static const char *list_objects(struct bnd_message *message, const uint8_t *table, size_t count)
{
	struct bnd_session *session = message->connection->session;
	bnd_parcel *parcel = message->parcel;
	size_t end = 0;

	if (!make_room_for_objects(message, count))
		return "memory ran out";
	for (size_t i = 0; i < count; i++) {
		struct bnd_node *node = NULL;
		struct wire_object object;
		uint32_t offset;

		memcpy(&offset, table + i * sizeof(offset), sizeof(offset));
		if (offset < end || offset > parcel->size || offset % 4)
			return "it listed an object out of place";
		object = object_at(parcel, offset);
		end = offset + (object.type == WIRE_FD ? WIRE_FD_SIZE : sizeof(object));
		if (end > parcel->size)
			return "it listed an object out of place";
		if (object.type == WIRE_FD) {
			message->lacks_fds |= !message->fds || object.index >= message->fds->count;
		} else if (object.type != WIRE_BINDER || session->version < WIRE_VERSION_LISTED) {
			return "it listed something that is no object";
		} else if (bnd_node_receive(session, object.address, &node)) {
			return "it sent an object that it does not have, or too many";
		}
		message->nodes[i] = node;
		parcel->offsets[parcel->object_count++] = offset;
	}
	return NULL;
}

const char *bnd_message_parse(struct bnd_message *message)
{
	const uint32_t version = message->connection->session->version;
	const size_t head = message->is_reply ? wire_reply_size(version) : sizeof(message->call);
	bnd_parcel *parcel = message->parcel;
	size_t rest, size;

	if (message->body_size < head)
		return "it sent a message that is too short";
	size = rest = message->body_size - head;
	if (version >= WIRE_VERSION_FDS)
		size = message->is_reply ? message->reply.parcel_size : message->call.parcel_size;
	if (size > rest || (rest - size) % sizeof(uint32_t))
		return "it sent a parcel that does not fit its message";

	parcel->data = bnd_message_body(message) + head;
	parcel->size = size;
	parcel->room = 0;
	parcel->object_size = WIRE_FD_SIZE;
	parcel->is_sensitive = !message->is_reply && message->call.flags & BND_FLAG_CLEAR_BUF;
	return list_objects(message, parcel->data + size, (rest - size) / sizeof(uint32_t));
}

static void unweigh(struct bnd_message *message)
{
	struct bnd_connection *connection = message->connection;

	if (message->weight && message->fds)
		connection->session->fds_in -= message->fds->count;
	bnd_add_weight_in(connection->session, -message->weight);
	connection->oneway_weight -= message->oneway_weight;
	if (message->oneway_weight && connection->oneway_weight < ONEWAY_WEIGHT / 2)
		bnd_connection_resume(connection);
	message->weight = message->oneway_weight = 0;
}

static void let_go_of_session(struct bnd_message *message)
{
	struct bnd_connection *connection = message->connection;

	unweigh(message);
	for (size_t i = 0; i < message->parcel->object_count; i++)
		if (message->nodes[i])
			bnd_node_drop_hold(message->nodes[i]);
	if (message->target)
		bnd_node_drop_hold(message->target);
	if (message->parcel->object_count)
		bnd_nodes_settle(connection->session, connection);
	bnd_connection_unref(connection);
}

static void empty(struct bnd_message *message)
{
	bnd_parcel *parcel = message->parcel;

	if (message->fds)
		bnd_close_all(message->fds->fds, message->fds->count);
	free(message->fds);
	free((void *)message->nodes);
	free(parcel->offsets);
	parcel->offsets = NULL;
	parcel->object_count = 0;
	parcel->source = NULL;
}

void bnd_message_drop(struct bnd_message *message)
{
	let_go_of_session(message);
	empty(message);
	message->parcel->is_sensitive = true; /* who would have said so may have gone */
	bnd_parcel_free(message->parcel);
}

static void release_taken(bnd_parcel *parcel)
{
	bnd_context *context = bnd_source_of(parcel);
	struct bnd_hub *hub = bnd_as_hub(context);

	if (context->endpoint.state != BND_ENDPOINT_FORKED) {
		bnd_hub_lock(hub);
		let_go_of_session(bnd_message_of(parcel));
		if (!bnd_context_is_open(context))
			bnd_nodes_release(hub);
		bnd_hub_unlock(hub);
	}
	empty(bnd_message_of(parcel));
	bnd_context_unref(context);
}

bnd_parcel *bnd_message_take(struct bnd_message *message)
{
	bnd_parcel *parcel = message->parcel;

	unweigh(message);
	parcel->source = &bnd_context_ref(&message->connection->hub->context)->endpoint;
	parcel->release = release_taken;
	return parcel;
}

/* A parcel is written before its session is known, so its objects stay blank until it is sent. */
static bnd_status write_blank(bnd_parcel *parcel, uint32_t type, size_t size,
			      struct bnd_held_object held)
{
	parcel->object_size = WIRE_FD_SIZE;
	return bnd_write_object(parcel, &(struct wire_object){ .type = type }, size, held);
}

bnd_status bnd_object_write_binder(bnd_parcel *parcel, bnd_binder *binder)
{
	if (!binder)
		return bnd_write_int32(parcel, WIRE_NULL);
	return write_blank(parcel, WIRE_BINDER, sizeof(struct wire_object),
			   (struct bnd_held_object){ binder, -1 });
}

bnd_status bnd_object_write_fd(bnd_parcel *parcel, int fd)
{
	return write_blank(parcel, WIRE_FD, WIRE_FD_SIZE, (struct bnd_held_object){ NULL, fd });
}

enum bnd_object_kind bnd_object_peek(const bnd_parcel *parcel)
{
	size_t index;

	if (!bnd_parcel_is_at_object(parcel, &index))
		return BND_NO_OBJECT;
	return object_at(parcel, parcel->position).type == WIRE_FD ? BND_FD_OBJECT :
								     BND_BINDER_OBJECT;
}

/* Before version 2, a binder is found only by reading it. It is listed then, to be counted once. */
static bnd_status list_binder(struct bnd_message *message, size_t index)
{
	struct bnd_session *session = message->connection->session;
	bnd_parcel *parcel = message->parcel;
	const struct wire_object object = object_at(parcel, parcel->position);
	const size_t end = parcel->position + sizeof(object);
	struct bnd_node *node;
	bnd_status status;

	if (session->version >= WIRE_VERSION_LISTED || end > parcel->size ||
	    (index < parcel->object_count && parcel->offsets[index] < end))
		return bnd_fail(BND_BAD_TYPE, 0, "the parcel has no binder at this position");
	if (!make_room_for_objects(message, parcel->object_count + 1))
		return bnd_fail_plainly(BND_NO_MEMORY);
	status = bnd_node_receive(session, object.address, &node);
	if (status)
		return status;
	for (size_t i = parcel->object_count++; i > index; i--) {
		parcel->offsets[i] = parcel->offsets[i - 1];
		message->nodes[i] = message->nodes[i - 1];
	}
	parcel->offsets[index] = parcel->position;
	message->nodes[index] = node;
	return BND_OK;
}

static bnd_status import(bnd_parcel *parcel, bnd_binder **binder)
{
	struct bnd_hub *hub = bnd_as_hub(bnd_source_of(parcel));
	struct bnd_message *message = bnd_message_of(parcel);
	bnd_status status = bnd_parcel_status(parcel);
	struct bnd_census_alarm alarm = { 0 };
	size_t index;

	if (status)
		return status;
	bnd_hub_lock(hub);
	if (!bnd_parcel_is_at_object(parcel, &index))
		status = list_binder(message, index);
	status = status ?: bnd_remote_import(message->nodes[index], binder, &alarm);
	bnd_hub_unlock(hub);
	if (alarm.on_limit) {
		BND_NO_CANCEL;

		alarm.on_limit(alarm.state, alarm.uid);
	}
	return status;
}

bnd_status bnd_object_read_binder(bnd_parcel *parcel, bnd_binder **binder)
{
	const uint32_t type = object_at(parcel, parcel->position).type;
	bnd_status status = BND_OK;
	size_t index;

	if (type == WIRE_NULL)
		return bnd_read_int32(parcel, &(int32_t){ 0 });
	if (type == WIRE_BINDER && parcel->source)
		status = import(parcel, binder);
	else if (type == WIRE_BINDER && bnd_parcel_is_at_object(parcel, &index))
		*binder = bnd_binder_ref(parcel->held[index].binder);
	else
		status = bnd_fail(BND_BAD_TYPE, 0, "the parcel has no binder at this position");
	if (!status)
		parcel->position += sizeof(struct wire_object);
	return status;
}

int bnd_object_fd(const bnd_parcel *parcel, size_t index)
{
	if (!parcel->source)
		return parcel->held[index].fd;
	return bnd_message_of(parcel)->fds->fds[object_at(parcel, parcel->offsets[index]).index];
}

int bnd_object_read_fd(bnd_parcel *parcel)
{
	size_t index;

	bnd_parcel_is_at_object(parcel, &index);
	parcel->position += WIRE_FD_SIZE;
	return bnd_object_fd(parcel, index);
}
