// SPDX-License-Identifier: GPL-2.0
#include "actor.h"

#include <sys/mman.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/random.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/commands.h"
#include "selftests/support/raw/extended.h"

#define MAP_SIZE (64 * PAGE_BYTES)
#define MAIN_OBJECT 1
#define COUNTS_ON_MAIN_OBJECT 2
/* Each actor calls only so many others, so that its links last long enough to be used. */
#define NEIGHBOURS 6
#define NEIGHBOUR_STRIDE 9

/* The supervisor reports an actor that waits for ever, and what for. */
#define AWAIT(condition)                                 \
	do {                                             \
		slot_of(self.id)->activity = #condition; \
		while (!(condition))                     \
			usleep(50000);                   \
	} while (0)

struct actor self;
static atomic_bool is_unmapped;

void stop_if_unmapped(void)
{
	while (is_unmapped)
		pause();
}

static void on_signal(int number)
{
	if (number == UNMAP_SIGNAL) {
		is_unmapped = true;
		/* Replaced rather than removed, so that nothing else can take its addresses. */
		if (self.endpoint)
			(void)mmap(self.endpoint->map, MAP_SIZE, PROT_NONE,
				   MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	} else if (number == SIGSEGV) {
		stop_if_unmapped();
		(void)signal(SIGSEGV, SIG_DFL);
	}
}

void actors_init(void)
{
	const int signals[] = { INTERRUPT_SIGNAL, UNMAP_SIGNAL, SIGSEGV };
	const struct sigaction action = { .sa_handler = on_signal };

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		CHECK_EQ(0, sigaction(signals[i], &action, NULL));
}

static void enrol(void)
{
	struct binder_transaction_data reply;
	struct parcel parcel = { 0 };

	parcel_add_binder(&parcel, MAIN_OBJECT);
	send_transaction(self.endpoint, 0, self.id, 0, &parcel);
	reply = await_reply(self.endpoint);
	free_buffer(self.endpoint, &reply);
}

static void connect_link(struct link *link, uint32_t slot)
{
	static binder_uintptr_t serial;
	struct binder_transaction_data reply;

	send_transaction(self.endpoint, 0, slot, 0, NULL);
	reply = await_reply(self.endpoint);
	if (reply.data_size) {
		const uint32_t id = *(const uint64_t *)received_data(&reply);

		if (id != link->id)
			link->oneways_sent = 0;
		link->id = id;
		link->handle = keep_handle(self.endpoint, &reply, 0);
		link->is_dead = false;
		link->watches_ended = 0;
		link->cookie = ++serial << 32 | id;
		command_watch(self.endpoint, BC_REQUEST_DEATH_NOTIFICATION, link->handle,
			      link->cookie);
		command_watch(self.endpoint, BC_REQUEST_FREEZE_NOTIFICATION, link->handle,
			      link->cookie);
	}
	free_buffer(self.endpoint, &reply);
}

/* A route in one of our buffers may keep the handle alive, so its watches must go first. */
static void drop_link(struct link *link)
{
	const binder_uintptr_t cookie = link->cookie;

	command_watch(self.endpoint, BC_CLEAR_DEATH_NOTIFICATION, link->handle, cookie);
	command_watch(self.endpoint, BC_CLEAR_FREEZE_NOTIFICATION, link->handle, cookie);
	AWAIT(link->watches_ended == 2);
	link->cookie = 0;
	drop_handle(self.endpoint, link->handle);
}

static void drop_if_dead(struct link *link)
{
	if (link->cookie && slot_of(link->id)->id != link->id) {
		AWAIT(link->is_dead);
		drop_link(link);
	}
}

/* NULL if nobody has enrolled there yet. */
static struct link *any_link(void)
{
	const uint32_t slot = SLOT_OF(self.id + 1 + below(NEIGHBOURS) * NEIGHBOUR_STRIDE);
	struct link *link = &self.links[slot];

	drop_if_dead(link);
	if (link->cookie && one_in(50))
		drop_link(link);
	slot_of(self.id)->activity = "the registry's reply";
	if (!link->cookie)
		connect_link(link, slot);
	return link->cookie ? link : NULL;
}

static void add_hop(struct message *message, uint32_t owner, struct flat_binder_object object)
{
	message->header.route_owners[message->header.hops] = owner;
	message->route[message->header.hops++] = object;
}

static void add_hop_to(struct message *message, const struct link *link)
{
	add_hop(message, link->id,
		(struct flat_binder_object){ .hdr.type = BINDER_TYPE_HANDLE,
					     .handle = link->handle });
}

/* Back and forth between a new object of ours and @last, perhaps by way of a third actor. */
static void plan_route(struct message *message, const struct link *last, const struct link *third)
{
	static binder_uintptr_t last_object = MAIN_OBJECT;
	const binder_uintptr_t ptr = ++last_object;
	const struct flat_binder_object callback = {
		.hdr.type = BINDER_TYPE_BINDER,
		.flags = DEFAULT_NODE_FLAGS,
		.binder = ptr,
		.cookie = cookie_of(ptr),
	};
	const uint32_t hops = 1 + below(MAX_HOPS);

	/* Only upwards, or the pools could wait for each other in a circle. */
	if (third && third->cookie && SLOT_OF(third->id) > SLOT_OF(last->id)) {
		add_hop_to(message, third);
		last = third;
	}
	for (bool is_ours = true; message->header.hops < hops; is_ours = !is_ours) {
		if (is_ours)
			add_hop(message, self.id, callback);
		else
			add_hop_to(message, last);
	}
}

static void act(void)
{
	const struct link *third = one_in(4) ? any_link() : NULL;
	struct link *link = any_link();
	struct message message = { .header.from = self.id };

	if (!link)
		return;
	message.header.to = link->id;
	if (third || one_in(6))
		plan_route(&message, link, third);

	slot_of(self.id)->activity = "the end of a call";
	if (one_in(3)) {
		for (uint32_t burst = 1 + below(6); burst; burst--) {
			message.header.serial = link->oneways_sent;
			link->oneways_sent += post_to_actor(self.endpoint, link->handle, &message);
		}
	} else if (one_in(4)) {
		message.header.may_be_abandoned = true;
		for (uint32_t burst = 1 + below(6); burst; burst--) {
			message.header.serial = below(UINT32_MAX);
			message.header.wants_no_reply = one_in(50);
			call_detached(self.endpoint, link->handle, &message);
			cancel_any_call(self.endpoint);
		}
	} else {
		message.header.may_be_abandoned = one_in(4);
		message.header.serial = below(UINT32_MAX);
		message.header.wants_no_reply = one_in(50);
		call_actor(self.endpoint, link->handle, &message);
	}
}

/* In a calm, everything that is owed to this actor must arrive. */
static void settle(uint32_t round)
{
	for (struct link *link = self.links; link < self.links + ACTORS; link++) {
		const uint64_t all_sent = (uint64_t)self.id << 32 | link->oneways_sent;

		drop_if_dead(link);
		if (link->oneways_sent && !is_doomed(link->id))
			AWAIT(slot_of(link->id)->arrived[SLOT_OF(self.id)] == all_sent);
	}
	AWAIT(!self.calls_in_flight);
	AWAIT(self.counts_held == COUNTS_ON_MAIN_OBJECT);
	slot_of(self.id)->settled_round = round;
	AWAIT(board->calm_round != round);
}

/* The driver freezes only a process that is in no call. */
static void rest(void)
{
	slot_of(self.id)->is_resting = true;
	usleep(below(400000));
	slot_of(self.id)->is_resting = false;
}

void run_actor(uint32_t id)
{
	self.id = id;
	seed_random(board->seed, id);
	messages_init(id);
	self.endpoint = endpoint_open_at(DEFAULT_DEVICE, MAP_SIZE);
	endpoint_set_blocking(self.endpoint, true);
	enable_extended_calls(self.endpoint);
	start_clerk();
	start_pool();
	enrol();

	for (;;) {
		const uint32_t round = board->calm_round;

		if (round)
			settle(round);
		else if (one_in(8))
			rest();
		else
			act();
	}
}
