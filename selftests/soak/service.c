// SPDX-License-Identifier: GPL-2.0
/* The services, which differ only in how their threads wait. */
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/process.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/commands.h"
#include "talk.h"

#define THREADS_PER_SERVICE 3
#define REMEMBERED 64
#define RETURNS_PER_SHIFT 200

static uint32_t published[SERVICES];

static size_t objects_in(const struct binder_transaction_data *received)
{
	return received->offsets_size / sizeof(binder_size_t);
}

static void add_sessions(struct parcel *reply, uint32_t count)
{
	static _Atomic binder_uintptr_t next = FIRST_SESSION;

	while (count--)
		parcel_add_binder(reply, next++);
}

/* The parcel itself is kept, so small parcels outlive their neighbours in the buffer. */
static void replace(const struct endpoint *endpoint, enum client client, binder_uintptr_t buffer)
{
	static _Atomic binder_uintptr_t kept[CLIENTS];
	const binder_uintptr_t last = atomic_exchange(&kept[client], buffer);

	if (last)
		command_cookie(endpoint, BC_FREE_BUFFER, last);
}

static void remember(const struct endpoint *endpoint, uint32_t handle)
{
	static _Atomic uint32_t ring[REMEMBERED], count;
	const uint32_t oldest = atomic_exchange(&ring[count++ % REMEMBERED], handle);

	if (oldest)
		drop_handle(endpoint, oldest);
}

static void listen_to(const struct endpoint *endpoint, uint32_t handle)
{
	town->listeners++;
	command_watch(endpoint, BC_REQUEST_DEATH_NOTIFICATION, handle, handle);
}

static void call_back(struct endpoint *endpoint, uint32_t handle, const struct header *header)
{
	struct parcel parcel;

	if (!header->amount)
		return;
	start_request(&parcel, header->client, header->amount - 1);
	add_new_objects(&parcel, 1);
	call_and_free(endpoint, handle, CALL_BACK, &parcel);
}

void fulfil(struct endpoint *endpoint, const struct binder_transaction_data *received,
	    struct parcel *reply)
{
	const struct header header = *(const struct header *)received_data(received);

	switch (received->code) {
	case PUBLISH:
		published[header.amount] = keep_handle(endpoint, received, 0);
		break;
	case LOOK_UP:
		for (int i = 0; i < SERVICES; i++)
			parcel_add_handle(reply, BINDER_TYPE_HANDLE, published[i]);
		break;
	case ECHO:
		check_payload(received);
		add_payload(reply, header.amount);
		break;
	case NOTE:
		check_payload(received);
		CHECK_EQ(0, close(received_fd(received, 1)));
		break;
	case OPEN:
		add_sessions(reply, header.amount);
		break;
	case REPLACE:
		replace(endpoint, header.client, received->data.ptr.buffer);
		return;
	case REMEMBER:
		remember(endpoint, keep_handle(endpoint, received, 0));
		break;
	case LISTEN:
		for (size_t i = 0; i < objects_in(received); i++)
			listen_to(endpoint, keep_handle(endpoint, received, i));
		break;
	case CALL_BACK:
		call_back(endpoint, received_handle(received, 0), &header);
		break;
	default:
		FAIL("unknown request %u", received->code);
	}
	free_buffer(endpoint, received);
	town->homes[header.client].oneways_waiting -= received->code == NOTE;
}

/* Serves for a while, and hands over to a new thread. */
static void *work_one_shift(void *endpoint)
{
	struct endpoint view = endpoint_view(endpoint);

	command(&view, BC_ENTER_LOOPER, NULL);
	for (int i = 0; i < RETURNS_PER_SHIFT || view.returns_taken < view.returns_size; i++)
		serve_next(&view);
	command(&view, BC_EXIT_LOOPER, NULL);
	endpoint_exit_thread(&view);
	CHECK_EQ(0, pthread_detach(start_thread(work_one_shift, endpoint)));
	return NULL;
}

void run_service(enum service service)
{
	struct endpoint *endpoint = move_in("a service", service != POLLING);
	struct parcel parcel;

	if (service == MANAGER) {
		become_manager(endpoint, NULL);
	} else {
		start_request(&parcel, 0, service);
		parcel_add_binder(&parcel, 1 + service);
		call_and_free(endpoint, 0, PUBLISH, &parcel);
	}
	for (int i = 0; i < THREADS_PER_SERVICE; i++)
		CHECK_EQ(0,
			 pthread_detach(start_thread(
				 service == RESTLESS ? work_one_shift : serve_for_ever, endpoint)));
	town->services_ready++;
	for (;;)
		pause();
}
