// SPDX-License-Identifier: GPL-2.0
/* bindery-servicemanager on the wire, with Android's codes written out and not shared with it. */
#include "rig.h"
#include "selftests/support/harness.h"

enum { CHECK_2 = 4, ADD = 5, LIST = 6, REGISTER = 7, UNREGISTER = 8 }; /* in Android 16 */

static bnd_binder *manager;
static bnd_parcel *data, *reply;

static bnd_parcel *begin(const char *name)
{
	if (!manager)
		OK(bnd_context_object(NULL, &manager));
	bnd_parcel_free(data);
	data = bnd_parcel_new(manager);
	bnd_write_token(data, "android.os.IServiceManager");
	if (name)
		bnd_write_string(data, name);
	return data;
}

static bnd_status transact(uint32_t code)
{
	bnd_parcel_free(reply);
	return bnd_transact(manager, code, data, &reply, 0);
}

static int32_t exception_from(uint32_t code)
{
	struct bnd_exception exception;

	OK(transact(code));
	bnd_read_exception(reply, &exception);
	free(exception.message);
	return exception.code;
}

static int32_t add(uint32_t code, const char *name, int32_t priority)
{
	BND_AUTO_BINDER *actor = actor_new();

	bnd_write_binder(begin(name), actor);
	bnd_write_bool(data, false);
	bnd_write_int32(data, priority);
	return exception_from(code);
}

static int32_t with_callback(uint32_t code, const char *name, bnd_binder *callback)
{
	bnd_write_binder(begin(name), callback);
	return exception_from(code);
}

static void take_text(bnd_parcel *parcel, const char *expected)
{
	char *text;

	OK(bnd_read_string(parcel, &text));
	CHECK_TEXT(expected, text);
	free(text);
}

enum shape { BARE, IN_UNION, WITH_METADATA };

static void check_lookup(uint32_t code, enum shape shape, const char *name, bool is_there)
{
	BND_AUTO_BINDER *service = NULL;

	begin(name);
	CHECK_EQ(0, exception_from(code));
	if (shape != BARE) {
		CHECK_EQ(1, take_int(reply));
		CHECK_EQ(0, take_int(reply));
	}
	if (shape == WITH_METADATA) {
		CHECK_EQ(1, take_int(reply));
		CHECK_EQ(36, take_int(reply));
	}
	OK(bnd_read_nullable_binder(reply, &service));
	CHECK_EQ(is_there, service != NULL);
	if (shape == WITH_METADATA)
		CHECK_EQ(0, take_int(reply));
	OK(bnd_read_end(reply));
}

static void check_debug_info(uint32_t code)
{
	size_t mark;

	begin(NULL);
	CHECK_EQ(0, exception_from(code));
	CHECK_EQ(2, take_int(reply));
	OK(bnd_read_parcelable_begin(reply, &mark, NULL));
	take_text(reply, "a");
	CHECK_EQ(getpid(), take_int(reply));
	CHECK(!bnd_parcelable_has_more(reply, mark));
}

static const struct release {
	const char *name;
	uint32_t check, add, instances, client_callback, debug_info;
	enum shape shape;
} releases[] = {
	{ "11", 2, 3, 0, 8, 0, BARE },
	{ "12", 2, 3, 8, 10, 12, BARE },
	{ "13", 2, 3, 8, 11, 13, BARE },
	{ "14", 2, 3, 8, 12, 14, BARE },
	{ "15", 2, 3, 8, 12, 14, BARE },
	{ "15r6", 3, 4, 9, 13, 15, IN_UNION },
	{ "15r20", 3, 4, 9, 13, 15, WITH_METADATA },
	{ "16", 4, 5, 10, 14, 16, WITH_METADATA },
}, *release;

static void speak_release(void)
{
	setenv("BINDERY_ANDROID", release->name, 1);
	CHECK_EQ(0, add(release->add, "a", 8));
	check_lookup(1, BARE, "a", true);
	check_lookup(release->check, release->shape, "a", true);
	check_lookup(release->check, release->shape, "b", false);
	if (release->debug_info)
		check_debug_info(release->debug_info);
	if (!release->instances)
		return;
	begin("x.I");
	CHECK_EQ(0, exception_from(release->instances));
	CHECK_EQ(1, take_int(reply));
	take_text(reply, "a/b");
	/* updatableViaApex */
	begin("a");
	CHECK_EQ(BND_EX_UNSUPPORTED_OPERATION, exception_from(release->instances + 1));
}

LIB_TEST(codes_and_replies_of_each_release)
{
	for (release = releases; release < releases + ARRAY_SIZE(releases); release++) {
		pid_t pid = start_manager("--android", release->name, "--declare=x.I/a/b",
					  "--declare=x.I2/c", NULL);

		reap(spawn(speak_release));
		kill_peer(pid);
	}
}

