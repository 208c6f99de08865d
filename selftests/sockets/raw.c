// SPDX-License-Identifier: GPL-2.0
#include "raw.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>

static int open_socket(int (*attach)(int, const struct sockaddr *, socklen_t))
{
	const struct timeval patience = { .tv_sec = PATIENCE_SECONDS };
	const char *name = strchr(getenv("BINDERY_DEVICE") ?: "", '@');
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	struct sockaddr_un address = { .sun_family = AF_UNIX };

	CHECK(name);
	memcpy(address.sun_path + 1, name + 1, strlen(name + 1));
	CHECK_EQ(0, setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)));
	CHECK_EQ(0, attach(fd, (struct sockaddr *)&address, sizeof(sa_family_t) + strlen(name)));
	return fd;
}

static int connect_to(int fd, const struct sockaddr *address, socklen_t size)
{
	return connect(fd, address, size);
}

static int listen_on(int fd, const struct sockaddr *address, socklen_t size)
{
	return bind(fd, address, size) ?: listen(fd, 16);
}

int raw_connect(void)
{
	return open_socket(connect_to);
}

int raw_listen(void)
{
	return open_socket(listen_on);
}

bool raw_send(int fd, const struct words *words, int fd_to_pass)
{
	union {
		struct cmsghdr header;
		char space[CMSG_SPACE(sizeof(int))];
	} rights = { .space = "" };
	struct iovec part = { (void *)words->at, words->count * 4 };
	struct msghdr message = { .msg_iov = &part, .msg_iovlen = 1 };

	if (fd_to_pass >= 0) {
		rights.header.cmsg_len = CMSG_LEN(sizeof(int));
		rights.header.cmsg_level = SOL_SOCKET;
		rights.header.cmsg_type = SCM_RIGHTS;
		memcpy(CMSG_DATA(&rights.header), &fd_to_pass, sizeof(int));
		message.msg_control = &rights;
		message.msg_controllen = sizeof(rights);
	}
	return sendmsg(fd, &message, MSG_NOSIGNAL) == (ssize_t)part.iov_len;
}

void raw_read(int fd, struct words *words, size_t count)
{
	CHECK(count <= RAW_MAX_WORDS);
	*words = (struct words){ .count = count };
	CHECK_EQ(count * 4, recv(fd, words->at, count * 4, MSG_WAITALL));
}

void raw_expect(const char *line, int fd, const struct words *expected)
{
	struct words seen;

	raw_read(fd, &seen, expected->count);
	for (size_t i = 0; i < seen.count; i++)
		if (seen.at[i] != expected->at[i])
			fail_at(line, "word %zu is %#x, not %#x", i, seen.at[i], expected->at[i]);
}

void raw_expect_hang_up(int fd)
{
	char bytes[4096];
	ssize_t size;

	while ((size = read(fd, bytes, sizeof(bytes))) > 0)
		continue;
	CHECK(!size || errno == ECONNRESET);
	close(fd);
}

static void append(struct words *words, const struct words *more)
{
	CHECK(words->count + more->count <= RAW_MAX_WORDS);
	memcpy(words->at + words->count, more->at, more->count * 4);
	words->count += more->count;
}

struct words raw_call(uint32_t id, uint32_t code, uint32_t flags, uint32_t number,
		      const struct words *rest, size_t listed)
{
	struct words call = *WORDS(RAW_TRANSACT, 40 + rest->count * 4, 0, 0, RAW_OF_SERVER, id,
				   code, flags, number, 0, (rest->count - listed) * 4, 0, 0, 0);

	append(&call, rest);
	return call;
}

struct words raw_request(handler_fn *handler, const struct words *rest)
{
	struct words request = { .count = sizeof(handler) / 4 };

	memcpy(request.at, &handler, sizeof(handler));
	append(&request, rest);
	return request;
}

struct words raw_await(int fd, uint32_t command)
{
	struct words header, body;

	do {
		raw_read(fd, &header, 4);
		raw_read(fd, &body, header.at[1] / 4);
	} while (header.at[0] == RAW_DEC_STRONG);
	CHECK_EQ(command, header.at[0]);
	return body;
}

struct words raw_await_reply(int fd)
{
	return raw_await(fd, RAW_REPLY);
}

int raw_open(uint32_t version)
{
	return raw_open_on(raw_connect(), version);
}

int raw_open_on(int fd, uint32_t version)
{
	CHECK(raw_send(fd, WORDS(version, 0x100, 0, 0, RAW_INIT), -1));
	RAW_EXPECT(fd, version, 0);
	CHECK(raw_send(fd, WORDS(RAW_TRANSACT, 40, 0, 0, 0, 0, RAW_GET_ROOT, 0, 0, 0, 0, 0, 0, 0),
		       -1));
	if (version == 0)
		RAW_EXPECT(fd, RAW_REPLY, 20, 0, 0, 0, 1, RAW_OF_SERVER, 0, 0x0c);
	else if (version == 1)
		RAW_EXPECT(fd, RAW_REPLY, 36, 0, 0, 0, 16, 0, 0, 0, 1, RAW_OF_SERVER, 0, 0x0c);
	else
		RAW_EXPECT(fd, RAW_REPLY, 40, 0, 0, 0, 16, 0, 0, 0, 1, RAW_OF_SERVER, 0, 0x0c, 0);
	return fd;
}

bool send_request(int fd, uint32_t flags, uint32_t number, handler_fn *handler,
		  const struct words *rest, size_t listed)
{
	const struct words parcel = raw_request(handler, rest);
	const struct words message = raw_call(0, RUN_HANDLER, flags, number, &parcel, listed);

	return raw_send(fd, &message, -1);
}

void check_alive(int fd)
{
	const struct words ping = raw_call(0, BND_PING_TRANSACTION, 0, 0, NO_WORDS, 0);

	CHECK(raw_send(fd, &ping, -1));
	CHECK_EQ(BND_OK, raw_await_reply(fd).at[0]);
}

int count_fds(pid_t pid)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/fd", pid);
	return count_entries(path);
}

static void serve_root_actor(void)
{
	become_server();
	OK(bnd_context_become_manager(NULL, actor_new()));
	OK(bnd_pool_start(NULL, 3));
	post(READY);
	OK(bnd_pool_join(NULL));
}

pid_t start_root_actor(void)
{
	const pid_t pid = spawn(serve_root_actor);

	AWAIT(READY);
	return pid;
}

pid_t start_with_few_fds(pid_t (*start)(void))
{
	struct rlimit limit;
	pid_t pid;

	CHECK_EQ(0, getrlimit(RLIMIT_NOFILE, &limit));
	CHECK_EQ(0, setrlimit(RLIMIT_NOFILE, &(struct rlimit){ FEW_FDS, limit.rlim_max }));
	pid = start();
	CHECK_EQ(0, setrlimit(RLIMIT_NOFILE, &limit));
	return pid;
}
