// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "rpc/socket.h"

union rights {
	struct cmsghdr header;
	/* A socket that was handed in may have been told to pass credentials and labels too. */
	char space[CMSG_SPACE(WIRE_MAX_FDS * sizeof(int)) + 512];
};

ssize_t bnd_socket_send(int fd, const struct iovec *parts, size_t count, const int *fds,
			size_t fd_count)
{
	struct msghdr message = { .msg_iov = (struct iovec *)parts, .msg_iovlen = count };
	union rights rights;
	ssize_t sent;

	if (fd_count) {
		message.msg_control = &rights;
		message.msg_controllen = CMSG_SPACE(fd_count * sizeof(int));
		memset(&rights, 0, message.msg_controllen);
		rights.header.cmsg_len = CMSG_LEN(fd_count * sizeof(int));
		rights.header.cmsg_level = SOL_SOCKET;
		rights.header.cmsg_type = SCM_RIGHTS;
		memcpy(CMSG_DATA(&rights.header), fds, fd_count * sizeof(int));
	}
	sent = sendmsg(fd, &message, MSG_DONTWAIT | MSG_NOSIGNAL);
	return sent < 0 ? -errno : sent;
}

ssize_t bnd_socket_receive(int fd, void *bytes, size_t size, struct bnd_fds *fds, int flags)
{
	struct iovec part = { bytes, size };
	union rights rights;
	struct msghdr message = { .msg_iov = &part,
				  .msg_iovlen = 1,
				  .msg_control = &rights,
				  .msg_controllen = sizeof(rights) };
	const ssize_t received = recvmsg(fd, &message, flags | MSG_CMSG_CLOEXEC);

	fds->count = 0;
	fds->were_lost = received >= 0 && message.msg_flags & MSG_CTRUNC;
	if (received < 0)
		return -errno;
	/* The kernel ends a read at the first message that has descriptors. */
	for (struct cmsghdr *at = CMSG_FIRSTHDR(&message); at; at = CMSG_NXTHDR(&message, at)) {
		if (at->cmsg_level == SOL_SOCKET && at->cmsg_type == SCM_RIGHTS) {
			fds->count = (at->cmsg_len - CMSG_LEN(0)) / sizeof(int);
			memcpy(fds->fds, CMSG_DATA(at), fds->count * sizeof(int));
		}
	}
	return received;
}

void bnd_close_all(const int *fds, size_t count)
{
	while (count)
		bnd_close(fds[--count]);
}

int bnd_socket_option(int fd, int name)
{
	socklen_t size = sizeof(int);
	int value;

	return getsockopt(fd, SOL_SOCKET, name, &value, &size) ? -1 : value;
}

/* Listening would bind a TCP socket that is not, and to every interface. */
bool bnd_socket_is_bound(int fd)
{
	struct sockaddr_in6 own = { 0 };
	socklen_t size = sizeof(own);

	if (getsockname(fd, (struct sockaddr *)&own, &size))
		return false;
	if (own.sin6_family == AF_INET || own.sin6_family == AF_INET6)
		return own.sin6_port;
	return size > sizeof(sa_family_t);
}

static int close_and_fail(int fd, int error)
{
	close(fd);
	return -error;
}

int bnd_socket_listen(const struct sockaddr *at, socklen_t size)
{
	const int fd = socket(at->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd < 0)
		return -errno;
	setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int));
	return bind(fd, at, size) || listen(fd, SOMAXCONN) ? close_and_fail(fd, errno) : fd;
}

int bnd_socket_connect(const struct sockaddr *to, socklen_t size)
{
	const int fd = socket(to->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

	if (fd < 0)
		return -errno;
	if (connect(fd, to, size) && errno != EINPROGRESS)
		return close_and_fail(fd, errno);
	fcntl(fd, F_SETFL, 0);
	/* Until it is connected, vsock refuses a send. The kernel gives up after two seconds. */
	return to->sa_family == AF_VSOCK ? bnd_socket_await_connection(fd, 0) : fd;
}

int bnd_socket_await_connection(int fd, uint64_t deadline)
{
	struct pollfd writable = { fd, POLLOUT, 0 };
	int ready, error;

	do {
		const uint64_t left = deadline ? bnd_time_left(deadline) : 0;
		const struct timespec timeout = { (time_t)(left / BND_NS_PER_S),
						  (long)(left % BND_NS_PER_S) };

		ready = ppoll(&writable, 1, deadline ? &timeout : NULL, NULL);
	} while (ready < 0 && errno == EINTR);
	error = ready > 0 ? bnd_socket_option(fd, SO_ERROR) : ETIMEDOUT;
	return error ? close_and_fail(fd, error) : fd;
}

int bnd_socket_send_pair(int shared)
{
	const struct iovec zero = { &(int32_t){ 0 }, sizeof(int32_t) };
	ssize_t sent;
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
		return -errno;
	sent = bnd_socket_send(shared, &zero, 1, &ends[1], 1);
	close(ends[1]);
	return sent < 0 ? close_and_fail(ends[0], (int)-sent) : ends[0];
}

int bnd_socket_receive_pair(int shared)
{
	struct bnd_fds fds;
	int32_t zero;
	const ssize_t size = bnd_socket_receive(shared, &zero, sizeof(zero), &fds, MSG_DONTWAIT);

	if (size <= 0)
		return size ? (int)size : -EAGAIN;
	if (fds.count == 1 && bnd_socket_option(fds.fds[0], SO_TYPE) == SOCK_STREAM) {
		fcntl(fds.fds[0], F_SETFL, 0);
		return fds.fds[0];
	}
	bnd_close_all(fds.fds, fds.count);
	return -ECONNABORTED;
}
