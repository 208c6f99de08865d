// SPDX-License-Identifier: GPL-2.0
/* What clients do with their days. */
#include <sched.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "selftests/support/os/clock.h"
#include "selftests/support/os/process.h"
#include "selftests/support/os/random.h"
#include "selftests/support/raw/calls.h"
#include "selftests/support/raw/commands.h"
#include "talk.h"

#define APP_DEEDS 24
#define VETERAN_DEEDS 60
#define HERMIT_DEEDS 240
#define LEAKS_PER_DAY 64
/* More than max_nodes allows by default. The in-tree driver would let it go on for ever. */
#define MOST_LEAKED 400000
#define MOST_ONEWAYS_WAITING 16
#define MOST_ANSWERS_AWAITED 4
#define HELD_REPLIES 8
#define COST_SAMPLES 100

static enum client self;
static struct home *home;
static struct endpoint *endpoint;
static uint32_t services[SERVICES];
static bool can_detach;

static uint32_t small_size(void)
{
	return 1 + below(one_in(8) ? 8192 : 256);
}

static struct binder_transaction_data echo(struct endpoint *thread, enum service service,
					   uint32_t size, uint32_t reply_size)
{
	struct binder_transaction_data reply;
	struct parcel parcel;

	start_request(&parcel, self, reply_size);
	add_payload(&parcel, size);
	reply = call(thread, services[service], ECHO, &parcel);
	check_payload(&reply);
	return reply;
}

static void echo_small(enum service service)
{
	static binder_uintptr_t held[HELD_REPLIES];
	binder_uintptr_t *place = &ANY_OF(held);

	if (*place)
		command_cookie(endpoint, BC_FREE_BUFFER, *place);
	*place = echo(endpoint, service, small_size(), small_size()).data.ptr.buffer;
}

/* Small parcels arrive while the large one is there, and stay when it has gone. */
static void echo_large(enum service service)
{
	const bool has_room = !atomic_exchange(&town->has_large_parcel[service], true);
	const struct binder_transaction_data reply =
		echo(endpoint, service, has_room ? LARGE_PARCEL : small_size(), LARGE_PARCEL);

	if (has_room)
		town->has_large_parcel[service] = false;
	echo_small(service);
	free_buffer(endpoint, &reply);
	echo_small(service);
}

static void send_notes(enum service service)
{
	struct parcel parcel;

	for (uint32_t i = below(8); i && home->oneways_waiting < MOST_ONEWAYS_WAITING; i--) {
		start_request(&parcel, self, 0);
		add_payload(&parcel, 1 + below(256));
		parcel_add_fd(&parcel, STDIN_FILENO);
		home->oneways_waiting++;
		post_note(endpoint, services[service], &parcel);
		home->totals[ONEWAYS]++;
		home->totals[FILES]++;
	}
}

static void call_without_waiting(enum service service)
{
	struct parcel parcel;

	while (can_detach && home->answers_awaited < MOST_ANSWERS_AWAITED && !one_in(4)) {
		start_request(&parcel, self, small_size());
		add_payload(&parcel, small_size());
		home->answers_awaited++;
		post_call(endpoint, services[service], self, &parcel);
		home->totals[DETACHED]++;
	}
}

static void give(enum service service, enum request request, uint32_t objects)
{
	struct parcel parcel;

	start_request(&parcel, self, 0);
	add_new_objects(&parcel, objects);
	call_and_free(endpoint, services[service], request, &parcel);
	home->totals[OBJECTS] += objects;
}

static void replace_tokens(enum service service)
{
	give(service, REPLACE, self == HERMIT ? BATCH : 1 + below(BATCH));
}

/* A watch ends by being cleared, or with its handle. */
static void use_sessions(enum service service)
{
	const uint32_t count = 1 + below(BATCH);
	struct binder_transaction_data reply;
	struct parcel parcel;

	start_request(&parcel, self, count);
	reply = call(endpoint, services[service], OPEN, &parcel);
	for (uint32_t i = 0; i < count; i++) {
		const uint32_t handle = received_handle(&reply, i);

		command_watch(endpoint, BC_REQUEST_DEATH_NOTIFICATION, handle, handle);
		if (!one_in(8))
			command_watch(endpoint, BC_CLEAR_DEATH_NOTIFICATION, handle, handle);
	}
	free_buffer(endpoint, &reply);
	home->totals[WATCHES] += count;
}

static void be_called_back(enum service service)
{
	const uint32_t depth = 1 + below(4);
	struct parcel parcel;

	start_request(&parcel, self, depth);
	add_new_objects(&parcel, 1);
	call_and_free(endpoint, services[service], CALL_BACK, &parcel);
	home->totals[NESTED] += depth;
}

struct errand {
	enum service service;
	bool says_goodbye;
};

static void *run_errand(void *argument)
{
	const struct errand *errand = argument;
	struct endpoint view = endpoint_view(endpoint);
	const struct binder_transaction_data reply = echo(&view, errand->service, 64, 64);

	free_buffer(&view, &reply);
	if (errand->says_goodbye)
		endpoint_exit_thread(&view);
	return NULL;
}

