// SPDX-License-Identifier: GPL-2.0
/* Calls between processes, and what travels in them. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <fcntl.h>

#define ONEWAY_CALLS 200

static bnd_status increment(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, take_int(data) + 1);
}

static bnd_status refuse(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	make_actor(self, data, reply);
	return BND_PERMISSION_DENIED;
}

static void check_common_calls(bnd_binder *target)
{
	bnd_parcel *data = request(target, increment), *reply;
	const char *descriptor;

	bnd_write_int32(data, 41);
	OK(call(target, data, &reply));
	CHECK_EQ(42, take_int(reply));
	OK(bnd_read_end(reply));
	bnd_parcel_free(reply);

	CHECK_STATUS(BND_PERMISSION_DENIED, call(target, request(target, refuse), &reply));
	CHECK(!reply);
	AWAIT(DESTROYED);

	OK(bnd_ping(target));
	CHECK(bnd_is_alive(target));
	OK(bnd_get_descriptor(target, &descriptor));
	CHECK_TEXT(ACTOR_DESCRIPTOR, descriptor);
	data = bnd_parcel_new(target);
	CHECK_STATUS(BND_UNKNOWN_TRANSACTION, bnd_transact(target, 99, data, NULL, 0));
	bnd_parcel_free(data);
}

LIB_TEST(remote_object)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	CHECK(bnd_remote_binder(peer) == peer && !bnd_local_binder(peer));
	CHECK(!bnd_binder_state(peer));
	check_common_calls(peer);
}

LIB_TEST(local_object)
{
	int state;
	BND_AUTO_BINDER *actor = bnd_binder_new(&actor_class, &state);

	CHECK(bnd_local_binder(actor) == actor && !bnd_remote_binder(actor));
	CHECK(bnd_binder_state(actor) == &state);
	check_common_calls(actor);
}

static bnd_status count_in_order(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static atomic_int next;

	CHECK_EQ(next++, take_int(data));
	CHECK_EQ(over_sockets() && !over_unix() ? -1 : 0, bnd_calling_pid());
	if (next == ONEWAY_CALLS)
		post(DONE);
	return BND_OK;
}

LIB_TEST(oneway_calls_do_not_wait_and_keep_their_order)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	OK(call_oneway(peer, request(peer, hold)));
	for (int i = 0; i < ONEWAY_CALLS; i++) {
		bnd_parcel *data = request(peer, count_in_order);

		bnd_write_int32(data, i);
		OK(call_oneway(peer, data));
	}
	post(PROCEED);
	AWAIT(DONE);
}

/* Bounces between two actors, and so must stay on one thread in each process. */
static bnd_status bounce(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	static atomic_int first_thread;
	BND_AUTO_BINDER *other = take_binder(data);
	int32_t depth = take_int(data);
	pid_t caller = bnd_calling_pid();
	bnd_parcel *next;

	if (!first_thread)
		first_thread = gettid();
	CHECK_EQ(first_thread, gettid());
	post(ENTERED);
	if (!depth)
		return BND_OK;
	next = request(other, bounce);
	bnd_write_binder(next, self);
	bnd_write_int32(next, depth - 1);
	OK(call(other, next, NULL));
	CHECK_EQ(caller, bnd_calling_pid());
	return BND_OK;
}

LIB_TEST(nested_calls_need_no_pool)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_BINDER *actor = actor_new();
	bnd_parcel *data = request(peer, bounce);

	bnd_write_binder(data, actor);
	bnd_write_int32(data, 19);
	OK(call(peer, data, NULL));
	CHECK_EQ(20, posted(ENTERED));
	CHECK_EQ(getpid(), bnd_calling_pid());
}

static bnd_status check_caller(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	CHECK_EQ(take_int(data), bnd_calling_pid());
	CHECK_EQ(1234, bnd_calling_uid());
	CHECK(!bnd_calling_label());
	return BND_OK;
}

static void call_as_user(void)
{
	BND_AUTO_BINDER *peer = NULL;
	bnd_parcel *data;

	become_user(1234);
	peer = find("peer");
	data = request(peer, check_caller);
	bnd_write_int32(data, getpid());
	OK(call(peer, data, NULL));
	CHECK_EQ(1234, bnd_calling_uid());
}

