// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <netdb.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "rpc/address.h"
#include "rpc/socket.h"

#define LISTEN "listen:"
#define LOCK_TRIES 100
#define RETRY_MS 10
#define UNKNOWN_HOST ENXIO /* which no call on a socket gives */

static const struct {
	char prefix[11];
	char form[22];
} schemes[] = {
	[BND_UNIX] = { "unix:", "PATH or unix:@NAME" }, [BND_TCP] = { "tcp:", "HOST:PORT" },
	[BND_VSOCK] = { "vsock:", "CID:PORT" },		[BND_FD] = { "fd:", "NUMBER" },
	[BND_BOOTSTRAP] = { "bootstrap:", "NUMBER" },
};

/* Not every C library has the kernel's header for it. */
struct vsock_address {
	sa_family_t family;
	uint16_t reserved;
	uint32_t port;
	uint32_t cid;
	uint32_t zero;
};

struct place {
	union {
		struct sockaddr any;
		struct sockaddr_un local;
		struct sockaddr_in ipv4;
		struct sockaddr_in6 ipv6;
		struct vsock_address vsock;
		struct sockaddr_storage storage;
	};
	socklen_t size;
};

static const char *after(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? NULL : text + strlen(prefix);
}

static enum bnd_scheme scheme_of(const char *name)
{
	enum bnd_scheme scheme = 0;

	while (scheme < BND_NO_SCHEME && !after(name, schemes[scheme].prefix))
		scheme++;
	return scheme;
}

bool bnd_is_listening_address(const char *name)
{
	return after(name, LISTEN);
}

bool bnd_is_address(const char *name)
{
	return bnd_is_listening_address(name) || scheme_of(name) != BND_NO_SCHEME;
}

/* Returns what follows a decimal number and its @terminator, or NULL. */
static const char *parse_number(const char *text, char terminator, uint32_t most, uint32_t *number)
{
	unsigned long long value;
	char *end;

	if (!text || *text < '0' || *text > '9')
		return NULL;
	value = strtoull(text, &end, 10);
	*number = value;
	return *end == terminator && value <= most ? end + 1 : NULL;
}

static bool parse_unix(const char *path, struct place *place)
{
	const size_t length = strlen(path);
	const bool is_abstract = *path == '@';

	if (length <= is_abstract || length >= sizeof(place->local.sun_path) + is_abstract)
		return false;
	place->local.sun_family = AF_UNIX;
	memcpy(place->local.sun_path + is_abstract, path + is_abstract, length - is_abstract);
	place->size = offsetof(struct sockaddr_un, sun_path) + length + !is_abstract;
	return true;
}

static bool parse_vsock(const char *text, struct place *place)
{
	const char *port = after(text, "any:");

	place->vsock = (struct vsock_address){ .family = AF_VSOCK, .cid = UINT32_MAX };
	place->size = sizeof(place->vsock);
	return parse_number(port ?: parse_number(text, ':', UINT32_MAX, &place->vsock.cid), 0,
			    UINT32_MAX - 1, &place->vsock.port);
}

/* Returns the port, or NULL. An IPv6 host may stand in brackets. */
static const char *parse_tcp(const char *text, char host[NI_MAXHOST])
{
	const char *colon = strrchr(text, ':');
	size_t length = colon ? colon - text : 0;
	uint32_t port;

	if (length >= 2 && text[0] == '[' && colon[-1] == ']') {
		text++;
		length -= 2;
	}
	if (!length || length >= NI_MAXHOST || !parse_number(colon + 1, 0, UINT16_MAX, &port) ||
	    !port)
		return NULL;
	*(char *)mempcpy(host, text, length) = '\0';
	return strcmp(host, "*") != 0 && *host != '/' ? colon + 1 : NULL;
}

/* Such as a file of settings with CRLF leaves. A socket would be made under that name. */
static bool has_stray_characters(const char *text)
{
	for (const char *c = text; *c; c++)
		if ((uint8_t)*c < ' ' || (*c == ' ' && (c == text || !c[1])))
			return true;
	return false;
}

static bool parse(const struct bnd_address *address, struct place *place, uint32_t *fd)
{
	char host[NI_MAXHOST];

	*place = (struct place){ 0 };
	switch (address->scheme) {
	case BND_UNIX:
		return parse_unix(address->place, place);
	case BND_TCP:
		return parse_tcp(address->place, host);
	case BND_VSOCK:
		return parse_vsock(address->place, place);
	default:
		return parse_number(address->place, 0, INT_MAX, fd);
	}
}

