// SPDX-License-Identifier: GPL-2.0
/* Peers in other PID and user namespaces. */
#include <sched.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include "selftests/support/test.h"

#define UNMAPPED_UID UINT32_MAX
#define INNER_UID 42

/* The peer is process 1 of a new PID namespace. */
static struct peer start_contained(void (*function)(const struct peer *parent, void *argument),
				   void *argument)
{
	broker();
	CHECK_EQ(0, unshare(CLONE_NEWPID));
	return peer_start(function, argument);
}

static void call_manager(const struct peer *parent, void *unused)
{
	struct endpoint *client = endpoint_open();

	CHECK_EQ(1, getpid());
	send_call(client, 0, NULL);
	finish_call(client);
}

TEST(a_contained_caller_has_its_outer_pid)
{
	const struct peer client = start_contained(call_manager, NULL);

	ASSERT_EQ(client.pid, expect_call(broker()).sender_pid);
	post_reply(broker(), NULL);
	peer_join(&client);
}

static void serve_an_outsider(const struct peer *parent, void *unused)
{
	struct endpoint *server = endpoint_open();

	publish(server, SERVICE, DEFAULT_NODE_FLAGS);
	CHECK_EQ(0, expect_call(server).sender_pid);
	post_reply(server, NULL);
}

TEST(an_outside_caller_has_no_pid)
{
	const struct peer server = start_contained(serve_an_outsider, NULL);
	struct endpoint *client = endpoint_open();

	send_call(client, take_published(client), NULL);
	finish_call(client);
	peer_join(&server);
}

static void be_a_container(const struct peer *parent, void *unused)
{
	struct endpoint *manager = endpoint_open_at("/dev/vndbinder", PAGE_BYTES);
	struct endpoint *client = endpoint_open_foreign("/dev/vndbinder", PAGE_BYTES);

	become_manager(manager, NULL);
	send_call(client, 0, NULL);
	CHECK_EQ(2, expect_call(manager).sender_pid);
	post_reply(manager, NULL);
	finish_call(client);

	/* The in-tree driver looks for the host's process 2. */
	CHECK_EQ(BY_DRIVER(0, EINVAL), try_freeze(manager, 2, true, 0));
	CHECK_EQ(BY_DRIVER(0, EINVAL),
		 endpoint_ioctl(manager, BINDER_GET_FROZEN_INFO,
				&(struct binder_frozen_status_info){ .pid = 2 }));
}

TEST(neighbours_use_their_inner_pids)
{
	const struct peer container = start_contained(be_a_container, NULL);

	peer_join(&container);
}

static void freeze_an_outsider(const struct peer *parent, void *unused)
{
	CHECK_EQ(BY_DRIVER(EINVAL, 0), try_freeze(endpoint_open(), broker()->pid, true, 0));
}

TEST(a_container_cannot_freeze_the_host)
{
	const struct peer container = start_contained(freeze_an_outsider, NULL);

	peer_join(&container);
}

/* Becomes ALICE, who is INNER_UID in a new user namespace, with every capability there. */
static void enter_user_namespace(void)
{
	CHECK_EQ(0, setresuid(ALICE, ALICE, ALICE));
	CHECK_EQ(0, prctl(PR_SET_DUMPABLE, 1));
	CHECK_EQ(0, unshare(CLONE_NEWUSER));
	write_file("/proc/self/uid_map", STRINGIFY(INNER_UID) " " STRINGIFY(ALICE) " 1");
}

static void serve_in_user_namespace(const struct peer *parent, void *unused)
{
	struct endpoint *server = endpoint_open();

	publish(server, SERVICE, DEFAULT_NODE_FLAGS);
	enter_user_namespace();
	CHECK_EQ(UNMAPPED_UID, expect_call(server).sender_euid);
	post_reply(server, NULL);
	CHECK_EQ(INNER_UID, expect_call(server).sender_euid);
	post_reply(server, NULL);
}

TEST(each_side_sees_the_uid_in_its_own_terms)
{
	const struct peer server = peer_start(serve_in_user_namespace, broker());
	struct endpoint *client = endpoint_open();
	const uint32_t handle = take_published(client);

	send_call(client, handle, NULL);
	ASSERT_EQ(ALICE, expect_reply(client).sender_euid);
	ASSERT_EQ(0, seteuid(ALICE));
	send_call(client, handle, NULL);
	finish_call(client);
	peer_join(&server);
}

PAIR_TEST(a_user_namespace_grants_no_priority)
{
	ASSERT_EQ(0, setrlimit(RLIMIT_NICE, &(struct rlimit){ 0 }));
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, -10));
	send_call(client, handle, NULL);
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, 0, 0));
	enter_user_namespace();
	expect_call(server);
	ASSERT_EQ(0, getpriority(PRIO_PROCESS, 0));
}

FOREIGN_PAIR_TEST(a_user_namespace_grants_no_right_to_freeze)
{
	enter_user_namespace();
	ASSERT_EQ(BY_DRIVER(EPERM, 0), try_freeze(client, server->pid, true, 0));
}

TEST_HARNESS_MAIN