LOCAL_TEST(caller_is_known)
{
	start_manager(NULL);
	start_peer("peer", NULL);
	reap(spawn(call_as_user));
}

static bnd_status tell_label(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_string(reply, bnd_calling_label());
}

/* The guests run AppArmor, under which the in-tree driver fails such calls. */
DEVICE_TEST(label_is_known_to_a_class_that_wants_it, "the guest's security module")
{
	struct bnd_class type = actor_class;
	BND_AUTO_BINDER *peer = NULL;
	BND_AUTO_PARCEL *reply = NULL;
	bool has_lsm = !access("/sys/module/apparmor", F_OK);
	char *label;

	type.flags = BND_CLASS_WANTS_LABEL;
	start_manager(NULL);
	start_peer("peer", &type);
	peer = find("peer");
	CHECK_STATUS(BY_DRIVER(BND_OK, BND_FAILED_TRANSACTION),
		     call(peer, request(peer, tell_label), &reply));
	if (!reply)
		return;
	OK(bnd_read_nullable_string(reply, &label));
	if (has_lsm)
		CHECK_TEXT("unconfined", label);
	else
		CHECK(!label);
	free(label);
}

static bnd_status write_and_return_fd(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	int fd;

	OK(bnd_read_fd(data, &fd));
	CHECK_EQ(FD_CLOEXEC, fcntl(fd, F_GETFD));
	CHECK_EQ(1, write(fd, "a", 1));
	bnd_write_parcel_fd(reply, fd);
	bnd_write_parcel_fd(reply, -1);
	return close(fd);
}

/* The pipe reaches its end only once every parcel, in both processes, has let go of it. */
LOCAL_TEST(fds_travel_both_ways_and_none_is_left_open)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	bnd_parcel *data = request(peer, write_and_return_fd), *reply;
	char text[4] = "";
	int ends[2], fd;

	CHECK_EQ(0, pipe(ends));
	bnd_write_fd(data, ends[1]);
	bnd_write_fd(data, ends[1]); /* never read */
	CHECK_EQ(0, close(ends[1]));
	OK(call(peer, data, &reply));
	OK(bnd_read_parcel_fd(reply, &ends[1]));
	OK(bnd_read_parcel_fd(reply, &fd));
	CHECK_EQ(-1, fd);
	bnd_parcel_free(reply);
	CHECK_EQ(1, write(ends[1], "b", 1));
	CHECK_EQ(0, close(ends[1]));
	CHECK_EQ(2, read(ends[0], text, 3));
	CHECK_TEXT("ab", text);
	CHECK_EQ(0, read(ends[0], text, 3));
}

static bnd_status echo_bytes(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	const void *bytes;
	ssize_t count;

	OK(bnd_read_bytes(data, &bytes, &count));
	CHECK_STATUS(BND_INVALID_OPERATION, bnd_write_int32(data, 0));
	return bnd_write_array(reply, BND_BYTE, bytes, count);
}

/* Two of these do not fit in a buffer, so each must have been given back before the next. */
LIB_TEST(large_parcels_follow_one_another)
{
	static char sent[600 * 1000];
	BND_AUTO_BINDER *peer = connect_peer(NULL);

	for (int i = 0; i < 8; i++) {
		bnd_parcel *data = request(peer, echo_bytes);
		BND_AUTO_PARCEL *reply = NULL;
		const void *bytes;
		ssize_t count;

		memset(sent, 'a' + i, sizeof(sent));
		bnd_write_array(data, BND_BYTE, sent, sizeof(sent));
		OK(call(peer, data, &reply));
		OK(bnd_read_bytes(reply, &bytes, &count));
		CHECK_EQ(sizeof(sent), count);
		CHECK_EQ(0, memcmp(sent, bytes, sizeof(sent)));
	}
}

