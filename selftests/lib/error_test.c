// SPDX-License-Identifier: GPL-2.0
/* A failure names its cause. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <fcntl.h>
#include <sys/stat.h>

static const char too_much[2 << 20];

static bnd_status die(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	_exit(0);
}

LIB_TEST(peer_dies_during_a_call)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "", run(peer, die));
	CHECK(!bnd_is_alive(peer));
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "", bnd_ping(peer));
	CHECK_EQ(BND_CAUSE_OTHER, bnd_error_cause(BND_BAD_VALUE));
}

LIB_TEST(peer_is_frozen)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);

	set_frozen(pid, true);
	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_PEER_FROZEN, "frozen", bnd_ping(peer));
	CHECK(bnd_is_alive(peer));
	OK(call_oneway(peer, request(peer, make_actor)));
	set_frozen(pid, false);
	AWAIT(DESTROYED);
	OK(bnd_ping(peer));
}

static bnd_status reply_too_much(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	make_actor(self, data, reply);
	return bnd_write_raw(reply, too_much, sizeof(too_much));
}

LIB_TEST(request_or_reply_is_too_large)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_parcel *data = request(peer, hold);

	bnd_write_raw(data, too_much, sizeof(too_much));
	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_REQUEST_TOO_LARGE, "request",
		      call(peer, data, NULL));
	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_REPLY_TOO_LARGE, "reply",
		      run(peer, reply_too_much));
	AWAIT(DESTROYED);
	OK(bnd_ping(peer));
}

LOCAL_TEST(fds_are_not_accepted)
{
	struct bnd_class type = actor_class;
	BND_AUTO_BINDER *peer = NULL;
	bnd_parcel *data;

	type.flags = BND_CLASS_REFUSES_FDS;
	start_manager(NULL);
	start_peer("peer", &type);
	peer = find("peer");
	data = request(peer, hold);
	bnd_write_fd(data, 0);
	CHECK_FAILURE(BND_FAILED_TRANSACTION, BND_CAUSE_FDS_NOT_ACCEPTED, "descriptors",
		      call(peer, data, NULL));
}

LIB_TEST(spoiled_parcel_is_not_sent)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_parcel *data = request(peer, hold);

	bnd_write_fd(data, 9999);
	bnd_write_int32(data, 1);
	CHECK_STATUS(-EBADF, call(peer, data, NULL));
	CHECK_STATUS(BND_NO_MEMORY, call(peer, NULL, NULL));
	CHECK_EQ(0, posted(ENTERED));
}

LIB_TEST(no_service_manager)
{
	bnd_binder *service;

	kill_peer(start_manager(NULL));
	CHECK_FAILURE(BND_DEAD_OBJECT, BND_CAUSE_NO_SERVICE_MANAGER,
		      BY_TRANSPORT("bindery-servicemanager", "nothing listens"),
		      bnd_check_service(NULL, "peer", &service));
	CHECK(!service);
}

static bnd_status open_device(const char *device)
{
	const struct bnd_options options = { .size = sizeof(options), .device = device };
	bnd_context *context;
	bnd_status status = bnd_context_open(&options, &context);

	CHECK_EQ(status == BND_OK, context != NULL);
	bnd_context_close(context);
	return status;
}

DEVICE_TEST(device_is_missing_or_wrong, "device files")
{
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_NO_DEVICE, "modprobe", open_device("/dev/missing"));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_NO_DEVICE, "/dev/null", open_device("/dev/null"));
	open_device("/dev/\033[2J\n");
	CHECK(!strpbrk(bnd_error_message(BND_NO_INIT), "\033\n"));
}

DEVICE_TEST(device_is_forbidden, "device files")
{
	CHECK_EQ(0, chmod("/dev/hwbinder", 0600));
	become_user(1234);
	CHECK_FAILURE(BND_PERMISSION_DENIED, BND_CAUSE_DEVICE_FORBIDDEN, "/dev/hwbinder",
		      open_device("/dev/hwbinder"));
}

static bnd_binder *inherited;
static bnd_parcel *inherited_reply;

static void use_inherited(void)
{
	bnd_context *context;
	bnd_binder *service;
	int32_t word;

	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork", bnd_ping(inherited));
	CHECK_FAILURE(BND_NO_INIT, BND_CAUSE_FORKED, "fork",
		      bnd_read_int32(inherited_reply, &word));
	bnd_parcel_free(inherited_reply);
	bnd_binder_unref(inherited);
	OK(bnd_context_open(NULL, &context));
	OK(bnd_check_service(context, "peer", &service));
	OK(bnd_ping(service));
}

LIB_TEST(use_after_fork_fails_and_leaves_the_parent_alone)
{
	inherited = connect_peer(NULL);
	OK(call(inherited, request(inherited, make_actor), &inherited_reply));
	reap(spawn(use_inherited));
	OK(bnd_ping(inherited));
	OK(bnd_ping(take_binder(inherited_reply)));
}

TEST_HARNESS_MAIN