/* Each server's own: a brief hold is news too, and must not count towards the next release's. */
static atomic_int times_told;

/* As strict as Android's servers. */
static bnd_status on_clients(bnd_binder *self, uint32_t code, bnd_parcel *news, bnd_parcel *unused,
			     uint32_t flags)
{
	BND_AUTO_BINDER *service = NULL;

	CHECK(code == 1 && flags == BND_FLAG_ONEWAY);
	OK(bnd_read_token(news, "android.os.IClientCallback"));
	service = take_binder(news);
	CHECK(service == bnd_binder_state(self));
	CHECK_EQ(times_told % 2 == 0, take_int(news));
	times_told++;
	return BND_OK;
}

static int32_t about_lazy(uint32_t code, bnd_binder *service, bnd_binder *callback)
{
	bnd_write_binder(begin("lazy"), service);
	if (callback)
		bnd_write_binder(data, callback);
	return exception_from(code);
}

static void meddle_and_hold(void)
{
	BND_AUTO_BINDER *service = NULL;

	AWAIT(READY);
	service = find("lazy");
	CHECK_EQ(BND_EX_UNSUPPORTED_OPERATION,
		 about_lazy(release->client_callback, service, service));
	CHECK_EQ(BND_EX_UNSUPPORTED_OPERATION,
		 about_lazy(release->client_callback + 1, service, NULL));
	AWAIT(PROCEED);
}

static void be_lazy(void)
{
	const struct bnd_class type = { .size = sizeof(type), .on_transact = on_clients };
	const uint32_t watch = release->client_callback, unregister = watch + 1;
	BND_AUTO_BINDER *service = actor_new(), *callback = bnd_binder_new(&type, service);
	pid_t client = spawn(meddle_and_hold);

	CHECK_EQ(BND_EX_ILLEGAL_ARGUMENT, about_lazy(watch, service, callback));
	OK(bnd_add_service(NULL, "lazy", service, false));
	CHECK_EQ(BND_EX_ILLEGAL_ARGUMENT, about_lazy(watch, callback, callback));
	CHECK_EQ(0, about_lazy(watch, service, callback));
	/* Not sooner: a BR_ACQUIRE that a pool thread has yet to confirm counts as a client. */
	OK(bnd_pool_start(NULL, 1));
	post(READY);
	WAIT_UNTIL(times_told == 1);
	CHECK_EQ(BND_EX_ILLEGAL_STATE, about_lazy(unregister, service, NULL));
	post(PROCEED);
	reap(client);
	WAIT_UNTIL(times_told == 2);
	CHECK_EQ(BND_EX_ILLEGAL_STATE, about_lazy(unregister, callback, NULL));
	CHECK_EQ(0, about_lazy(unregister, service, NULL));
	CHECK(!is_registered("lazy"));

	/* Android's servers add the name again, and count on the old callback. */
	OK(bnd_add_service(NULL, "lazy", service, false));
	CHECK(is_registered("lazy"));
	WAIT_UNTIL(times_told >= 4);
}

LIB_TEST(lazy_services_of_each_release)
{
	for (release = releases; release < releases + ARRAY_SIZE(releases); release++) {
		pid_t pid = start_manager("--android", release->name, "--lazy-interval=10", NULL);

		reap(spawn(be_lazy));
		kill_peer(pid);
	}
}

static void list_as_13(void)
{
	for (int i = 0; i < 2; i++) {
		bnd_write_int32(begin(NULL), 15);
		CHECK_STATUS(BND_NOT_ENOUGH_DATA, transact(4));
	}
}

static void add_as_12(void)
{
	setenv("BINDERY_ANDROID", "12", 1);
	bnd_write_binder(begin("a"), actor_new());
	bnd_write_bool(data, false);
	bnd_write_int32(data, 8);
	CHECK(transact(3));
}

static void add_as_16(void)
{
	CHECK_EQ(0, add(ADD, "a", 8));
}

static void probe(void)
{
	CHECK(is_registered("manager"));
}

static void check_log(const char *ours, void (*client)(void), const char *expected)
{
	int log = capture_stderr();
	pid_t pid = start_manager("--android", ours, NULL);

	restore_stderr();
	reap(spawn(probe));
	CHECK_EQ(0, count_lines(log, ""));
	reap(spawn(client));
	CHECK_EQ(1, count_lines(log, expected));
	kill_peer(pid);
}

LIB_TEST(client_of_another_release_is_logged_once)
{
	check_log("16", list_as_13,
		  "Android 11 or 12 or 13 or 14 or 15, and this manager speaks 16");
	check_log("13", add_as_12, "Android 12, and this manager speaks 13");
	/* Which passes for a request for notifications. */
	check_log("11", add_as_16, "Android 16, and this manager speaks 11");
}

