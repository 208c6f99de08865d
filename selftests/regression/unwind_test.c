// SPDX-License-Identifier: GPL-2.0
/* A transaction that fails part way gives back exactly what it had taken. */
#include "selftests/support/test.h"

#define THIRD 0x3d00

enum kind { NEW, NEW_WEAK, KNOWN, HANDLE, WEAK_HANDLE, HOMEWARD, FD, BUFFER, FD_ARRAY, KINDS };

/* What a bad object of each kind causes, so that no other failure passes for it. */
static const struct cause {
	int error;
	enum bindery_reason reason;
} causes[KINDS] = {
	[NEW] = { EINVAL, BINDERY_REASON_COOKIE_MISMATCH },
	[NEW_WEAK] = { EINVAL, BINDERY_REASON_COOKIE_MISMATCH },
	[KNOWN] = { EINVAL, BINDERY_REASON_COOKIE_MISMATCH },
	[HANDLE] = { EINVAL, BINDERY_REASON_BAD_OBJECT_HANDLE },
	[WEAK_HANDLE] = { EINVAL, BINDERY_REASON_BAD_OBJECT_HANDLE },
	[HOMEWARD] = { EINVAL, BINDERY_REASON_BAD_OBJECT_TYPE },
	[FD] = { EBADF, BINDERY_REASON_BAD_FD },
	[BUFFER] = { EINVAL, BINDERY_REASON_UNREADABLE_OBJECT },
	[FD_ARRAY] = { EBADF, BINDERY_REASON_BAD_FD },
};

struct scene {
	struct endpoint *sender, *receiver, *third;
	uint32_t to_receiver, to_sender, to_third, receivers_to_third;
	struct tracer tracer;
};

/* Adds a good object of that kind, or one that cannot be translated. */
static void add(struct parcel *parcel, const struct scene *scene, enum kind kind, bool good)
{
	static int fds[2][2];
	struct flat_binder_object *last;

	switch (kind) {
	case NEW:
	case NEW_WEAK:
	case KNOWN:
		last = (void *)(parcel->data + parcel->size);
		parcel_add_node(parcel,
				kind == NEW_WEAK ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER,
				good && kind != KNOWN ? 0x100 + parcel->objects : CALLBACK, 0);
		last->cookie += !good;
		break;
	case HANDLE:
	case WEAK_HANDLE:
		parcel_add_handle(parcel,
				  kind == HANDLE ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE,
				  good ? scene->to_third : 77);
		break;
	case HOMEWARD:
		parcel_add_handle(parcel, good ? BINDER_TYPE_HANDLE : 0, scene->to_receiver);
		break;
	case FD:
		parcel_add_fd(parcel, good ? scene->tracer.fd : -1);
		break;
	case BUFFER:
		parcel_add_buffer(parcel, good ? "buffer" : pointer_at(BAD_ADDRESS), 7, NO_PARENT,
				  0);
		break;
	default:
		fds[good][0] = scene->tracer.fd;
		fds[good][1] = good ? scene->tracer.fd : -1;
		parcel_add_fd_array(
			parcel, 2,
			parcel_add_buffer(parcel, fds[good], sizeof(fds[0]), NO_PARENT, 0), 0);
	}
}

static void fail_as_call(const struct scene *scene, const struct parcel *parcel, struct cause cause)
{
	send_call(scene->sender, scene->to_receiver, parcel);
	expect_failure(scene->sender, BR_FAILED_REPLY, cause.error, cause.reason);
}

static void fail_as_oneway(const struct scene *scene, const struct parcel *parcel,
			   struct cause cause)
{
	send_transaction(scene->sender, scene->to_receiver, 0, TF_ONE_WAY, parcel);
	expect_failure(scene->sender, BR_FAILED_REPLY, cause.error, cause.reason);
}

static void fail_as_reply(const struct scene *scene, const struct parcel *parcel,
			  struct cause cause)
{
	struct binder_transaction_data call;

	send_call(scene->receiver, scene->to_sender, NULL);
	call = expect_call(scene->sender);
	free_buffer(scene->sender, &call);
	post_reply(scene->sender, parcel);
	expect_no_reply(scene->receiver, BR_FAILED_REPLY);
	expect_error_record(scene->receiver, BR_FAILED_REPLY, cause.error, cause.reason);
}

static void fail_everywhere(void (*fail)(const struct scene *scene, const struct parcel *parcel,
					 struct cause cause))
{
	struct scene scene = { endpoint_open(), endpoint_open(), endpoint_open(),
			       .tracer = tracer_open() };

	scene.to_receiver = introduce(scene.sender, scene.receiver, SERVICE);
	scene.to_sender = introduce(scene.receiver, scene.sender, CALLBACK);
	scene.to_third = introduce(scene.sender, scene.third, THIRD);
	scene.receivers_to_third = share_handle(scene.receiver, scene.sender, scene.to_third);

	/* Each kind of bad object, at each place among good ones of every kind. */
	for (int bad = 0; bad < KINDS; bad++) {
		for (int place = 0; place <= KINDS; place++) {
			struct parcel parcel = { 0 };

			parcel_add_u64(&parcel, 0);
			for (int kind = 0; kind <= KINDS; kind++) {
				if (kind == place)
					add(&parcel, &scene, bad, false);
				if (kind < KINDS)
					add(&parcel, &scene, kind, true);
			}
			fail(&scene, &parcel, causes[bad]);
			expect_nothing(scene.sender);
			expect_nothing(scene.receiver);
		}
	}

	close(scene.tracer.fd);
	CHECK(!tracer_is_held(&scene.tracer));
	expect_buffer_empty(scene.sender, scene.to_receiver, scene.receiver);
	/* No handle was left behind, and each count is still exactly one. */
	CHECK_EQ(3, introduce(scene.receiver, scene.third, THIRD + 1));
	drop_handle(scene.sender, scene.to_third);
	round_trip(scene.receiver, scene.receivers_to_third, scene.third);
	drop_handle(scene.receiver, scene.receivers_to_third);
	expect_released(scene.third, THIRD);
	drop_handle(scene.receiver, scene.to_sender);
	expect_released(scene.sender, CALLBACK);
	drop_handle(scene.sender, scene.to_receiver);
	expect_released(scene.receiver, SERVICE);
}

TEST(a_call)
{
	fail_everywhere(fail_as_call);
}

TEST(a_oneway_call)
{
	fail_everywhere(fail_as_oneway);
}

TEST(a_reply)
{
	fail_everywhere(fail_as_reply);
}

TEST_HARNESS_MAIN