/* The in-tree driver keeps a thread that says no goodbye, so there the veteran's would pile up. */
static void send_a_thread(enum service service)
{
	struct errand errand = { service, one_in(2) || (self == VETERAN && !on_bindery()) };

	CHECK_EQ(0, pthread_join(start_thread(run_errand, &errand), NULL));
	home->totals[THREADS]++;
}

/* The hermit keeps to one service, since some limits count for each pair of processes. */
static void work(uint32_t count)
{
	static void (*const deeds[])(enum service service) = {
		echo_small,	echo_small,	echo_small,	      echo_large,   send_notes,
		replace_tokens, replace_tokens, replace_tokens,	      use_sessions, use_sessions,
		be_called_back, send_a_thread,	call_without_waiting,
	};

	while (count--) {
		ANY_OF(deeds)(self == HERMIT ? POOLED : below(SERVICES));
		home->totals[CALLS]++;
	}
}

/* Keeps the sessions that it opens, and never takes a listener back. */
static void leak(enum service service, enum request request)
{
	struct binder_transaction_data reply;
	struct parcel parcel;

	start_request(&parcel, self, BATCH);
	add_new_objects(&parcel, request == LISTEN ? BATCH : 0);
	if (!try_call(endpoint, services[service], request, &parcel, &reply)) {
		CHECK(on_bindery());
		town->leaks_refused++;
		return;
	}
	for (int i = 0; request == OPEN && i < BATCH; i++)
		command_handle(endpoint, BC_ACQUIRE, received_handle(&reply, i));
	free_buffer(endpoint, &reply);
	town->leaked += BATCH;
}

static int compare_costs(const void *one, const void *other)
{
	const uint64_t a = *(const uint64_t *)one, b = *(const uint64_t *)other;

	return (a > b) - (a < b);
}

/* The median leaves out the timer's ticks. A nanosecond is an instruction. */
static uint64_t cost_of_calling(enum service service)
{
	uint64_t costs[COST_SAMPLES];

	for (int i = 0; i < COST_SAMPLES; i++) {
		const uint64_t start = monotonic_ns();

		give(service, REPLACE, 1);
		costs[i] = monotonic_ns() - start;
	}
	qsort(costs, COST_SAMPLES, sizeof(*costs), compare_costs);
	return costs[COST_SAMPLES / 2];
}

/* Every other thread goes first, so that each call's whole work is done in the same order. */
static void measure_cost(void)
{
	const struct sched_param none = { 0 };
	uint64_t sum = 0;

	CHECK_EQ(0, sched_setscheduler(0, SCHED_IDLE, &none));
	for (int service = 0; service < SERVICES; service++)
		sum += cost_of_calling(service);
	CHECK_EQ(0, sched_setscheduler(0, SCHED_OTHER, &none));
	town->cost = sum / SERVICES;
}

static void spend_day(void)
{
	if (town->is_holiday) {
		measure_cost();
	} else if (self == LEAKER) {
		for (int i = 0; i < LEAKS_PER_DAY && town->leaked < MOST_LEAKED; i++)
			leak(POOLED, one_in(8) ? LISTEN : OPEN);
	} else {
		work(self == HERMIT ? HERMIT_DEEDS : VETERAN_DEEDS);
	}
}

/* An app tidies nothing up, and may die with a call on its way. */
static _Noreturn void live_for_a_day(void)
{
	struct parcel parcel;

	give(below(SERVICES), REMEMBER, 1);
	give(below(SERVICES), LISTEN, 1 + below(4));
	work(1 + below(2 * APP_DEEDS));
	if (one_in(2)) {
		start_request(&parcel, self, small_size());
		add_payload(&parcel, small_size());
		send_transaction(endpoint, ANY_OF(services), ECHO, 0, &parcel);
	}
	_exit(0);
}

static void find_services(void)
{
	struct binder_transaction_data reply;
	struct parcel parcel;

	start_request(&parcel, self, 0);
	reply = call(endpoint, 0, LOOK_UP, &parcel);
	for (int i = 0; i < SERVICES; i++)
		services[i] = keep_handle(endpoint, &reply, i);
	free_buffer(endpoint, &reply);
}

void run_client(enum client client, uint32_t serial)
{
	static const char *const names[] = { "the veteran", "the hermit", "the leaker", "an app" };

	self = client;
	home = &town->homes[client];
	home->answers_awaited = 0;
	seed_random(town->seed, serial);
	endpoint = move_in(names[MIN(client, FIRST_APP)], true);
	if (client != HERMIT && (client < FIRST_APP || one_in(2))) {
		can_detach = !endpoint_ioctl(endpoint, BINDERY_ENABLE,
					     &(uint32_t){ BINDERY_EXTENSION_CALLS });
		start_thread(serve_for_ever, endpoint);
	}
	find_services();
	if (client >= FIRST_APP)
		live_for_a_day();
	for (;;) {
		CHECK_EQ(0, sem_wait(&home->morning));
		spend_day();
		town->residents_busy--;
	}
}