LIB_TEST(names_are_validated)
{
	static const char *const invalid[] = { "", "a b", "a\n", "\u00e9", "a:b" };
	BND_AUTO_BINDER *callback = actor_new();
	char longest[129] = "";

	start_manager(NULL);
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++) {
		CHECK_EQ(BND_EX_ILLEGAL_ARGUMENT, add(ADD, invalid[i], 8));
		CHECK_EQ(BND_EX_ILLEGAL_ARGUMENT, with_callback(REGISTER, invalid[i], callback));
	}
	memset(longest, 'x', 127);
	CHECK_EQ(0, add(ADD, longest, 8));
	longest[127] = 'x';
	CHECK_EQ(BND_EX_ILLEGAL_ARGUMENT, add(ADD, longest, 8));
	check_lookup(CHECK_2, WITH_METADATA, longest, false);
}

LIB_TEST(malformed_requests_are_refused)
{
	start_manager(NULL);
	begin(NULL);
	CHECK_STATUS(BND_NOT_ENOUGH_DATA, transact(CHECK_2));
	bnd_write_string(begin(NULL), NULL);
	CHECK_STATUS(BND_UNEXPECTED_NULL, transact(CHECK_2));
	bnd_write_int32(begin("a"), 0);
	CHECK_STATUS(BND_BAD_VALUE, transact(CHECK_2));
	bnd_write_binder(begin("a"), NULL);
	CHECK_STATUS(BND_UNEXPECTED_NULL, transact(ADD));
	bnd_parcel_free(data);
	data = bnd_parcel_new(manager);
	bnd_write_token(data, "android.os.IOther");
	CHECK_STATUS(BND_BAD_TYPE, transact(CHECK_2));
	check_lookup(CHECK_2, WITH_METADATA, "manager", true);
}

LIB_TEST(list_is_filtered_by_priority)
{
	start_manager(NULL);
	CHECK_EQ(0, add(ADD, "high", 2));
	CHECK_EQ(0, add(ADD, "critical", 1));
	bnd_write_int32(begin(NULL), 3);
	CHECK_EQ(0, exception_from(LIST));
	CHECK_EQ(2, take_int(reply));
	take_text(reply, "critical");
	take_text(reply, "high");
}

static bnd_status on_registration(bnd_binder *self, uint32_t code, bnd_parcel *news,
				  bnd_parcel *unused, uint32_t flags)
{
	CHECK(code == 1 && flags == BND_FLAG_ONEWAY);
	OK(bnd_read_token(news, "android.os.IServiceCallback"));
	take_text(news, "a");
	bnd_binder_unref(take_binder(news));
	post(NOTIFIED);
	return BND_OK;
}

static void note_end(void *state)
{
	post(DONE);
}

static const struct bnd_class callback_class = {
	.size = sizeof(callback_class),
	.on_transact = on_registration,
	.on_destroy = note_end,
};

LIB_TEST(callback_hears_of_the_present_service_and_each_new_one)
{
	bnd_binder *callback = bnd_binder_new(&callback_class, NULL);

	start_manager(NULL);
	OK(bnd_pool_start(NULL, 1));
	CHECK_EQ(0, add(ADD, "a", 8));
	CHECK_EQ(0, with_callback(REGISTER, "a", callback));
	AWAIT(NOTIFIED);
	CHECK_EQ(0, add(ADD, "b", 8));
	CHECK_EQ(0, add(ADD, "a", 8));
	AWAIT(NOTIFIED);
	CHECK_EQ(0, with_callback(UNREGISTER, "a", callback));
	CHECK_EQ(BND_EX_ILLEGAL_STATE, with_callback(UNREGISTER, "a", callback));
	CHECK_EQ(0, add(ADD, "a", 8));
	begin(NULL);
	bnd_binder_unref(callback);
	AWAIT(DONE);
	CHECK_EQ(0, posted(NOTIFIED));
}

static void fill_callbacks(void)
{
	BND_AUTO_BINDER *callback = actor_new();

	CHECK_EQ(0, with_callback(REGISTER, "a", callback));
	CHECK_EQ(0, with_callback(REGISTER, "b", callback));
	CHECK_EQ(BND_EX_ILLEGAL_STATE, with_callback(REGISTER, "c", callback));
}

LIB_TEST(callbacks_are_limited_and_go_with_their_process)
{
	BND_AUTO_BINDER *callback = actor_new();

	start_manager("--limit", "2", NULL);
	reap(spawn(fill_callbacks));
	WAIT_UNTIL(with_callback(REGISTER, "a", callback) == 0);
	CHECK_EQ(0, with_callback(REGISTER, "b", callback));
}

TEST_HARNESS_MAIN
