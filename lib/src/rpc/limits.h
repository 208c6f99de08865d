/* SPDX-License-Identifier: MIT */
/* What a peer can make us hold. docs/sockets.md states each of these. */
#ifndef BND_RPC_LIMITS_H
#define BND_RPC_LIMITS_H

#include <stddef.h>
#include <sys/resource.h>

#define MIB ((size_t)1 << 20)

#define MAX_SESSIONS 1024
#define MAX_CONNECTIONS 4096 /* of a session */
#define MAX_NODES 100000     /* of a session, in each direction */
#define MAX_DEPTH 128	     /* of the calls nested on a connection */
#define MAX_EARLY 10000	     /* oneway calls of a session that came out of order */
#define MAX_ERRANDS 8192     /* asynchronous calls of a context */
#define MAX_STALL_SECONDS 10 /* in the middle of a greeting or a message */

/* A thread that waits on one connection looks at the others after this, and then ever more rarely. */
#define FIRST_NAP_MS 20
#define LONGEST_NAP_MS 320

/* What a session has waiting, in each direction, is weighed. */
#define MAX_WEIGHT (64 * MIB)
#define ONEWAY_WEIGHT (4 * MIB)	    /* more, and the sender is held back */
#define LISTENER_WEIGHT (256 * MIB) /* of all its sessions, ended ones too, in both directions */

static inline size_t bnd_weigh(size_t bytes, size_t fds)
{
	return bytes + 512 + fds * (MIB / 8);
}

/*
 * Connections may take this many eighths of the descriptors that the process may open. Those in
 * waiting calls may take more than theirs, until none is left.
 */
enum bnd_share { WAITING_SHARE = 1, SESSION_SHARE = 4, USER_SHARE = 6, LISTENER_SHARE = 7 };

static inline rlim_t bnd_share_of_fds(enum bnd_share share)
{
	struct rlimit limit = { 0 };

	getrlimit(RLIMIT_NOFILE, &limit);
	return limit.rlim_cur / 8 * share;
}

static inline unsigned int bnd_max_connections(void)
{
	const rlim_t share = bnd_share_of_fds(SESSION_SHARE);

	return share < MAX_CONNECTIONS ? share : MAX_CONNECTIONS;
}

#endif /* BND_RPC_LIMITS_H */
