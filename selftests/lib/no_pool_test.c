// SPDX-License-Identifier: GPL-2.0
/* A client that never serves: nothing may pile up, in the process or in the driver. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <uapi/binder.h>

#define ROUNDS 300
/* What may be left at any one time, whatever the number of rounds. */
#define LEFTOVERS 40

/* Looks behind the library's back, and so is the last thing that a test does. */
static int count_unread_returns(void)
{
	struct pollfd device = { .events = POLLIN };
	int count = 0;

	OK(bnd_context_fd(NULL, &device.fd));
	while (poll(&device, 1, 0) == 1) {
		uint32_t words[64];
		struct binder_write_read io = { .read_size = sizeof(words),
						.read_buffer = (uintptr_t)words };

		CHECK_EQ(0, ioctl(device.fd, BINDER_WRITE_READ, &io));
		for (size_t i = 0; i < io.read_consumed / 4; i += 1 + _IOC_SIZE(words[i]) / 4)
			count += words[i] != BR_NOOP;
	}
	return count;
}

static void post_event(void *state, bnd_binder *who, void *cookie, enum bnd_event event)
{
	post(event == BND_DIED ? DONE : NOTIFIED);
}

static void link_and_unlink(bnd_binder *peer, bnd_recipient *recipient)
{
	OK(bnd_link_to_death(peer, recipient, NULL, 0));
	OK(bnd_unlink_to_death(peer, recipient, NULL, 0, NULL));
	if (!bnd_link_to_freeze(peer, recipient, NULL))
		OK(bnd_unlink_to_freeze(peer, recipient, NULL));
}

DEVICE_TEST(linking_and_unlinking_leave_nothing, "the driver's returns")
{
	bnd_recipient *recipient = bnd_recipient_new(post_event, NULL, NULL);
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	for (int i = 0; i < ROUNDS; i++)
		link_and_unlink(peer, recipient);
	CHECK(count_unread_returns() <= 1);
	bnd_recipient_unref(recipient);
}

DEVICE_TEST(nor_do_links_to_proxies_that_come_and_go, "the driver's returns")
{
	bnd_recipient *recipient = bnd_recipient_new(post_event, NULL, NULL);
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	for (int i = 0; i < ROUNDS; i++) {
		BND_AUTO_BINDER *other = ask_binder(peer, make_actor);

		link_and_unlink(other, recipient);
	}
	CHECK(count_unread_returns() <= LEFTOVERS);
	bnd_recipient_unref(recipient);
}

DEVICE_TEST(ended_link_stays_silent_and_a_new_one_hears, "a manager apart from its services")
{
	bnd_recipient *recipient = bnd_recipient_new(post_event, NULL, NULL);
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);
	BND_AUTO_BINDER *relinked = ask_binder(peer, make_actor);

	link_and_unlink(peer, recipient);
	link_and_unlink(relinked, recipient);
	OK(bnd_link_to_death(relinked, recipient, NULL, 0));
	kill_peer(pid);
	serve_until(DONE);
	WAIT_UNTIL(!is_registered("peer"));
	OK(bnd_dispatch(NULL));
	CHECK_EQ(0, posted(DONE) + posted(NOTIFIED));
	OK(bnd_link_to_death(peer, recipient, NULL, 0));
	serve_until(DONE);
	bnd_recipient_unref(recipient);
}

static bnd_status ignore(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return BND_OK;
}

static void send_objects(bnd_binder *peer, int calls, int in_each)
{
	for (int i = 0; i < calls; i++) {
		bnd_parcel *data = request(peer, ignore);

		for (int j = 0; j < in_each; j++) {
			BND_AUTO_BINDER *actor = actor_new();

			bnd_write_binder(data, actor);
		}
		OK(call(peer, data, NULL));
	}
}

LIB_TEST(objects_that_were_sent_are_destroyed)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	send_objects(peer, ROUNDS, 1);
	CHECK(posted(DESTROYED) >= ROUNDS - LEFTOVERS);
	send_objects(peer, 2, 1000);
	CHECK(posted(DESTROYED) >= ROUNDS + 2000 - LEFTOVERS);
}

static void call_early(void)
{
	BND_AUTO_BINDER *server = NULL;

	AWAIT(PROCEED);
	server = find("server");
	post(PROCEED);
	OK(call_oneway(server, request(server, hold)));
}

DEVICE_TEST(server_that_is_still_starting_is_not_made_to_serve, "a manager apart from its services")
{
	pid_t client = spawn(call_early);
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(offer(NULL, "server"));
	post(PROCEED);
	reap(client);
	send_objects(peer, 2 * LEFTOVERS, 1);
	CHECK_EQ(0, posted(ENTERED));
	serve_until(ENTERED);
}

DEVICE_TEST(waits_leave_nothing, "the driver's returns")
{
	bnd_binder *service;
	int fds;

	start_manager(NULL);
	CHECK(is_registered("manager"));
	fds = count_entries("/proc/self/fd");
	for (int i = 0; i < LEFTOVERS; i++)
		CHECK_STATUS(BND_TIMED_OUT,
			     bnd_wait_for_service(NULL, "absent", i % 2 * 30, &service));
	CHECK_EQ(fds, count_entries("/proc/self/fd"));
	CHECK(count_unread_returns() <= 3);
}

TEST_HARNESS_MAIN
