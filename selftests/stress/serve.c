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
	next.header.hops = header->hops - 1;
	for (uint32_t hop = 1; hop < header->hops; hop++) {
		next.header.route_owners[hop - 1] = header->route_owners[hop];
		next.route[hop - 1] = received->route[hop];
	}
	call_actor(endpoint, received->route[0].handle, &next);
	board->nested++;
}

static void serve(struct endpoint *endpoint, const struct binder_transaction_data *call)
{
	const struct message message = message_unpack(call);
	const struct header *header = &message.header;
	const struct message reply = { .header = { self.id, header->from, header->serial } };
	struct parcel parcel = { 0 };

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
		message_pack(&parcel, &reply);
		send_reply(endpoint, &parcel);
		CHECK_EQ(BR_TRANSACTION_COMPLETE, next_result(endpoint).code);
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

static bool was_frozen_since(uint32_t id, uint32_t epoch)
{
	return epoch % 2 || slot_of(id)->freeze_epoch != epoch;
}

static bool has_cause(const struct bindery_failure *failure, const struct header *header,
		      uint32_t epoch)
{
	switch (failure->reason) {
	case BINDERY_REASON_PEER_THREAD_EXITED:
		return header->wants_no_reply;
	case BINDERY_REASON_PEER_DEAD:
	case BINDERY_REASON_PEER_NOT_MAPPED:
		return is_doomed(header->to);
	/* SIGKILL aborts a page fault, and with it the copy that the peer was making. */
	case BINDERY_REASON_BAD_ADDRESS:
	case BINDERY_REASON_UNREADABLE_OBJECT:
		return failure->flags & BINDERY_FAILURE_IN_REPLY && is_doomed(header->to);
	case BINDERY_REASON_DELIVERY_FAULT:
		return !(failure->flags & BINDERY_FAILURE_IN_REPLY) && is_doomed(header->to);
	case BINDERY_REASON_PEER_FROZEN:
		return was_frozen_since(header->to, epoch);
	case BINDERY_REASON_BUFFER_FULL:
	case BINDERY_REASON_ONEWAY_FULL:
		return true;
	default:
		return false;
	}
}

static void check_refusal(const struct endpoint *endpoint, uint32_t code,
			  const struct header *header, uint32_t epoch)
{
	struct bindery_failure failure;

	stop_if_unmapped();
	CHECK_EQ(0, endpoint_ioctl(endpoint, BINDERY_GET_FAILURE, &failure));
	if (failure.command != code || !has_cause(&failure, header, epoch))
		FAIL("a call from %u to %u got %s for no cause: reason %u", header->from,
		     header->to, return_name(code), failure.reason);
	board->refusals++;
}

static struct binder_return send_message(struct endpoint *endpoint, uint32_t handle, uint32_t flags,
					 const struct message *message)
{
	struct parcel parcel = { 0 };

	message_pack(&parcel, message);
	send_transaction(endpoint, handle, 0, flags | (one_in(8) ? TF_CLEAR_BUF : 0), &parcel);
	return next_result(endpoint);
}

void call_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message)
{
	const struct header *header = &message->header;
	const uint32_t epoch = slot_of(header->to)->freeze_epoch;
	struct binder_return result = send_message(endpoint, handle, TF_ACCEPT_FDS, message);
	struct header reply;

	if (result.code == BR_TRANSACTION_COMPLETE)
		result = next_result(endpoint);
	if (result.code != BR_REPLY) {
		check_refusal(endpoint, result.code, header, epoch);
		return;
	}
	reply = message_unpack(&result.transaction).header;
	CHECK_EQ(header->to, reply.from);
	CHECK_EQ(self.id, reply.to);
	CHECK_EQ(header->serial, reply.serial);
	free_buffer(endpoint, &result.transaction);
	board->replies++;
}

bool post_to_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message)
{
	const uint32_t epoch = slot_of(message->header.to)->freeze_epoch;
	const uint32_t code = send_message(endpoint, handle, TF_ONE_WAY, message).code;

	if (code == BR_TRANSACTION_PENDING_FROZEN) {
		CHECK(was_frozen_since(message->header.to, epoch));
	} else if (code != BR_TRANSACTION_COMPLETE) {
		check_refusal(endpoint, code, &message->header, epoch);
		return false;
	}
	return true;
}
