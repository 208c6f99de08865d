/* SPDX-License-Identifier: MIT */
/* A call or a reply that has arrived, and objects as a socket's parcels spell them. */
#ifndef BND_RPC_MESSAGE_H
#define BND_RPC_MESSAGE_H

#include "rpc/node.h"

/* It lies in its parcel's storage, before the data, so that a warm one needs no malloc. */
struct bnd_message {
	BND_LINK(bnd_message) link;
	bnd_parcel *parcel;
	struct bnd_connection *connection;
	bool is_reply;
	unsigned int depth; /* of a two-way call */
	size_t weight;	    /* until a thread takes it */
	size_t oneway_weight;
	struct bnd_node *target; /* held; NULL for a reply, and for a question about the session */
	struct bnd_fds *fds;
	struct bnd_node *
		*nodes; /* held; one for each of the parcel's offsets, NULL at a descriptor */
	size_t node_capacity;
	bool lacks_fds; /* TCP drops them, and so does a process that has no room */
	size_t body_size;
	union {
		struct wire_transact call;
		struct wire_reply reply;
	};
};

/* The body is read to here, and runs on past the struct. */
static inline uint8_t *bnd_message_body(struct bnd_message *message)
{
	return (uint8_t *)message + offsetof(struct bnd_message, call);
}

static inline struct bnd_message *bnd_message_of(const bnd_parcel *received)
{
	return (struct bnd_message *)received->storage;
}

struct bnd_message *bnd_message_new(struct bnd_connection *connection,
				    const struct wire_header *header);
/* Once the body is there. Returns what is wrong with it, or NULL. */
const char *bnd_message_parse(struct bnd_message *message);
void bnd_message_drop(struct bnd_message *message);
/* Gives the message to a thread, as a parcel that is freed without the lock. */
bnd_parcel *bnd_message_take(struct bnd_message *message);
/* The descriptor that the parcel's object @index names. */
int bnd_object_fd(const bnd_parcel *parcel, size_t index);

bnd_status bnd_object_write_binder(bnd_parcel *parcel, bnd_binder *binder);
bnd_status bnd_object_write_fd(bnd_parcel *parcel, int fd);
enum bnd_object_kind bnd_object_peek(const bnd_parcel *parcel);
bnd_status bnd_object_read_binder(bnd_parcel *parcel, bnd_binder **binder);
int bnd_object_read_fd(bnd_parcel *parcel);

#endif /* BND_RPC_MESSAGE_H */
