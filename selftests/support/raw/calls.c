// SPDX-License-Identifier: GPL-2.0
#include "calls.h"

#include "commands.h"
#include "returns.h"
#include "selftests/support/os/check.h"

void send_transaction(const struct endpoint *endpoint, uint32_t handle, uint32_t code,
		      uint32_t flags, const struct parcel *parcel)
{
	const struct binder_transaction_data_sg sg =
		parcel_transaction(parcel, handle, code, flags);

	command(endpoint, sg.buffers_size ? BC_TRANSACTION_SG : BC_TRANSACTION, &sg);
}

void send_call(const struct endpoint *endpoint, uint32_t handle, const struct parcel *parcel)
{
	send_transaction(endpoint, handle, 0, TF_ACCEPT_FDS, parcel);
}

void send_reply(const struct endpoint *endpoint, const struct parcel *parcel)
{
	const struct binder_transaction_data_sg sg = parcel_transaction(parcel, 0, 0, 0);

	command(endpoint, sg.buffers_size ? BC_REPLY_SG : BC_REPLY, &sg);
}

void send_zeroes(const struct endpoint *endpoint, uint32_t handle, uint32_t flags, size_t size)
{
	static uint8_t zeroes[8 << 20];
	struct binder_transaction_data_sg sg = parcel_transaction(NULL, handle, 0, flags);

	CHECK(size <= sizeof(zeroes));
	sg.transaction_data.data_size = size;
	sg.transaction_data.data.ptr.buffer = address_of(zeroes);
	command(endpoint, BC_TRANSACTION, &sg);
}

void post_oneway(struct endpoint *endpoint, uint32_t handle, uint32_t code,
		 const struct parcel *parcel)
{
	send_transaction(endpoint, handle, code, TF_ONE_WAY, parcel);
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
}

void post_zeroes(struct endpoint *endpoint, uint32_t handle, size_t size)
{
	send_zeroes(endpoint, handle, TF_ONE_WAY, size);
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
}

void post_new_object(struct endpoint *endpoint, uint32_t handle, binder_uintptr_t ptr,
		     uint32_t flags)
{
	struct parcel parcel = { 0 };

	parcel_add_node(&parcel, BINDER_TYPE_BINDER, ptr, flags);
	send_transaction(endpoint, handle, 0, TF_ONE_WAY, &parcel);
	expect_held(endpoint, ptr);
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
}

void post_reply(struct endpoint *endpoint, const struct parcel *parcel)
{
	send_reply(endpoint, parcel);
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
}

struct binder_transaction_data expect_call(struct endpoint *endpoint)
{
	return expect_return(endpoint, BR_TRANSACTION).transaction;
}

struct binder_transaction_data expect_reply(struct endpoint *endpoint)
{
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
	return expect_return(endpoint, BR_REPLY).transaction;
}

void expect_no_reply(struct endpoint *endpoint, uint32_t code)
{
	expect_return(endpoint, BR_TRANSACTION_COMPLETE);
	expect_return(endpoint, code);
}

void free_buffer(const struct endpoint *endpoint, const struct binder_transaction_data *received)
{
	command_cookie(endpoint, BC_FREE_BUFFER, received->data.ptr.buffer);
}

uint32_t keep_handle(const struct endpoint *endpoint,
		     const struct binder_transaction_data *received, size_t index)
{
	const uint32_t handle = received_handle(received, index);

	command_handle(endpoint, BC_INCREFS, handle);
	command_handle(endpoint, BC_ACQUIRE, handle);
	return handle;
}

void drop_handle(const struct endpoint *endpoint, uint32_t handle)
{
	command_handle(endpoint, BC_RELEASE, handle);
	command_handle(endpoint, BC_DECREFS, handle);
}

uint32_t serve_call(struct endpoint *endpoint)
{
	const struct binder_transaction_data call = expect_call(endpoint);

	free_buffer(endpoint, &call);
	if (!(call.flags & TF_ONE_WAY))
		post_reply(endpoint, NULL);
	return call.code;
}

void finish_call(struct endpoint *endpoint)
{
	const struct binder_transaction_data reply = expect_reply(endpoint);

	free_buffer(endpoint, &reply);
}

void round_trip(struct endpoint *client, uint32_t handle, struct endpoint *server)
{
	send_call(client, handle, NULL);
	serve_call(server);
	finish_call(client);
}

void expect_buffer_empty(struct endpoint *client, uint32_t handle, struct endpoint *server)
{
	send_zeroes(client, handle, 0, server->map_size);
	expect_error_record(client, BR_OK, 0, BINDERY_REASON_NONE);
	serve_call(server);
	finish_call(client);
}

void expect_error_record(const struct endpoint *endpoint, uint32_t code, int error,
			 enum bindery_reason reason)
{
	struct bindery_failure failure = { 0 };
	const unsigned int request =
		BY_DRIVER((unsigned int)BINDERY_GET_FAILURE, BINDER_GET_EXTENDED_ERROR);

	CHECK_EQ(0, endpoint_ioctl(endpoint, request, &failure));
	if (failure.command != code || failure.param != -error ||
	    (on_bindery() && failure.reason != reason))
		FAIL("expected %s, errno %d, reason %u; recorded %s, errno %d, reason %u",
		     return_name(code), error, reason, return_name(failure.command), -failure.param,
		     failure.reason);
}

void expect_failure(struct endpoint *endpoint, uint32_t code, int error, enum bindery_reason reason)
{
	expect_return(endpoint, code);
	expect_error_record(endpoint, code, error, reason);
}

void expect_rejected(struct endpoint *client, struct endpoint *server,
		     const struct binder_transaction_data_sg *call, int error,
		     enum bindery_reason reason)
{
	command(client, BC_TRANSACTION_SG, call);
	expect_failure(client, BR_FAILED_REPLY, error, reason);
	expect_nothing(client);
	expect_nothing(server);
	expect_buffer_empty(client, call->transaction_data.target.handle, server);
}
