/* SPDX-License-Identifier: GPL-2.0 */
/* A client and a server that issue raw ioctls in the order that AOSP's libbinder does. */
#ifndef BENCH_WIRE_H
#define BENCH_WIRE_H

#include <selftests/support/raw/parcel.h>

#define BENCH_MAP_SIZE (254 * PAGE_BYTES)

/* What a call asks of the server, beyond reading a byte of each page and replying. */
enum { PLAIN = 1, KEEP_HANDLES, KEEP_BUFFER };

struct wire {
	int fd;
	unsigned int in_flight;
	uint64_t last_cookie;
	size_t size;
	uint8_t commands[4096];
};

void wire_call(struct wire *wire, const struct binder_transaction_data *call);
/* Starts @calls detached calls, reading answers whenever @in_flight have none. */
void wire_keep_in_flight(struct wire *wire, const struct binder_transaction_data *call,
			 unsigned int in_flight, unsigned int calls);
/* Has the server keep a handle to each of the objects @first to @first + @count - 1. */
void wire_give_objects(struct wire *wire, uint32_t handle, uint64_t first, unsigned int count);

/* Forks a server with that many threads, and returns @client's handle to it. */
uint32_t wire_start_server(struct endpoint *client, unsigned int threads);

#endif /* BENCH_WIRE_H */