/* The process may change directory. A path stays relative if the full one would not work. */
static void anchor_path(struct bnd_address *address, struct place *place)
{
	char *full = address->full_path;

	if (*address->place == '/' || *address->place == '@' ||
	    !getcwd(full, sizeof(address->full_path)) || access(full, X_OK) ||
	    strlen(full) + 1 + strlen(address->place) >= sizeof(address->full_path))
		return;
	stpcpy(stpcpy(full + strlen(full), "/"), address->place);
	address->place = full;
	parse_unix(full, place);
}

/* Two servers that start together must not each find the other's socket dead. Returns -1 or a lock. */
static int lock_directory_of(struct place place)
{
	int fd = open(dirname(place.local.sun_path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	/* Anyone who can read the directory can hold its lock, so that must not stop us for good. */
	for (int i = 0; i < LOCK_TRIES && flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK; i++)
		poll(NULL, 0, RETRY_MS);
	return fd;
}

static bool is_dead_socket(const struct place *place)
{
	struct stat file;
	int fd;

	if (lstat(place->local.sun_path, &file) || !S_ISSOCK(file.st_mode))
		return false;
	fd = bnd_socket_connect(&place->any, place->size);
	if (fd >= 0)
		close(fd);
	return fd == -ECONNREFUSED;
}

static int listen_at_path(struct bnd_address *address, const struct place *place)
{
	const int lock = lock_directory_of(*place);
	int fd = bnd_socket_listen(&place->any, place->size);
	struct stat file;

	if (fd == -EADDRINUSE && is_dead_socket(place) && !unlink(address->place))
		fd = bnd_socket_listen(&place->any, place->size);
	if (fd >= 0 && !lstat(address->place, &file)) {
		address->device = file.st_dev;
		address->inode = file.st_ino;
	}
	if (lock >= 0) {
		flock(lock, LOCK_UN); /* a fork may have shared it */
		close(lock);
	}
	return fd;
}

static int connect_and_wait(const struct sockaddr *to, socklen_t size, uint64_t deadline)
{
	int fd;

	/* A Unix listener's queue is full. */
	while ((fd = bnd_socket_connect(to, size)) == -EAGAIN) {
		if (deadline && !bnd_time_left(deadline))
			return -ETIMEDOUT;
		poll(NULL, 0, RETRY_MS);
	}
	return fd < 0 ? fd : bnd_socket_await_connection(fd, deadline);
}

static int open_tcp(const struct bnd_address *address, uint64_t deadline)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV };
	struct addrinfo *found;
	char host[NI_MAXHOST];
	int fd = -UNKNOWN_HOST;

	if (getaddrinfo(host, parse_tcp(address->place, host), &hints, &found))
		return fd;
	/* A live server on the first of a name's addresses must not be joined by one on the second. */
	for (const struct addrinfo *at = found; at && fd < 0 && fd != -EADDRINUSE; at = at->ai_next)
		fd = address->is_listener ? bnd_socket_listen(at->ai_addr, at->ai_addrlen) :
					    connect_and_wait(at->ai_addr, at->ai_addrlen, deadline);
	freeaddrinfo(found);
	return fd;
}

static bnd_status take_over(struct bnd_address *address, int fd)
{
	const bool is_bootstrap = address->scheme == BND_BOOTSTRAP;
	struct place peer = { .size = sizeof(peer.storage) };
	const bool has_peer = !getpeername(fd, &peer.any, &peer.size);
	const char *wanted = NULL;

	if (bnd_socket_option(fd, SO_TYPE) != SOCK_STREAM)
		wanted = "a stream socket";
	else if (is_bootstrap && (!has_peer || peer.any.sa_family != AF_UNIX))
		wanted = "a connected Unix socket";
	else if (!has_peer && !address->is_listener)
		wanted = "connected";
	else if (!has_peer && !bnd_socket_is_bound(fd))
		wanted = "bound to an address";
	else if (!has_peer && bnd_socket_option(fd, SO_ACCEPTCONN) != 1 && listen(fd, SOMAXCONN))
		wanted = "able to listen";
	if (wanted)
		return bnd_fail(BND_BAD_VALUE, 0, "cannot use %s: descriptor %d is not %s",
				address->name, fd, wanted);

	fcntl(fd, F_SETFD, FD_CLOEXEC);
	fcntl(fd, F_SETFL, has_peer ? 0 : O_NONBLOCK);
	address->fd = fd;
	address->is_connected = has_peer && !is_bootstrap;
	return BND_OK;
}

