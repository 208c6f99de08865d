// SPDX-License-Identifier: GPL-2.0
#include "talk.h"

#include <string.h>
#include <sys/param.h>

#include "selftests/support/os/check.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/commands.h"
#include "selftests/support/raw/extended.h"
#include "selftests/support/raw/returns.h"

#define MAP_SIZE (254 * PAGE_BYTES)
#define CHECKED_BYTES 64

static const char *own_name;

struct endpoint *move_in(const char *name, bool is_blocking)
{
	struct endpoint *endpoint = endpoint_open_at(DEFAULT_DEVICE, MAP_SIZE);

	own_name = name;
	endpoint_set_blocking(endpoint, is_blocking);
	return endpoint;
}

void start_request(struct parcel *parcel, enum client client, uint32_t amount)
{
	parcel->size = parcel->objects = parcel->buffers_size = 0;
	parcel_add(parcel, &(struct header){ client, amount }, sizeof(struct header));
}

void add_new_objects(struct parcel *parcel, unsigned int count)
{
	static _Atomic binder_uintptr_t last = SERVICES + 1;

	while (count--)
		parcel_add_binder(parcel, ++last);
}

void add_payload(struct parcel *parcel, size_t size)
{
	parcel_add_buffer(parcel, town->noise, size, NO_PARENT, 0);
}

/* Only its end: chaos checks every byte, and here that would take most of the time. */
void check_payload(const struct binder_transaction_data *received)
{
	const struct binder_buffer_object payload =
		received_object(received, 0, BINDER_TYPE_PTR).buffer;
	const size_t start = payload.length - MIN(payload.length, CHECKED_BYTES);

	CHECK(!memcmp(pointer_at(payload.buffer + start), town->noise + start,
		      payload.length - start));
}

static _Noreturn void fail_as_refused(const struct endpoint *endpoint, uint32_t code)
{
#define REASON_NAME(number, name, text) [number] = #name,
	static const char *const reasons[] = { BINDERY_REASONS(REASON_NAME) };
	struct bindery_failure failure = { 0 };

	endpoint_ioctl(endpoint, BINDERY_GET_FAILURE, &failure);
	FAIL("seed %u: %s behaves well, and got %s, reason %s", town->seed, own_name,
	     return_name(code),
	     failure.reason < ARRAY_SIZE(reasons) ? reasons[failure.reason] : "?");
}

static uint32_t await(struct endpoint *endpoint, uint32_t wanted, struct binder_return *result);

/* NOLINTNEXTLINE(misc-no-recursion): calls nest */
static void serve(struct endpoint *endpoint, const struct binder_transaction_data *received)
{
	struct binder_return result;
	struct parcel reply;

	start_request(&reply, 0, 0);
	fulfil(endpoint, received, &reply);
	if (received->flags & TF_ONE_WAY)
		return;
	send_reply(endpoint, &reply);
	/* The caller may have died or be the leaker. If not, it is the one to report a failure. */
	await(endpoint, BR_TRANSACTION_COMPLETE, &result);
}

static void take_answer(struct endpoint *endpoint, enum client client)
{
	const struct binder_transaction_data reply = expect_return(endpoint, BR_REPLY).transaction;

	check_payload(&reply);
	free_buffer(endpoint, &reply);
	town->homes[client].answers_awaited--;
}

static void forget_listener(const struct endpoint *endpoint, uint32_t handle)
{
	command_watch(endpoint, BC_CLEAR_DEATH_NOTIFICATION, handle, handle);
	command_cookie(endpoint, BC_DEAD_BINDER_DONE, handle);
	drop_handle(endpoint, handle);
	town->listeners--;
}

/* NOLINTNEXTLINE(misc-no-recursion): calls nest */
static void act_on(struct endpoint *endpoint, const struct binder_return *result)
{
	switch (result->code) {
	case BR_TRANSACTION:
		serve(endpoint, &result->transaction);
		break;
	case BR_BINDERY_DETACHED_REPLY:
		take_answer(endpoint, result->cookie);
		break;
	case BR_INCREFS:
		town->sessions += result->node.ptr >= FIRST_SESSION;
		command_node(endpoint, BC_INCREFS_DONE, result->node.ptr);
		break;
	case BR_ACQUIRE:
		command_node(endpoint, BC_ACQUIRE_DONE, result->node.ptr);
		break;
	case BR_DECREFS:
		town->sessions -= result->node.ptr >= FIRST_SESSION;
		break;
	case BR_DEAD_BINDER:
		forget_listener(endpoint, result->cookie);
		break;
	case BR_RELEASE:
	case BR_CLEAR_DEATH_NOTIFICATION_DONE:
	case BR_TRANSACTION_COMPLETE:
		break;
	default:
		fail_as_refused(endpoint, result->code);
	}
}

/* Returns the code that is wanted, or that of a failure. */
/* NOLINTNEXTLINE(misc-no-recursion): calls nest */
static uint32_t await(struct endpoint *endpoint, uint32_t wanted, struct binder_return *result)
{
	for (;;) {
		*result = next_return(endpoint);
		if (result->code == wanted || result->code == BR_FAILED_REPLY ||
		    result->code == BR_DEAD_REPLY)
			return result->code;
		act_on(endpoint, result);
	}
}

void serve_next(struct endpoint *endpoint)
{
	const struct binder_return result = next_return(endpoint);

	act_on(endpoint, &result);
}

void *serve_for_ever(void *endpoint)
{
	struct endpoint view = endpoint_view(endpoint);

	command(&view, BC_ENTER_LOOPER, NULL);
	for (;;)
		serve_next(&view);
}

bool try_call(struct endpoint *endpoint, uint32_t handle, enum request request,
	      const struct parcel *parcel, struct binder_transaction_data *reply)
{
	struct binder_return result;

	send_transaction(endpoint, handle, request, 0, parcel);
	if (await(endpoint, BR_REPLY, &result) == BR_DEAD_REPLY)
		fail_as_refused(endpoint, result.code);
	*reply = result.transaction;
	return result.code == BR_REPLY;
}

struct binder_transaction_data call(struct endpoint *endpoint, uint32_t handle,
				    enum request request, const struct parcel *parcel)
{
	struct binder_transaction_data reply;

	if (!try_call(endpoint, handle, request, parcel, &reply))
		fail_as_refused(endpoint, BR_FAILED_REPLY);
	return reply;
}

void call_and_free(struct endpoint *endpoint, uint32_t handle, enum request request,
		   const struct parcel *parcel)
{
	const struct binder_transaction_data reply = call(endpoint, handle, request, parcel);

	free_buffer(endpoint, &reply);
}

static void await_completion(struct endpoint *endpoint)
{
	struct binder_return result;

	if (await(endpoint, BR_TRANSACTION_COMPLETE, &result) != BR_TRANSACTION_COMPLETE)
		fail_as_refused(endpoint, result.code);
}

void post_note(struct endpoint *endpoint, uint32_t handle, const struct parcel *parcel)
{
	send_transaction(endpoint, handle, NOTE, TF_ONE_WAY, parcel);
	await_completion(endpoint);
}

void post_call(struct endpoint *endpoint, uint32_t handle, enum client client,
	       const struct parcel *parcel)
{
	command_cookie(endpoint, BC_BINDERY_TIMEOUT, AN_HOUR_NS);
	command_cookie(endpoint, BC_BINDERY_DETACH, client);
	send_transaction(endpoint, handle, ECHO, 0, parcel);
	await_completion(endpoint);
}
