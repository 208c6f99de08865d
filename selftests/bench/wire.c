// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <sched.h>
#include <selftests/support/os/check.h>
#include <selftests/support/os/peer.h>
#include <selftests/support/os/process.h>
#include <selftests/support/raw/broker.h>
#include <string.h>
#include <sys/epoll.h>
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

/* The status, and a string as HIDL sends one. */
static void put_scattered_reply(struct wire *wire)
{
	static const uint64_t string[2], text[4];
	static struct binder_transaction_data_sg reply;
	static struct parcel parcel;

	if (!parcel.size) {
		parcel_add_u64(&parcel, 0);
		parcel_add_buffer(&parcel, string, sizeof(string), NO_PARENT, 0);
		parcel_add_buffer(&parcel, text, sizeof(text), 0, 0);
		reply = parcel_transaction(&parcel, 0, 0, 0);
	}
	put(wire, BC_REPLY_SG, &reply);
}

static __attribute__((noinline)) void serve_request(struct wire *wire,
						    const struct binder_transaction_data *call)
{
	static int32_t data[4096];
	const struct flat_binder_object *object = pointer_at(call->data.ptr.buffer);
	const struct binder_transaction_data reply = {
		.data_size = call->code == REPLY_16K ? sizeof(data) : sizeof(*data),
		.data.ptr.buffer = address_of(data),
	};
	const uint32_t handle = object->handle;

	if (call->code == CALL_BACK) {
		wire_call(wire, &(struct binder_transaction_data){
					.target.handle = handle,
					.code = PLAIN,
					.data_size = 64,
					.data.ptr.buffer = address_of(data),
				});
	} else if (call->code == BORROW_HANDLE) {
		put(wire, BC_INCREFS, &handle);
		put(wire, BC_ACQUIRE, &handle);
	} else if (call->code == DROP_HANDLE) {
		put(wire, BC_RELEASE, &handle);
	} else if (call->code == REPLY_CPU) {
		*data = sched_getcpu();
	}
	put(wire, BC_FREE_BUFFER, &call->data.ptr.buffer);
	if (call->code == REPLY_SCATTERED)
		put_scattered_reply(wire);
	else
		put(wire, BC_REPLY, &reply);
	if (call->code == BORROW_HANDLE) {
		put(wire, BC_RELEASE, &handle);
		put(wire, BC_DECREFS, &handle);
	}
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
	if (call->code > KEEP_BUFFER) {
		serve_request(wire, call);
		return;
	}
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

static void take_reply(struct wire *wire, const struct binder_transaction_data *reply)
{
	wire->reply = pointer_at(reply->data.ptr.buffer);
	put(wire, BC_FREE_BUFFER, &reply->data.ptr.buffer);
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
			take_reply(wire, &transaction);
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

void wire_call_scattered(struct wire *wire, const struct binder_transaction_data_sg *call)
{
	put(wire, BC_TRANSACTION_SG, call);
	while (!exchange(wire, BR_REPLY))
		continue;
}

void wire_command(struct wire *wire, uint32_t code, const void *argument)
{
	struct binder_write_read request = { .write_buffer = address_of(wire->commands) };

	put(wire, code, argument);
	request.write_size = wire->size;
	CHECK(ioctl(wire->fd, BINDER_WRITE_READ, &request) == 0);
	wire->size = 0;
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

void wire_start_pool(struct endpoint *client)
{
	pthread_barrier_init(&all_looping, NULL, 2);
	start_thread(loop, client);
	pthread_barrier_wait(&all_looping);
}

static void poll_and_serve(struct wire *wire)
{
	struct epoll_event event = { .events = EPOLLIN };
	int set = epoll_create1(0);

	wire_command(wire, BC_ENTER_LOOPER, "");
	CHECK(!epoll_ctl(set, EPOLL_CTL_ADD, wire->fd, &event));
	while (epoll_wait(set, &event, 1, -1) == 1) {
		do
			exchange(wire, 0);
		while (wire->size);
	}
}

static void run_server(const struct peer *parent, void *argument)
{
	const struct server *server = argument;
	struct endpoint *endpoint = endpoint_open_at(DEFAULT_DEVICE, BENCH_MAP_SIZE);
	unsigned int threads = server->threads ?: 1;
	struct wire wire = { .fd = endpoint->fd };
	pthread_attr_t attributes;
	pthread_t thread;

	if (server->is_manager)
		become_manager(endpoint, NULL);
	else
		publish(endpoint, SERVICE, DEFAULT_NODE_FLAGS);
	endpoint_set_blocking(endpoint, true);
	pthread_barrier_init(&all_looping, NULL, threads);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, THREAD_STACK_SIZE);
	while (--threads)
		CHECK(!pthread_create(&thread, &attributes, loop, endpoint));
	pthread_barrier_wait(&all_looping);
	peer_signal(parent);

	if (server->polls)
		poll_and_serve(&wire);
	put(&wire, BC_ENTER_LOOPER, "");
	for (;;)
		exchange(&wire, 0);
}

uint32_t wire_start_server(struct endpoint *client, struct server server)
{
	struct peer peer;
	uint32_t handle;

	if (!server.is_manager)
		broker();
	peer = peer_start(run_server, &server);
	handle = server.is_manager ? 0 : take_published(client);
	peer_wait(&peer);
	return handle;
}