static bnd_status start_listening(struct bnd_address *address, const struct place *place)
{
	int fd;

	if (address->scheme == BND_TCP)
		fd = open_tcp(address, 0);
	else if (address->scheme == BND_UNIX && place->local.sun_path[0])
		fd = listen_at_path(address, place);
	else
		fd = bnd_socket_listen(&place->any, place->size);
	if (fd == -EADDRINUSE)
		return bnd_fail(
			BND_ALREADY_EXISTS, 0,
			"cannot open %s: a live server, or a file that is no dead socket of ours, is there",
			address->name);
	if (fd < 0)
		return bnd_fail(fd == -EACCES ? BND_PERMISSION_DENIED : BND_NO_INIT, 0,
				"cannot open %s: %s", address->name, bnd_address_explain(-fd));
	address->fd = fd;
	return BND_OK;
}

bnd_status bnd_address_open(struct bnd_address *address, const char *name)
{
	const char *rest = after(name, LISTEN) ?: name;
	const enum bnd_scheme scheme = scheme_of(rest);
	struct place place;
	uint32_t fd = 0;

	*address = (struct bnd_address){ name, NULL, scheme, rest != name, .fd = -1 };
	if (scheme == BND_NO_SCHEME)
		return bnd_fail(
			BND_BAD_VALUE, 0,
			"'%s' is no address: unix:, tcp:, vsock:, fd: or bootstrap: must follow " LISTEN,
			name);
	address->place = after(rest, schemes[scheme].prefix);
	if (has_stray_characters(address->place))
		return bnd_fail(BND_BAD_VALUE, 0, "'%s' has a stray blank or control character",
				name);
	if (!parse(address, &place, &fd))
		return bnd_fail(BND_BAD_VALUE, 0, "expected %s%s%s, not '%s'",
				schemes[scheme].prefix, schemes[scheme].form,
				scheme == BND_UNIX ? ", of at most 107 bytes" : "", name);
	if (scheme == BND_UNIX)
		anchor_path(address, &place);
	if (scheme == BND_FD || scheme == BND_BOOTSTRAP)
		return take_over(address, (int)fd);
	return address->is_listener ? start_listening(address, &place) : BND_OK;
}

void bnd_address_close(struct bnd_address *address, bool removes_file)
{
	struct stat file;

	if (address->fd < 0)
		return;
	/* While we still listen, no other server takes the name. */
	if (removes_file && address->inode && !lstat(address->place, &file) &&
	    file.st_dev == address->device && file.st_ino == address->inode)
		unlink(address->place);
	bnd_close(address->fd);
	address->fd = -1;
}

int bnd_address_connect(struct bnd_address *address, uint64_t deadline)
{
	struct place place;
	int fd = address->fd;

	switch (address->scheme) {
	case BND_FD:
		address->fd = -1;
		return fd < 0 ? -ENOTCONN : fd;
	case BND_BOOTSTRAP:
		return bnd_socket_send_pair(fd);
	case BND_TCP:
		return open_tcp(address, deadline);
	default:
		parse(address, &place, &(uint32_t){ 0 });
		return connect_and_wait(&place.any, place.size, deadline);
	}
}

int bnd_address_connect_again(const struct bnd_address *address, int sibling)
{
	struct place place = { .size = sizeof(place.storage) };

	if (address->scheme == BND_BOOTSTRAP)
		return bnd_socket_send_pair(address->fd);
	/* A Unix peer's name is the path as it saw it, from its own directory and root. */
	if (address->scheme == BND_UNIX)
		parse(address, &place, &(uint32_t){ 0 });
	else if (address->scheme == BND_FD || getpeername(sibling, &place.any, &place.size))
		return -ENOTCONN;
	return bnd_socket_connect(&place.any, place.size);
}

int bnd_address_accept(const struct bnd_address *address)
{
	int fd;

	if (address->scheme == BND_BOOTSTRAP)
		return bnd_socket_receive_pair(address->fd);
	fd = accept4(address->fd, NULL, NULL, SOCK_CLOEXEC);
	return fd < 0 ? -errno : fd;
}

const char *bnd_address_explain(int error)
{
	return error == UNKNOWN_HOST ? "the host's name cannot be resolved" : strerror(error);
}

void bnd_address_of_peer(int fd, uint8_t host[BND_HOST_SIZE])
{
	struct place peer = { .size = sizeof(peer.storage) };

	if (getpeername(fd, &peer.any, &peer.size))
		return;
	if (peer.any.sa_family == AF_INET)
		memcpy(host, &peer.ipv4.sin_addr, sizeof(peer.ipv4.sin_addr));
	else if (peer.any.sa_family == AF_INET6)
		memcpy(host, &peer.ipv6.sin6_addr, sizeof(peer.ipv6.sin6_addr));
	else if (peer.any.sa_family == AF_VSOCK)
		memcpy(host, &peer.vsock.cid, sizeof(peer.vsock.cid));
}
