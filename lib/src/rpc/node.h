/* SPDX-License-Identifier: MIT */
/*
 * A node is an object as one session knows it. Each side counts the times that it has sent and
 * received the node's address, as a call's target too, and keeps the object until the other has
 * returned all that it sent. An owner returns its own at once; anyone else, when done with it.
 */
#ifndef BND_RPC_NODE_H
#define BND_RPC_NODE_H

#include "base/compiler.h"
#include "object/proxy.h"
#include "rpc/connection.h"

struct bnd_node {
	struct wire_address address;
	bnd_binder *local; /* NULL if the object is the peer's */
	struct bnd_remote *remote;
	struct bnd_session *session;
	BND_LINK(bnd_node) link, owed_link;
	bool is_owed;
	uint64_t sent, received;
	uint64_t sent_oneway; /* at least this many of @sent are as the target of a oneway call */
	unsigned int holds;   /* by messages and packets */

	uint64_t next_oneway;	       /* the number to send, or the one expected */
	bool is_in_oneway;	       /* one is queued for a thread, or running */
	BND_LIST(bnd_message) oneways; /* and these follow it */
	void *early;		       /* a tsearch() tree of those that came out of order */
};

/* The proxy for a peer's node. */
struct bnd_remote {
	struct bnd_proxy proxy;
	struct bnd_node *node;
	BND_LINK(bnd_remote) link;
	bool awaits_obituary;
};

static inline struct bnd_node *bnd_node_of(const struct bnd_proxy *proxy)
{
	return ((const struct bnd_remote *)proxy)->node;
}

/* What this thread is serving, innermost first: a hub's loop, or a call. */
struct bnd_frame {
	const struct bnd_frame *outer;
	struct bnd_hub *hub;
	struct bnd_connection *connection; /* NULL but for a two-way call */
	unsigned int depth;
};

extern BND_THREAD_LOCAL const struct bnd_frame *bnd_frames;
/* The connection on which the peer of @session is waiting for this thread, if any. */
struct bnd_connection *bnd_frames_find(const struct bnd_session *session);

struct bnd_node *bnd_node_find(const struct bnd_session *session, struct wire_address address);
/* These two give a hold. */
bnd_status bnd_node_export(struct bnd_session *session, bnd_binder *binder, struct bnd_node **node);
bnd_status bnd_node_receive(struct bnd_session *session, struct wire_address address,
			    struct bnd_node **node);
void bnd_node_drop_hold(struct bnd_node *node);
void bnd_node_count_sent(struct bnd_node *node);
/* After a change: marks the node as owed, or frees it, if it is time to. */
void bnd_node_review(struct bnd_node *node);

#define RETURNS_PER_WRITE 16

struct bnd_returns {
	struct {
		struct wire_header header;
		struct wire_return body;
	} messages[RETURNS_PER_WRITE];
};

/* Fills @returns with some of what is owed, which must then be sent. Gives their size. */
size_t bnd_nodes_collect(struct bnd_session *session, struct bnd_returns *returns);
/* Sends what is owed on @connection, unless that is backed up: amounts can wait and add up. */
void bnd_nodes_settle_on(struct bnd_connection *connection);
/* Likewise, on the one that the peer will read soonest. @last_resort may be NULL. */
void bnd_nodes_settle(struct bnd_session *session, struct bnd_connection *last_resort);
/* Unrefs the local objects that peers have let go of, and unlocks meanwhile. */
void bnd_nodes_release(struct bnd_hub *hub);

#endif /* BND_RPC_NODE_H */