static bnd_status read_forgery(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	size_t start = bnd_parcel_position(data);
	bnd_binder *binder;
	int fd;

	CHECK_EQ(BND_NO_OBJECT, bnd_parcel_peek(data));
	CHECK_STATUS(BND_BAD_TYPE, bnd_read_nullable_binder(data, &binder));
	OK(bnd_parcel_seek(data, start));
	CHECK_STATUS(BND_BAD_TYPE, bnd_read_fd(data, &fd));
	CHECK(!binder && fd == -1);
	return BND_OK;
}

LIB_TEST(object_missing_from_the_offsets_is_refused)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_BINDER *actor = actor_new();

	for (int kind = 0; kind < 3; kind++) {
		BND_AUTO_PARCEL *real = bnd_parcel_new(peer);
		bnd_parcel *forged = request(peer, read_forgery);

		OK(kind == 0 ? bnd_write_fd(real, 0) :
			       bnd_write_binder(real, kind == 1 ? peer : actor));
		bnd_write_raw(forged, bnd_parcel_data(real), bnd_parcel_size(real));
		bnd_write_int32(forged, 0x0c);
		OK(call(peer, forged, NULL));
	}
}

static bnd_status dump_arguments(bnd_binder *self, int fd, size_t argc, const char *const *argv)
{
	for (size_t i = 0; i < argc; i++)
		dprintf(fd, "[%s]", argv[i]);
	return BND_OK;
}

LOCAL_TEST(dump_writes_to_the_callers_fd)
{
	const struct bnd_class type = { .size = sizeof(type), .on_dump = dump_arguments };
	BND_AUTO_BINDER *peer = NULL;
	char text[32] = "";
	int ends[2];

	start_manager(NULL);
	start_peer("peer", &type);
	peer = find("peer");
	CHECK_EQ(0, pipe(ends));
	OK(bnd_dump(peer, ends[1], 2, (const char *[]){ "-a", "b c" }));
	close(ends[1]);
	CHECK(read(ends[0], text, sizeof(text) - 1) > 0);
	CHECK_TEXT("[-a][b c]", text);
	CHECK_EQ(0, read(ends[0], text, 1));
}

static void dump_on_the_main_thread(void)
{
	const struct bnd_class type = { .size = sizeof(type), .on_dump = dump_arguments };

	become_server();
	OK(bnd_add_service(NULL, "peer", bnd_binder_new(&type, NULL), false));
	OK(bnd_pool_join(NULL));
}

LOCAL_TEST(dump_to_a_broken_pipe_does_not_kill_the_service)
{
	BND_AUTO_BINDER *peer = NULL;
	int ends[2];

	start_manager(NULL);
	spawn(dump_on_the_main_thread);
	OK(bnd_wait_for_service(NULL, "peer", BND_FOREVER, &peer));
	CHECK_EQ(0, pipe(ends));
	close(ends[0]);
	OK(bnd_dump(peer, ends[1], 1, (const char *[]){ "a" }));
	OK(bnd_ping(peer));
}

static bnd_status extend_self(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *extension = take_binder(data);

	return bnd_set_extension(self, extension);
}

LIB_TEST(extension_is_set_once_and_found_through_a_proxy)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_BINDER *extended = ask_binder(peer, make_actor);
	BND_AUTO_BINDER *extension = NULL;

	OK(bnd_get_extension(extended, &extension));
	CHECK(!extension);
	OK(run_with(extended, extend_self, peer));
	CHECK_STATUS(BND_ALREADY_EXISTS, run_with(extended, extend_self, peer));
	OK(bnd_get_extension(extended, &extension));
	CHECK(extension == peer);
	CHECK_STATUS(BND_INVALID_OPERATION, bnd_set_extension(peer, extended));
}

LIB_TEST(vintf_stability_survives_being_passed_on)
{
	const struct bnd_class type = { .size = sizeof(type), .flags = BND_CLASS_VINTF };
	BND_AUTO_BINDER *hal = NULL;
	BND_AUTO_PARCEL *data = NULL;

	start_manager(NULL);
	start_peer("hal", &type);
	hal = find("hal");
	data = bnd_parcel_new(hal);
	bnd_write_binder(data, hal);
	OK(bnd_parcel_seek(data, BY_TRANSPORT(24, 12)));
	CHECK_EQ(0x3f, take_int(data));
}

TEST_HARNESS_MAIN
