/* SPDX-License-Identifier: MIT */
/* Stream sockets. Failures are negative errnos. No SIGPIPE, and every descriptor closes on exec. */
#ifndef BND_RPC_SOCKET_H
#define BND_RPC_SOCKET_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/socket.h>

#include "rpc/wire.h"

struct bnd_fds {
	size_t count;
	bool were_lost; /* for want of room in this process */
	int fds[WIRE_MAX_FDS];
};

/* Never waits. */
ssize_t bnd_socket_send(int fd, const struct iovec *parts, size_t count, const int *fds,
			size_t fd_count);
ssize_t bnd_socket_receive(int fd, void *bytes, size_t size, struct bnd_fds *fds, int flags);
void bnd_close_all(const int *fds, size_t count);
/* Of the level SOL_SOCKET; -1 if it cannot be read. */
int bnd_socket_option(int fd, int name);
bool bnd_socket_is_bound(int fd);

int bnd_socket_listen(const struct sockaddr *at, socklen_t size);
/* TCP may still be connecting. */
int bnd_socket_connect(const struct sockaddr *to, socklen_t size);
/* Gives @fd back, or closes it. */
int bnd_socket_await_connection(int fd, uint64_t deadline);

/* Android's bootstrap: each connection is a socket pair, one end of which is sent over @shared. */
int bnd_socket_send_pair(int shared);
int bnd_socket_receive_pair(int shared);

#endif /* BND_RPC_SOCKET_H */
