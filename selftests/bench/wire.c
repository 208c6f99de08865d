// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <selftests/support/os/check.h>
#include <selftests/support/os/peer.h>
#include <selftests/support/raw/broker.h>
#include <string.h>
#include <sys/ioctl.h>
#include <uapi/bindery.h>
#include <unistd.h>

#include "wire.h"

#define THREAD_STACK_SIZE (16 * PAGE_BYTES)

static inline void put(struct wire *wire, uint32_t code, const void *argument)
{
	memcpy(wire->commands + wire->size, &code, sizeof(code));
	memcpy(wire->commands + wire->size + sizeof(code), argument, _IOC_SIZE(code));
	wire->size += sizeof(code) + _IOC_SIZE(code);
}

static void serve(struct wire *wire, const struct binder_transaction_data *call)
{
	static const int32_t status;
	const struct binder_transaction_data reply = {
		.data_size = sizeof(status),
		.data.ptr.buffer = address_of(&status),
	};
	const volatile uint8_t *data = pointer_at(call->data.ptr.buffer);
	const binder_size_t *offsets = pointer_at(call->data.ptr.offsets);

	for (size_t offset = 0; offset < call->data_size; offset += PAGE_BYTES)
		(void)data[offset];
	for (size_t i = 0; i < call->offsets_size / sizeof(*offsets); i++) {
		const union object *object = pointer_at(call->data.ptr.buffer + offsets[i]);

		if (object->header.type == BINDER_TYPE_FD)
			close((int)object->fd.fd);
		else if (call->code == KEEP_HANDLES)
			put(wire, BC_ACQUIRE, &object->flat.handle);
	}
	if (call->code != KEEP_BUFFER)
		put(wire, BC_FREE_BUFFER, &call->data.ptr.buffer);
	if (!(call->flags & TF_ONE_WAY))
		put(wire, BC_REPLY, &reply);
}

/* One ioctl. Returns whether @awaited was among the returns. */
static bool exchange(struct wire *wire, uint32_t awaited)
{
	uint8_t returns[256];
	struct binder_write_read request = {
		.write_size = wire->size,
		.write_buffer = address_of(wire->commands),
		.read_size = sizeof(returns),
		.read_buffer = address_of(returns),
	};
	struct binder_transaction_data transaction;
	bool seen = false;

	CHECK(ioctl(wire->fd, BINDER_WRITE_READ, &request) == 0);
	wire->size = 0;
	for (const uint8_t *next = returns; next < returns + request.read_consumed;) {
		uint32_t code;

		memcpy(&code, next, sizeof(code));
		next += sizeof(code);
		if (code == BR_TRANSACTION || code == BR_REPLY)
			memcpy(&transaction, next, sizeof(transaction));
		if (code == BR_TRANSACTION)
			serve(wire, &transaction);
		else if (code == BR_REPLY)
			put(wire, BC_FREE_BUFFER, &transaction.data.ptr.buffer);
		else if (code == BR_BINDERY_DETACHED_REPLY)
			wire->in_flight--;
		else if (code == BR_INCREFS)
			put(wire, BC_INCREFS_DONE, next);
		else if (code == BR_ACQUIRE)
			put(wire, BC_ACQUIRE_DONE, next);
		else if (code == BR_FAILED_REPLY || code == BR_DEAD_REPLY ||
			 code == BR_BINDERY_DETACHED_FAILURE)
			FAIL("a call failed");
		seen |= code == awaited;
		next += _IOC_SIZE(code);
	}
	return seen;
}

void wire_call(struct wire *wire, const struct binder_transaction_data *call)
{
	put(wire, BC_TRANSACTION, call);
	while (!exchange(wire, call->flags & TF_ONE_WAY ? BR_TRANSACTION_COMPLETE : BR_REPLY))
		continue;
}

/* One system call starts each call, as in a program that makes them one at a time. */
void wire_keep_in_flight(struct wire *wire, const struct binder_transaction_data *call,
			 unsigned int in_flight, unsigned int calls)
{
	while (calls--) {
		while (wire->in_flight >= in_flight)
			exchange(wire, 0);
		wire->last_cookie++;
		wire->in_flight++;
		put(wire, BC_BINDERY_DETACH, &wire->last_cookie);
		put(wire, BC_TRANSACTION, call);
		while (!exchange(wire, BR_TRANSACTION_COMPLETE))
			continue;
	}
}

void wire_give_objects(struct wire *wire, uint32_t handle, uint64_t first, unsigned int count)
{
	while (count) {
		struct binder_transaction_data_sg call;
		struct parcel parcel = { 0 };

		for (; count && parcel.objects < 50; count--)
			parcel_add_binder(&parcel, first++);
		call = parcel_transaction(&parcel, handle, KEEP_HANDLES, 0);
		wire_call(wire, &call.transaction_data);
	}
}

static pthread_barrier_t all_looping;

static void *loop(void *endpoint)
{
	struct wire wire = { .fd = ((struct endpoint *)endpoint)->fd };

	/* A thread's first read never blocks. */
	put(&wire, BC_ENTER_LOOPER, "");
	exchange(&wire, 0);
	pthread_barrier_wait(&all_looping);
	for (;;)
		exchange(&wire, 0);
	return NULL;
}

static void run_server(const struct peer *parent, void *count)
{
	struct endpoint *server = endpoint_open_at(DEFAULT_DEVICE, BENCH_MAP_SIZE);
	unsigned int threads = *(unsigned int *)count;
	struct wire wire = { .fd = server->fd };
	pthread_attr_t attributes;
	pthread_t thread;

	publish(server, SERVICE, DEFAULT_NODE_FLAGS);
	endpoint_set_blocking(server, true);
	pthread_barrier_init(&all_looping, NULL, threads);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
	while (--threads)
		CHECK(!pthread_create(&thread, &attributes, loop, server));
	pthread_barrier_wait(&all_looping);
	peer_signal(parent);

	put(&wire, BC_ENTER_LOOPER, "");
	for (;;)
		exchange(&wire, 0);
}

uint32_t wire_start_server(struct endpoint *client, unsigned int threads)
{
	struct peer server;
	uint32_t handle;

	broker();
	server = peer_start(run_server, &threads);
	handle = take_published(client);
	peer_wait(&server);
	return handle;
}
