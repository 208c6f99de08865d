/* SPDX-License-Identifier: GPL-2.0 */
/* A peer that speaks the wire by hand, in 32-bit words, and shares nothing with the library. */
#ifndef SOCKETS_RAW_H
#define SOCKETS_RAW_H

#include "selftests/lib/rig.h"

/* A test on sockets, whether or not $SOCKETS is set. */
#define SOCKET_TEST(name) RIGGED_TEST(name, choose_sockets())

enum { RAW_TRANSACT, RAW_REPLY, RAW_DEC_STRONG };
enum { RAW_OF_CLIENT = 1, RAW_OF_SERVER = 3 };
enum { RAW_GET_ROOT, RAW_GET_THREADS, RAW_GET_ID };
#define RAW_INIT 0x696363, 0
#define RAW_MAX_WORDS 256

struct words {
	size_t count;
	uint32_t at[RAW_MAX_WORDS];
};

#define WORDS(...) \
	(&(const struct words){ ARRAY_SIZE(((const uint32_t[]){ __VA_ARGS__ })), { __VA_ARGS__ } })
#define NO_WORDS (&(const struct words){ 0 })

/* A Unix socket for $BINDERY_DEVICE. */
int raw_connect(void);
int raw_listen(void);
/* Returns whether the peer was still there. @fd_to_pass may be -1. */
bool raw_send(int fd, const struct words *words, int fd_to_pass);
void raw_read(int fd, struct words *words, size_t count);
#define RAW_EXPECT(fd, ...) raw_expect(THIS_LINE, fd, WORDS(__VA_ARGS__))
void raw_expect(const char *line, int fd, const struct words *expected);
void raw_expect_hang_up(int fd);

/* A new session that has asked for descriptors, and got the server's root as the id 0. */
int raw_open(uint32_t version);
/* The same on @fd, which it returns. */
int raw_open_on(int fd, uint32_t version);
/* A call to the server's object @id. The last @listed words of @rest are the object table. */
struct words raw_call(uint32_t id, uint32_t code, uint32_t flags, uint32_t number,
		      const struct words *rest, size_t listed);
/* The parcel that has an actor run @handler, and then @rest. */
struct words raw_request(handler_fn *handler, const struct words *rest);
/* Skips any DEC_STRONG, and gives the body of a reply. */
struct words raw_await_reply(int fd);
/* The same for any command. */
struct words raw_await(int fd, uint32_t command);
/* Sends a raw_request() to the root. Returns whether the server was still there. */
bool send_request(int fd, uint32_t flags, uint32_t number, handler_fn *handler,
		  const struct words *rest, size_t listed);
void check_alive(int fd);
int count_fds(pid_t pid);
/* A server of four threads whose root is an actor. */
pid_t start_root_actor(void);
#define FEW_FDS 128
pid_t start_with_few_fds(pid_t (*start)(void));

#endif /* SOCKETS_RAW_H */
