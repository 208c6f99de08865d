/* SPDX-License-Identifier: MIT */
/*
 * Sessions and their connections. The protocol has no call ids: a two-way call has its connection
 * until the reply, and only the calls nested in it share that. So the two sides take turns.
 */
#ifndef BND_RPC_CONNECTION_H
#define BND_RPC_CONNECTION_H

#include "rpc/hub.h"
#include "rpc/socket.h"

struct bnd_session {
	struct bnd_hub *hub;
	BND_LINK(bnd_session) link;
	unsigned int refs;
	bool is_shed;	 /* it has ended, and even the calls that had arrived are dropped */
	const char *end; /* why it has ended, or NULL */

	uint32_t version;
	bool is_answered; /* so the version is agreed */
	bool wants_fds;
	bool is_unix;
	bool server_is_ours; /* and not Android's */
	bool has_called;     /* the peer has, to an object */
	uid_t uid;
	char *label;

	BND_LIST(bnd_connection) connections; /* closed ones too, until they are freed */
	BND_LIST(bnd_connection) idle;	      /* outgoing, and free for a call */
	struct bnd_connection *lane;	      /* the first outgoing one, for oneway calls */
	bool lane_is_used;
	unsigned int outgoing, max_outgoing, incoming, busy_incoming, on_trial;
	BND_LIST(bnd_errand) waiting; /* asynchronous calls that have no connection yet */
	unsigned int waiting_count;
	unsigned int abandoned; /* calls whose replies are yet to be thrown away */
	size_t weight_in, weight_out;
	size_t fds_in; /* that have come, and that no thread has taken */
	unsigned int early_count;

	BND_LIST(bnd_node) nodes;
	BND_LIST(bnd_node) owed;      /* whose counts are to be returned */
	void *by_address, *by_binder; /* tsearch() trees */
	unsigned int local_count, remote_count;
	uint32_t next_id;
	uint64_t unreturned; /* the sum of the nodes' @sent */
	uint64_t poll_mark;  /* at which to look for returns that nobody has read */

	uint8_t id[WIRE_ID_SIZE];
};

/* Bytes to send, and what goes with them. */
struct bnd_packet {
	BND_LINK(bnd_packet) link;
	size_t size, done, weight;
	unsigned int depth; /* of the call that a held reply answers */
	bool is_sensitive;
	struct bnd_node **nodes; /* held, until it is committed to a connection */
	size_t node_count;
	int *fds;
	size_t fd_count;
	uint8_t *bytes;
};

/* A thread that waits for the reply to the call at @depth. */
struct bnd_waiter {
	struct bnd_waiter *outer;
	unsigned int depth;
	struct bnd_message *arrival; /* that reply, or a nested call */
};

enum bnd_stage { AT_HELLO, AT_ID, AT_ANSWER, AT_INIT, AT_HEADER, AT_RETURN, AT_BODY };

struct bnd_connection {
	struct bnd_hub *hub;
	struct bnd_session *session; /* NULL until an accepted one has said hello */
	BND_LINK(bnd_connection) link, idle_link;
	unsigned int refs;
	uint64_t serial; /* an older one's is lower */
	int fd;
	unsigned int sleepers; /* who keep it open */
	pid_t pid;
	uid_t uid;
	uint8_t host[BND_HOST_SIZE];
	uint32_t events;
	bool is_outgoing; /* we make the outermost calls */
	bool is_idle;
	bool is_on_trial; /* an extra one, which the server may refuse at no cost to the session */
	bool is_broken;	  /* nothing more can be written */
	bool is_drained;  /* nor read */
	bool is_closed;

	unsigned int depth;
	struct bnd_waiter *waiter;
	struct bnd_errand *errand; /* the outermost call, if it is asynchronous */

	/* What is being read: @filled of @wanted bytes, into @message's body or else into @head. */
	enum bnd_stage stage;
	size_t filled, wanted;
	union {
		struct {
			struct wire_hello hello;
			uint8_t id[WIRE_ID_SIZE];
		};
		struct wire_answer answer;
		struct wire_header header;
		struct wire_return returned;
	} head;
	struct bnd_message *message;
	struct bnd_fds *fds;
	bool is_read_by_sleeper;
	bool has_unread; /* an event was put off, and will not come again */
	size_t oneway_weight;
	unsigned int stalled_seconds;

	BND_LIST(bnd_packet) outbox;
	BND_LIST(bnd_packet) held; /* replies that must wait for those of calls nested in theirs */
	size_t outbox_weight;
	bool has_unsent_reply;
};

static inline bool bnd_is_peers_turn(const struct bnd_connection *connection)
{
	return (connection->depth & 1) == connection->is_outgoing;
}

static inline bool bnd_is_in_mid_input(const struct bnd_connection *connection)
{
	return connection->stage != AT_HEADER || connection->filled;
}

/* @change may be the negation of an earlier one. */
static inline void bnd_add_weight_in(struct bnd_session *session, size_t change)
{
	session->weight_in += change;
	session->hub->weight += change;
}

/* The caller has the only reference. NULL if memory ran out, here and below. */
struct bnd_session *bnd_session_new(struct bnd_hub *hub);
void bnd_session_unref(struct bnd_session *session);
/* DEAD_OBJECT, with the reason. */
bnd_status bnd_session_fail(const struct bnd_session *session) __attribute__((cold));

/* Takes @fd. The hub has the only reference, until the connection is closed. */
struct bnd_connection *bnd_connection_new(struct bnd_hub *hub, int fd, enum bnd_stage stage);
void bnd_connection_join(struct bnd_connection *connection, struct bnd_session *session,
			 bool is_outgoing);
void bnd_connection_unref(struct bnd_connection *connection);
void bnd_connection_expect(struct bnd_connection *connection, enum bnd_stage stage);
void bnd_connection_set_idle(struct bnd_connection *connection, bool is_idle);
/* Whether those who serve the context are to hear of input. A waiting caller needs no help. */
void bnd_connection_watch_input(struct bnd_connection *connection, bool is_watched);
/* Brings back an event that was put off. */
void bnd_connection_resume(struct bnd_connection *connection);

/* With room for this many of each, of which only the bytes count as there. */
struct bnd_packet *bnd_packet_new(size_t size, size_t nodes, size_t fds);
void bnd_packet_free(struct bnd_packet *packet);
/* These keep what the socket has no room for. A failure shows as the end of the input. */
void bnd_connection_write(struct bnd_connection *connection, const struct iovec *parts,
			  size_t count, bool is_sensitive);
void bnd_connection_post(struct bnd_connection *connection, struct bnd_packet *packet);
void bnd_connection_flush(struct bnd_connection *connection);
void bnd_connection_break(struct bnd_connection *connection);

#endif /* BND_RPC_CONNECTION_H */
