// SPDX-License-Identifier: GPL-2.0
/* The interface macros: casts, proxies and default implementations. */
#include "rig.h"
#include "selftests/support/harness.h"

BND_DECLARE_INTERFACE(IWho)
{
	bnd_status (*pid)(struct IWho * self, int32_t * pid);
};

static bnd_status proxy_pid(struct IWho *self, int32_t *pid)
{
	BND_AUTO_PARCEL *data = IWho_request(self);
	BND_AUTO_PARCEL *reply = NULL;
	struct IWho *fallback = IWho_get_default_impl();
	bnd_status status = bnd_transact(IWho_as_binder(self), 2, data, &reply, 0);

	if (status == BND_UNKNOWN_TRANSACTION && fallback)
		return fallback->methods->pid(fallback, pid);
	return status ? status : bnd_read_int32(reply, pid);
}

static bnd_status stub(struct IWho *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply)
{
	int32_t pid;

	if (code != 2)
		return BND_UNKNOWN_TRANSACTION;
	OK(self->methods->pid(self, &pid));
	return bnd_write_int32(reply, pid);
}

static const struct IWho_methods proxy_methods = { proxy_pid };
BND_IMPLEMENT_INTERFACE(IWho, "test.IWho", &proxy_methods, stub);

static bnd_status own_pid(struct IWho *self, int32_t *pid)
{
	*pid = getpid();
	return BND_OK;
}

static const struct IWho_methods own_methods = { own_pid };

static void post_destroyed(void *state)
{
	post(DESTROYED);
}

static int32_t pid_of(struct IWho *who)
{
	int32_t pid;

	OK(who->methods->pid(who, &pid));
	return pid;
}

static bnd_status make_who(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	struct IWho *who = IWho_new(&own_methods, NULL, post_destroyed);

	bnd_write_binder(reply, IWho_as_binder(who));
	IWho_unref(who);
	return BND_OK;
}

LIB_TEST(null_gives_null)
{
	CHECK(!IWho_cast(NULL) && !IWho_as_binder(NULL) && !IWho_ref(NULL) && !IWho_state(NULL));
	CHECK(!IWho_request(NULL) && !bnd_query_local_interface(NULL, "test.IWho"));
	IWho_unref(NULL);
}

LIB_TEST(cast_of_a_local_object_is_the_implementation)
{
	int state;
	struct IWho *who = IWho_new(&own_methods, &state, post_destroyed);
	bnd_binder *binder = IWho_as_binder(who);

	CHECK(bnd_local_binder(binder) && IWho_state(who) == &state);
	CHECK(bnd_query_local_interface(binder, "test.IWho") == who);
	CHECK(!bnd_query_local_interface(binder, "test.IOther"));
	CHECK(IWho_cast(binder) == who && who->methods == &own_methods);
	IWho_unref(who);
	CHECK_EQ(0, posted(DESTROYED));
	IWho_unref(who);
	CHECK_EQ(1, posted(DESTROYED));
}

LIB_TEST(cast_of_a_remote_object_is_a_proxy_that_keeps_it_alive)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);
	bnd_binder *binder = ask_binder(peer, make_who);
	struct IWho *who = IWho_cast(binder);
	const char *descriptor;

	CHECK(IWho_as_binder(who) == binder && !IWho_state(who));
	CHECK(!bnd_query_local_interface(binder, "test.IWho"));
	OK(bnd_get_descriptor(binder, &descriptor));
	CHECK_TEXT("test.IWho", descriptor);
	bnd_binder_unref(binder);
	IWho_unref(IWho_ref(who));
	CHECK_EQ(pid, pid_of(who));
	IWho_unref(who);
	AWAIT(DESTROYED);
}

LIB_TEST(wrong_type_shows_at_the_first_call)
{
	struct bnd_interface_type other = IWho_type;
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	BND_AUTO_BINDER *remote = ask_binder(peer, make_who);
	struct IWho *local = IWho_new(&own_methods, NULL, NULL);
	bnd_binder *binders[] = { remote, IWho_as_binder(local) };
	int32_t pid;

	other.descriptor = "test.IOther";
	for (size_t i = 0; i < ARRAY_SIZE(binders); i++) {
		struct IWho *wrong = bnd_interface_cast(&other, binders[i]);

		CHECK(wrong->methods == &proxy_methods);
		CHECK_STATUS(BND_BAD_TYPE, wrong->methods->pid(wrong, &pid));
		IWho_unref(wrong);
	}
	IWho_unref(local);
}

LIB_TEST(default_implementation_stands_in_for_a_missing_method)
{
	BND_AUTO_BINDER *peer = connect_peer(NULL);
	struct IWho *who, *fallback = IWho_new(&own_methods, NULL, post_destroyed);
	int32_t pid;

	OK(IWho_wait(NULL, "peer", BND_FOREVER, &who));
	CHECK_STATUS(BND_UNKNOWN_TRANSACTION, who->methods->pid(who, &pid));
	CHECK(IWho_set_default_impl(fallback) && !IWho_set_default_impl(who));
	IWho_unref(fallback);
	CHECK_EQ(getpid(), pid_of(who));
	CHECK_EQ(0, posted(DESTROYED));
	IWho_unref(who);
	CHECK_STATUS(BND_TIMED_OUT, IWho_wait(NULL, "absent", 0, &who));
	CHECK(!who);
}

TEST_HARNESS_MAIN
