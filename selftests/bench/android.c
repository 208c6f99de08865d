// SPDX-License-Identifier: GPL-2.0
/* What libbinder and libhwbinder ask of the driver beyond a plain call. */

#include <fcntl.h>
#include <selftests/support/os/check.h>
#include <selftests/support/raw/broker.h>
#include <sys/resource.h>

#include "measure.h"
#include "wire.h"

#define BACKGROUND_NICE 10

static const uint64_t padding[8];

/* Each workload has a process to itself. */
static struct endpoint *client;
static struct wire wire;
static struct parcel parcel;
static struct binder_transaction_data_sg request;
static uint32_t service;

static void connect_to(struct server server)
{
	client = endpoint_open_at(DEFAULT_DEVICE, BENCH_MAP_SIZE);
	wire.fd = client->fd;
	service = wire_start_server(client, server);
}

/* Pads the parcel to 64 bytes. */
static void address(uint32_t code, uint32_t flags)
{
	if (parcel.size < sizeof(padding))
		parcel_add(&parcel, padding, sizeof(padding) - parcel.size);
	request = parcel_transaction(&parcel, service, code, flags);
	endpoint_set_blocking(client, true);
}

static void call(void *unused)
{
	wire_call(&wire, &request.transaction_data);
}

static void measure_step(const char *name, void (*run)(void *unused))
{
	measure(name, &(struct step){ run, 1, 1, .states = {} });
}

static void measure_plain(const char *name, struct server server, uint32_t flags)
{
	connect_to(server);
	address(PLAIN, flags);
	measure_step(name, call);
}

void measure_cleared(const char *name)
{
	measure_plain(name, (struct server){}, TF_CLEAR_BUF);
}

void measure_polled(const char *name)
{
	measure_plain(name, (struct server){ .polls = true }, 0);
}

void measure_priority(const char *name)
{
	connect_to((struct server){});
	address(PLAIN, 0);
	CHECK(!setpriority(PRIO_PROCESS, 0, BACKGROUND_NICE));
	measure_step(name, call);
}

void measure_nested(const char *name)
{
	connect_to((struct server){});
	parcel_add_binder(&parcel, CALLBACK);
	address(KEEP_HANDLES, 0);
	call(NULL);
	address(CALL_BACK, 0);
	measure_step(name, call);
}

static void call_with_new_object(void *unused)
{
	((struct flat_binder_object *)parcel.data)->binder++;
	call(NULL);
}

static void let_go_later(void *unused)
{
	request.transaction_data.code = KEEP_HANDLES;
	call_with_new_object(NULL);
	request.transaction_data.code = DROP_HANDLE;
	call(NULL);
}

/* One call registers a new object, and the next takes it away: its owner hears of both. */
void measure_listener(const char *name)
{
	connect_to((struct server){});
	parcel_add_binder(&parcel, CALLBACK);
	address(KEEP_HANDLES, 0);
	wire_start_pool(client);
	measure(name, &(struct step){ let_go_later, 2, 1, .states = {} });
}

void measure_passed_handle(const char *name)
{
	connect_to((struct server){});
	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE,
			  wire_start_server(client, (struct server){}));
	address(BORROW_HANDLE, 0);
	measure_step(name, call);
}

static void call_while_linked(void *unused)
{
	const struct binder_handle_cookie link = { service, 1 };

	wire_command(&wire, BC_REQUEST_DEATH_NOTIFICATION, &link);
	call(NULL);
	wire_command(&wire, BC_CLEAR_DEATH_NOTIFICATION, &link);
}

void measure_link(const char *name)
{
	connect_to((struct server){});
	address(PLAIN, 0);
	wire_start_pool(client);
	measure_step(name, call_while_linked);
}

static void call_scattered(void *unused)
{
	wire_call_scattered(&wire, &request);
}

/* A vector of four strings. Each has a header, which points at its text. */
void measure_hidl_strings(const char *name)
{
	size_t vector, headers;

	connect_to((struct server){});
	parcel_add(&parcel, padding, 40);
	vector = parcel_add_buffer(&parcel, padding, 16, NO_PARENT, 0);
	headers = parcel_add_buffer(&parcel, padding, 4 * 16, vector, 0);
	for (size_t i = 0; i < 4; i++)
		parcel_add_buffer(&parcel, padding, 19 + 6 * i, headers, 16 * i);
	address(REPLY_SCATTERED, 0);
	measure_step(name, call_scattered);
}

/* A native handle, with two descriptors and eight integers, as for a graphics buffer. */
void measure_hidl_handle(const char *name)
{
	static int32_t native[13];
	size_t wrapper, handle;

	connect_to((struct server){});
	native[3] = open("/dev/null", O_RDONLY);
	native[4] = open("/dev/zero", O_RDONLY);
	parcel_add(&parcel, padding, 40);
	wrapper = parcel_add_buffer(&parcel, padding, 16, NO_PARENT, 0);
	handle = parcel_add_buffer(&parcel, native, sizeof(native), wrapper, 0);
	parcel_add_fd_array(&parcel, 2, handle, 3 * sizeof(*native));
	address(PLAIN, 0);
	measure_step(name, call_scattered);
}

static void live_briefly(void *unused)
{
	client = endpoint_open_at(DEFAULT_DEVICE, BENCH_MAP_SIZE);
	wire.fd = client->fd;
	wire.size = 0;
	address(REPLY_16K, 0);
	call(NULL);
	for (size_t offset = 0; offset < 16 << 10; offset += PAGE_BYTES)
		(void)((const volatile uint8_t *)wire.reply)[offset];
	endpoint_close(client);
}

void measure_short_lived(const char *name)
{
	service = wire_start_server(NULL, (struct server){ .is_manager = true });
	/* It is never the only client. */
	endpoint_open();
	measure_step(name, live_briefly);
}
