// SPDX-License-Identifier: GPL-2.0
/* An actor's side of the protocol. Any return that it has no reason to expect ends the run. */
#include "actor.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/process.h"
#include "selftests/support/os/random.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/commands.h"
#include "selftests/support/raw/returns.h"

#define SPAWNED_THREADS 3

static void start_looper(uint32_t entry_command);
static struct binder_return next_result(struct endpoint *endpoint);

static void note_oneway(const struct header *header)
{
	_Atomic uint64_t *arrived = &slot_of(self.id)->arrived[SLOT_OF(header->from)];
	const uint64_t sender = (uint64_t)header->from << 32;

	stop_if_unmapped();
	CHECK_EQ(*arrived < sender ? sender : *arrived, sender + header->serial);
	*arrived = sender + header->serial + 1;
	board->oneways++;
}

static void follow_route(struct endpoint *endpoint, const struct message *received)
{
	const struct header *header = &received->header;
	struct message next = { .header = { .from = self.id, .to = header->route_owners[0] } };

	next.header.serial = below(UINT32_MAX);
	next.header.may_be_abandoned = header->may_be_abandoned;
	next.header.hops = header->hops - 1;
	for (uint32_t hop = 1; hop < header->hops; hop++) {
		next.header.route_owners[hop - 1] = header->route_owners[hop];
		next.route[hop - 1] = received->route[hop];
	}
	call_actor(endpoint, received->route[0].handle, &next);
	board->nested++;
}

void answer(struct endpoint *endpoint, const struct header *call)
{
	const struct message reply = { .header = { self.id, call->from, call->serial } };
	struct parcel parcel = { 0 };

	message_pack(&parcel, &reply);
	send_reply(endpoint, &parcel);
	CHECK_EQ(BR_TRANSACTION_COMPLETE, next_result(endpoint).code);
}

static void serve(struct endpoint *endpoint, const struct binder_transaction_data *call)
{
	const struct message message = message_unpack(call);
	const struct header *header = &message.header;

	CHECK_EQ(self.id, header->to);
	if (call->flags & TF_ONE_WAY)
		note_oneway(header);
	else if (header->hops)
		follow_route(endpoint, &message);
	free_buffer(endpoint, call);

	if (header->wants_no_reply) {
		CHECK_EQ(0, endpoint_ioctl(endpoint, BINDER_THREAD_EXIT, NULL));
		command(endpoint, BC_ENTER_LOOPER, NULL);
	} else if (!(call->flags & TF_ONE_WAY)) {
		if (one_in(6))
			defer_answer(endpoint, header);
		else
			answer(endpoint, header);
	}
}

static struct link *link_with(binder_uintptr_t cookie)
{
	struct link *link = &self.links[SLOT_OF(cookie)];

	CHECK_EQ(link->cookie, cookie);
	return link;
}

static void note_death(const struct endpoint *endpoint, binder_uintptr_t cookie)
{
	CHECK(is_doomed((uint32_t)cookie));
	CHECK(!atomic_exchange(&link_with(cookie)->is_dead, true));
	command_cookie(endpoint, BC_DEAD_BINDER_DONE, cookie);
	board->deaths++;
}

/* Acts on every return up to one that concerns a transaction of this thread's. */
static struct binder_return next_result(struct endpoint *endpoint)
{
	for (;;) {
		const struct binder_return next = next_return(endpoint);

		switch (next.code) {
		case BR_TRANSACTION:
			serve(endpoint, &next.transaction);
			break;
		case BR_BINDERY_DETACHED_REPLY:
			take_detached_reply(endpoint, next.cookie);
			break;
		case BR_BINDERY_DETACHED_FAILURE:
			take_detached_failure(&next.detached);
			break;
		case BR_INCREFS:
		case BR_ACQUIRE:
			self.counts_held++;
			command_node(endpoint,
				     next.code == BR_INCREFS ? BC_INCREFS_DONE : BC_ACQUIRE_DONE,
				     next.node.ptr);
			break;
		case BR_RELEASE:
		case BR_DECREFS:
			CHECK(self.counts_held-- > 0);
			break;
		case BR_DEAD_BINDER:
			note_death(endpoint, next.cookie);
			break;
		case BR_CLEAR_DEATH_NOTIFICATION_DONE:
		case BR_CLEAR_FREEZE_NOTIFICATION_DONE:
			CHECK(link_with(next.cookie)->watches_ended++ < 2);
			break;
		case BR_FROZEN_BINDER:
			command_cookie(endpoint, BC_FREEZE_NOTIFICATION_DONE, next.frozen.cookie);
			break;
		case BR_SPAWN_LOOPER:
			start_looper(BC_REGISTER_LOOPER);
			break;
		default:
			return next;
		}
	}
}

static void *run_looper(void *entry_command)
{
	static atomic_uint loopers;
	struct endpoint endpoint = endpoint_view(self.endpoint);

	seed_random(board->seed + ++loopers, self.id);
	command(&endpoint, address_of(entry_command), NULL);
	FAIL("an idle thread read %s", return_name(next_result(&endpoint).code));
}

static void start_looper(uint32_t entry_command)
{
	start_thread(run_looper, pointer_at(entry_command));
}

void start_pool(void)
{
	uint32_t threads = SPAWNED_THREADS;

	CHECK_EQ(0, endpoint_ioctl(self.endpoint, BINDER_SET_MAX_THREADS, &threads));
	start_looper(BC_ENTER_LOOPER);
}

struct binder_transaction_data await_reply(struct endpoint *endpoint)
{
	struct binder_return result;

	CHECK_EQ(BR_TRANSACTION_COMPLETE, next_result(endpoint).code);
	result = next_result(endpoint);
	stop_if_unmapped();
	CHECK_EQ(BR_REPLY, result.code);
	return result.transaction;
}

struct binder_return send_message(struct endpoint *endpoint, uint32_t handle, uint32_t flags,
				  const struct message *message)
{
	struct parcel parcel = { 0 };

	message_pack(&parcel, message);
	send_transaction(endpoint, handle, 0, flags | (one_in(8) ? TF_CLEAR_BUF : 0), &parcel);
	return next_result(endpoint);
}

void call_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message)
{
	const struct attempt attempt =
		begin_attempt(endpoint, &message->header, message->header.may_be_abandoned);
	struct binder_return result = send_message(endpoint, handle, TF_ACCEPT_FDS, message);

	if (result.code == BR_TRANSACTION_COMPLETE)
		result = next_result(endpoint);
	if (result.code == BR_REPLY)
		check_reply(endpoint, &result.transaction, &attempt);
	else
		check_refusal(endpoint, result.code, &attempt);
}

bool post_to_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message)
{
	const struct attempt attempt = begin_attempt(endpoint, &message->header, false);
	const uint32_t code = send_message(endpoint, handle, TF_ONE_WAY, message).code;

	if (code == BR_TRANSACTION_PENDING_FROZEN) {
		CHECK(was_callee_frozen(&attempt));
	} else if (code != BR_TRANSACTION_COMPLETE) {
		check_refusal(endpoint, code, &attempt);
		return false;
	}
	return true;
}
