/* SPDX-License-Identifier: GPL-2.0 */
/* What a test program includes: the kselftest harness and the common parts of the toolkit. */
#ifndef SUPPORT_TEST_H
#define SUPPORT_TEST_H

#include "harness.h"

#include "os/cgroup.h"
#include "os/check.h"
#include "os/files.h"
#include "os/kernel.h"
#include "os/peer.h"
#include "os/process.h"
#include "raw/broker.h"
#include "raw/calls.h"
#include "raw/commands.h"
#include "raw/endpoint.h"
#include "raw/parcel.h"
#include "raw/returns.h"
#include "raw/watch.h"
#include "raw/worker.h"

/* The harness's fixtures define functions that it never declares. */
#pragma GCC diagnostic ignored "-Wmissing-prototypes"

/* Users that own nothing in the guest. */
#define ALICE 1000
#define BOB 1001

/* For the start of a test of something that an old kernel lacks, whose absence another test checks. */
#define NEEDS(feature)                                                     \
	do {                                                               \
		if (!(feature))                                            \
			SKIP(return, "this kernel is too old: " #feature); \
	} while (0)

/* An address that is never mapped. */
#define BAD_ADDRESS 8

/* A test that starts with a client, which holds a handle to SERVICE in a server. */
#define PAIR_TEST(name) PAIR_TEST_WITH(name, endpoint_open())
/* The same, with a server that has a pid of its own. */
#define FOREIGN_PAIR_TEST(name) \
	PAIR_TEST_WITH(name, endpoint_open_foreign(DEFAULT_DEVICE, DEFAULT_MAP_SIZE))

#define PAIR_TEST_WITH(name, open_server)                                                   \
	static void name##_body(struct __test_metadata *_metadata, struct endpoint *client, \
				struct endpoint *server, uint32_t handle);                  \
	TEST(name)                                                                          \
	{                                                                                   \
		struct endpoint *client = endpoint_open(), *server = (open_server);         \
                                                                                            \
		name##_body(_metadata, client, server, introduce(client, server, SERVICE)); \
	}                                                                                   \
	static void name##_body(struct __test_metadata *_metadata, struct endpoint *client, \
				struct endpoint *server, uint32_t handle)

/* So that a failure inside the toolkit names the line of the test. */
static inline void note_line(const char *line)
{
	calling_line = line;
}
#define LOCATED(call) (note_line(THIS_LINE), call)
#define expect_buffer_empty(...) LOCATED(expect_buffer_empty(__VA_ARGS__))
#define expect_call(...) LOCATED(expect_call(__VA_ARGS__))
#define expect_cookie(...) LOCATED(expect_cookie(__VA_ARGS__))
#define expect_error_record(...) LOCATED(expect_error_record(__VA_ARGS__))
#define expect_failure(...) LOCATED(expect_failure(__VA_ARGS__))
#define expect_held(...) LOCATED(expect_held(__VA_ARGS__))
#define expect_no_reply(...) LOCATED(expect_no_reply(__VA_ARGS__))
#define expect_node(...) LOCATED(expect_node(__VA_ARGS__))
#define expect_nothing(...) LOCATED(expect_nothing(__VA_ARGS__))
#define expect_rejected(...) LOCATED(expect_rejected(__VA_ARGS__))
#define expect_released(...) LOCATED(expect_released(__VA_ARGS__))
#define expect_reply(...) LOCATED(expect_reply(__VA_ARGS__))
#define expect_return(...) LOCATED(expect_return(__VA_ARGS__))
#define finish_call(...) LOCATED(finish_call(__VA_ARGS__))
#define peer_join(...) LOCATED(peer_join(__VA_ARGS__))
#define peer_wait(...) LOCATED(peer_wait(__VA_ARGS__))
#define post_new_object(...) LOCATED(post_new_object(__VA_ARGS__))
#define post_oneway(...) LOCATED(post_oneway(__VA_ARGS__))
#define post_reply(...) LOCATED(post_reply(__VA_ARGS__))
#define post_zeroes(...) LOCATED(post_zeroes(__VA_ARGS__))
#define received_object(...) LOCATED(received_object(__VA_ARGS__))
#define round_trip(...) LOCATED(round_trip(__VA_ARGS__))
#define serve_call(...) LOCATED(serve_call(__VA_ARGS__))

#endif /* SUPPORT_TEST_H */
