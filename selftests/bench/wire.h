/* SPDX-License-Identifier: GPL-2.0 */
/* A client and a server that issue raw ioctls in the order that AOSP's libbinder does. */
#ifndef BENCH_WIRE_H
#define BENCH_WIRE_H

#include <selftests/support/raw/parcel.h>

#define BENCH_MAP_SIZE (254 * PAGE_BYTES)

/* What a call asks of the server, beyond reading a byte of each page and replying. */
enum {
	PLAIN = 1,
	KEEP_HANDLES,
	KEEP_BUFFER,
	CALL_BACK,     /* the first object, before replying */
	BORROW_HANDLE, /* count it as a proxy would, and let it go after the reply */
	DROP_HANDLE,   /* let go of one that was kept */
	REPLY_16K,
	REPLY_SCATTERED,
	REPLY_CPU,
};

struct server {
	unsigned int threads; /* one if zero */
	bool polls;	      /* one thread, in epoll, as a service manager does */
	bool is_manager;
};

struct wire {
	int fd;
	unsigned int in_flight;
	uint64_t last_cookie;
	const void *reply; /* the latest, until the next command */
	size_t size;
	uint8_t commands[4096];
};

void wire_call(struct wire *wire, const struct binder_transaction_data *call);
void wire_call_scattered(struct wire *wire, const struct binder_transaction_data_sg *call);
/* Sends what is queued and one more command, and reads nothing. */
void wire_command(struct wire *wire, uint32_t code, const void *argument);
/* Starts @calls detached calls, reading answers whenever @in_flight have none. */
void wire_keep_in_flight(struct wire *wire, const struct binder_transaction_data *call,
			 unsigned int in_flight, unsigned int calls);
/* Has the server keep a handle to each of the objects @first to @first + @count - 1. */
void wire_give_objects(struct wire *wire, uint32_t handle, uint64_t first, unsigned int count);

/* Forks a server, and returns @client's handle to it. A manager needs no @client. */
uint32_t wire_start_server(struct endpoint *client, struct server server);
/* Gives a client one thread that reads its notices. */
void wire_start_pool(struct endpoint *client);

#endif /* BENCH_WIRE_H */
