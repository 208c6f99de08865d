// SPDX-License-Identifier: GPL-2.0
#include "broker.h"

#include "calls.h"
#include "commands.h"
#include "manager.h"
#include "returns.h"

struct endpoint *broker(void)
{
	static struct endpoint *endpoint;

	if (!endpoint) {
		struct flat_binder_object object = { .flags = DEFAULT_NODE_FLAGS };

		endpoint = open_manager_with(DEFAULT_DEVICE, &object);
	}
	return endpoint;
}

void publish(struct endpoint *server, binder_uintptr_t ptr, uint32_t flags)
{
	post_new_object(server, 0, ptr, flags);
}

uint32_t take_published(struct endpoint *client)
{
	const struct binder_transaction_data offer = expect_call(broker());
	struct binder_transaction_data request, reply;
	struct parcel parcel = { 0 };
	uint32_t handle;

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, received_handle(&offer, 0));
	send_call(client, 0, NULL);
	request = expect_call(broker());
	post_reply(broker(), &parcel);
	free_buffer(broker(), &request);
	free_buffer(broker(), &offer);

	reply = expect_reply(client);
	handle = keep_handle(client, &reply, 0);
	free_buffer(client, &reply);
	return handle;
}

uint32_t introduce_with_flags(struct endpoint *client, struct endpoint *server,
			      binder_uintptr_t ptr, uint32_t flags)
{
	broker();
	publish(server, ptr, flags);
	return take_published(client);
}

uint32_t introduce(struct endpoint *client, struct endpoint *server, binder_uintptr_t ptr)
{
	return introduce_with_flags(client, server, ptr, DEFAULT_NODE_FLAGS);
}

uint32_t share_handle(struct endpoint *receiver, struct endpoint *holder, uint32_t handle)
{
	struct parcel parcel = { 0 };

	parcel_add_handle(&parcel, BINDER_TYPE_HANDLE, handle);
	post_oneway(holder, 0, 0, &parcel);
	return take_published(receiver);
}

static void close_and_hear_of_it(struct endpoint *endpoint)
{
	const binder_uintptr_t witness = 0x717e55;
	struct binder_transaction_data offer;
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, witness);
	send_transaction(endpoint, 0, 0, TF_ONE_WAY, &parcel);
	offer = expect_call(broker());
	command_watch(broker(), BC_REQUEST_DEATH_NOTIFICATION, received_handle(&offer, 0), witness);
	endpoint_close(endpoint);
	expect_cookie(broker(), BR_DEAD_BINDER, witness);
	command_cookie(broker(), BC_DEAD_BINDER_DONE, witness);
	free_buffer(broker(), &offer);
}

void close_and_wait(struct endpoint *endpoint)
{
	broker();
	close_and_hear_of_it(endpoint);
	/* The in-tree driver releases one process at a time: once the next begins, this is over. */
	close_and_hear_of_it(endpoint_open());
}
