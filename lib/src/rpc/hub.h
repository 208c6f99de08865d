/* SPDX-License-Identifier: MIT */
/*
 * A context on sockets. It has sessions: one as a client, many as a listener. A session has
 * connections, and nodes for the objects that have crossed it.
 *
 * The context's lock protects all of them, and is held over reads and writes, which never wait. Any
 * thread may read a connection, and queue what it finds. Only those that serve the context run it.
 */
#ifndef BND_RPC_HUB_H
#define BND_RPC_HUB_H

#include "base/list.h"
#include "object/context.h"
#include "rpc/address.h"

struct bnd_connection;

struct bnd_hub {
	bnd_context context;
	struct bnd_address address;
	bnd_binder *root; /* a listener's own, or a client's proxy for it */
	bool root_is_chosen;
	bool is_connecting;
	bool is_out_of_fds;	/* the process was, just now */
	pthread_cond_t changed; /* a connection is free, or has gone; connecting is over */

	BND_LIST(bnd_session) sessions;
	unsigned int session_count;
	struct bnd_connection **connections; /* by descriptor, so that a stale event is harmless */
	size_t connection_capacity;
	unsigned int connection_count;
	uint64_t next_serial;
	size_t weight; /* of the messages that have come, and the packets in outboxes */

	int epoll; /* edge-triggered */
	int bell;  /* an eventfd, for work that no socket announces */
	int timer;
	bool is_rung;
	uint64_t alarm;	     /* when the timer fires, or zero */
	uint64_t next_sweep; /* for peers that have stalled, or zero */
	bool accepts_again;  /* at that sweep */
	unsigned int errand_count;
	BND_LIST(bnd_errand) timed; /* asynchronous calls, by deadline */

	/* Work for those who serve. */
	BND_LIST(bnd_message) calls;
	BND_LIST(bnd_errand) ended;
	BND_LIST(bnd_remote) obituaries;
	BND_LIST(bnd_node) released; /* whose local objects are to be unreffed */
	const char *complaint;	     /* to log: why a peer was last turned out */
	uid_t complaint_uid;

	unsigned int max_threads; /* the pool's, and those that have joined it */
	unsigned int idle_threads;
	unsigned int spare_threads; /* that the pool may yet start */
	bool is_growing;
	bool is_polled; /* the epoll descriptor has been given out */
	bool has_event_loop;
	pthread_t event_loop;
};

static inline struct bnd_hub *bnd_as_hub(const bnd_context *context)
{
	return (struct bnd_hub *)context;
}

bnd_status bnd_hub_init(struct bnd_hub *hub);
void bnd_hub_close_fds(struct bnd_hub *hub);

/* A thread cannot be cancelled in between, even while it sleeps. */
void bnd_hub_lock(struct bnd_hub *hub);
void bnd_hub_unlock(struct bnd_hub *hub);
/* Unlocks for a system call that waits. */
void bnd_hub_sleep(struct bnd_hub *hub);
void bnd_hub_wake(struct bnd_hub *hub);

bool bnd_hub_has_work(const struct bnd_hub *hub);
bool bnd_hub_is_served(const struct bnd_hub *hub);
/* Wakes a thread if there is work for it. Unlocking does this too. */
void bnd_hub_notify(struct bnd_hub *hub);
/* Has the timer fire at @time or before. */
void bnd_hub_set_alarm(struct bnd_hub *hub, uint64_t time);
/* Adds, or changes and so triggers again, a watch for EPOLL @events. Returns whether it could. */
bool bnd_hub_watch(const struct bnd_hub *hub, int operation, int fd, uint32_t events);

#endif /* BND_RPC_HUB_H */
