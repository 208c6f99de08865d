// SPDX-License-Identifier: GPL-2.0
/* What a warm call asks of libc, counted by the linker's --wrap; and what idle threads keep. */
#include "outcome.h"
#include "selftests/support/harness.h"

#define CALLS 100

static atomic_int allocations, ioctls;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#define COUNTED(counter, type, name, parameters, arguments) \
	type __real_##name parameters;                      \
	type __wrap_##name parameters;                      \
	type __wrap_##name parameters                       \
	{                                                   \
		(counter)++;                                \
		return __real_##name arguments;             \
	}

COUNTED(allocations, void *, malloc, (size_t size), (size))
COUNTED(allocations, void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(allocations, void *, reallocarray, (void *old, size_t count, size_t size),
	(old, count, size))
COUNTED(ioctls, int, ioctl, (int fd, unsigned long code, void *argument), (fd, code, argument))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static bnd_status tell_counts(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	OK(bnd_read_token(data, ACTOR_DESCRIPTOR));
	bnd_write_int32(reply, allocations);
	return bnd_write_int32(reply, ioctls);
}

struct counts {
	int allocations, ioctls;
};

static struct counts ask_counts(bnd_binder *peer)
{
	bnd_parcel *data = request(peer, tell_counts);
	BND_AUTO_PARCEL *reply = NULL;
	struct counts counts;

	bnd_write_token(data, ACTOR_DESCRIPTOR);
	OK(call(peer, data, &reply));
	counts.allocations = take_int(reply);
	counts.ioctls = take_int(reply);
	return counts;
}

/* Another driver has a server confirm its reply in one ioctl, and wait in another. */
LIB_TEST(warm_call_allocates_nothing_and_makes_one_ioctl_at_each_end)
{
	BND_AUTO_BINDER *peer = NULL;
	struct counts before, after;

	start_manager(NULL);
	start_lone_peer();
	peer = find("peer");
	for (int i = 0; i < 10; i++)
		before = ask_counts(peer);
	CHECK(allocations > 0 && ioctls > 0);
	allocations = ioctls = 0;
	for (int i = 0; i < CALLS; i++)
		after = ask_counts(peer);
	CHECK_EQ(0, allocations);
	CHECK_EQ(CALLS, ioctls);
	CHECK_EQ(before.allocations, after.allocations);
	CHECK(after.ioctls - before.ioctls <= (on_bindery() ? 1 : 2) * CALLS);
}

/* Another driver takes a thread for each. */
LIB_TEST(warm_asynchronous_call_with_a_deadline_allocates_nothing)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_DEADLINE(DISTANT_MS);

	for (int i = 0; i < CALLS; i++) {
		struct outcome outcome;

		if (i == 10)
			allocations = 0;
		start(peer, request_int(peer, echo, i), &outcome);
		OK(dispatch_until(&outcome));
		OK(bnd_ping(peer));
	}
	CHECK_EQ(on_bindery(), allocations == 0);
}

static bnd_status reply_zeroes(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static const char zeroes[900 * 1024];

	return bnd_write_raw(reply, zeroes, take_int(data));
}

static bnd_parcel *fetch(bnd_binder *peer, int32_t size)
{
	bnd_parcel *data = request(peer, reply_zeroes), *reply;

	bnd_write_int32(data, size);
	OK(call(peer, data, &reply));
	return reply;
}

static void *fetch_and_idle(void *peer)
{
	bnd_parcel_free(fetch(peer, 4000));
	hold(NULL, NULL, NULL);
	return NULL;
}

LIB_TEST(idle_threads_neither_fill_nor_split_the_buffer)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_parcel *first_half = NULL;
	pthread_t threads[48];

	for (size_t i = 0; i < ARRAY_SIZE(threads); i++) {
		if (i == 40)
			first_half = fetch(peer, 400 * 1024);
		threads[i] = start_thread(fetch_and_idle, peer);
		AWAIT(ENTERED);
	}
	bnd_parcel_free(first_half);
	bnd_parcel_free(fetch(peer, 900 * 1024));
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		post(PROCEED);
	for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
		CHECK_EQ(0, pthread_join(threads[i], NULL));
}

TEST_HARNESS_MAIN
