// SPDX-License-Identifier: GPL-2.0
/* Finding the manager's release: of ours, and of mocks that behave as Android's do. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <sched.h>
#include <signal.h>

/*
 * A letter for each code from 1. g and G get, c and C check, the capitals in a union; a adds,
 * l lists, d is isDeclared and i the debug info. Of the rest, n takes a name, and b a binder too.
 */
static const struct release {
	const char *name, *methods;
	enum bnd_dialect dialect;
} releases[] = {
	{ "11", "gcalbbdbb", BND_ANDROID_11 },
	{ "12", "gcalbbdnnbbi", BND_ANDROID_12 },
	{ "13", "gcalbbdnnnbbi", BND_ANDROID_13 },
	{ "14", "gcalbbdnnnnbbi", BND_ANDROID_14 },
	{ "15r6", "gGCalbbdnnnnbbi", BND_ANDROID_15_R6 },
	{ "15r20", "gGCalbbdnnnnbbi", BND_ANDROID_15_R20 },
	{ "16", "gGcCalbbdnnnnbbi", BND_ANDROID_16 },
}, *release;

#define FOR_EACH_RELEASE(each) \
	for ((each) = releases; (each) < releases + ARRAY_SIZE(releases); (each)++)

static struct {
	atomic_int requests, changes; /* a change adds, registers or starts something */
	bool denies;		      /* as SELinux does, all that it can */
	bool is_crowded;	      /* so that the debug info fits no buffer */
} * mock;

static bnd_status reply_absent(char method, bnd_parcel *reply)
{
	const bool has_metadata = method < 'a' && release->dialect != BND_ANDROID_15_R6;

	bnd_write_no_exception(reply);
	if (method < 'a')
		bnd_write_raw(reply, (int32_t[]){ 1, 0, 1, 36 }, has_metadata ? 16 : 8);
	bnd_write_binder(reply, NULL);
	return has_metadata ? bnd_write_bool(reply, false) : BND_OK;
}

/* Android's stubs turn a missing string into an exception, and allow a surplus up to 12. */
static bnd_status act_as_android(bnd_binder *self, uint32_t code, bnd_parcel *data,
				 bnd_parcel *reply, uint32_t flags)
{
	static const char crowd[2 << 20];
	const char method = code - 1 < strlen(release->methods) ? release->methods[code - 1] : 0;
	BND_AUTO_BINDER *binder = NULL;
	const uint16_t *name;
	const void *numbers;
	size_t length;

	mock->requests += code <= BND_LAST_CALL_TRANSACTION;
	if (!method)
		return BND_UNKNOWN_TRANSACTION;
	OK(bnd_read_token(data, "android.os.IServiceManager"));
	if (!strchr("li", method) && bnd_read_string16(data, &name, &length))
		return bnd_write_exception(reply, BND_EX_NULL_POINTER, "");
	if (strchr("ab", method) && bnd_read_binder(data, &binder))
		return BND_BAD_TYPE;
	if (strchr("al", method) && bnd_read_raw(data, &numbers, method == 'a' ? 8 : 4))
		return BND_NOT_ENOUGH_DATA;
	if (release->dialect >= BND_ANDROID_13 && bnd_read_end(data))
		return bnd_write_exception(reply, BND_EX_BAD_PARCELABLE, "");

	mock->changes += strchr("gGab", method) != NULL;
	if (strchr("gGcC", method))
		return reply_absent(method, reply);
	if (mock->denies)
		return bnd_write_exception(reply, BND_EX_SECURITY, "");
	if (method == 'a')
		post(DONE);
	bnd_write_no_exception(reply);
	if (method == 'i' && mock->is_crowded)
		return bnd_write_raw(reply, crowd, sizeof(crowd));
	return strchr("ab", method) ? BND_OK : bnd_write_int32(reply, 0);
}

static const struct bnd_class mock_class = {
	.size = sizeof(mock_class),
	.descriptor = "android.os.IServiceManager",
	.on_transact = act_as_android,
};

static pid_t start_root(const struct bnd_class *type, const char *name)
{
	pid_t pid = fork_child();

	if (pid) {
		AWAIT(READY);
		return pid;
	}
	setenv("BINDERY_ANDROID", name, 1);
	OK(bnd_context_become_manager(NULL, bnd_binder_new(type, NULL)));
	post(READY);
	_exit(bnd_pool_join(NULL));
}

static void probe_mock(void)
{
	bool is_declared;
	int requests;

	CHECK_EQ(release->dialect, bnd_context_dialect(NULL));
	CHECK_EQ(0, mock->changes);
	requests = mock->requests;
	CHECK(!is_registered("a"));
	CHECK_EQ(release->dialect, bnd_context_dialect(NULL));
	CHECK_EQ(requests + 1, mock->requests);
	if (mock->denies)
		return;
	OK(bnd_is_declared(NULL, "a", &is_declared));
	CHECK(!is_declared);
	OK(offer(NULL, "a"));
	AWAIT(DONE);
}

static void probe_each_mock(bool denies, bool is_crowded)
{
	mock = map_shared(sizeof(*mock));
	mock->denies = denies;
	mock->is_crowded = is_crowded;
	FOR_EACH_RELEASE(release)
	{
		pid_t pid = start_root(&mock_class, release->name);

		mock->changes = 0;
		reap(spawn(probe_mock));
		kill_peer(pid);
	}
}

LIB_TEST(androids_managers_are_probed_once_and_left_unchanged)
{
	probe_each_mock(false, false);
}

LIB_TEST(probes_need_no_permission)
{
	probe_each_mock(true, false);
}

LIB_TEST(probes_need_no_room_for_a_long_list)
{
	probe_each_mock(false, true);
}

static void start_each_manager(void)
{
	FOR_EACH_RELEASE(release)
	{
		pid_t pid = start_manager("--android", release->name, NULL);

		post(READY);
		AWAIT(PROCEED);
		kill_peer(pid);
	}
}

/* The client has no pool, and makes no call while there is no manager. */
LIB_TEST(each_new_manager_is_probed)
{
	pid_t pid = spawn(start_each_manager);

	FOR_EACH_RELEASE(release)
	{
		AWAIT(READY);
		OK(offer(NULL, "own"));
		CHECK(is_registered("own"));
		CHECK_EQ(release->dialect, bnd_context_dialect(NULL));
		post(PROCEED);
	}
	reap(pid);
}

static void manage_as_pid_one(void)
{
	pid_t pid;

	CHECK_EQ(0, unshare(CLONE_NEWPID));
	pid = start_manager("--android", release->name, NULL);
	post(READY);
	AWAIT(PROCEED);
	kill_peer(pid);
}

static void stay(void *cookie, const char *name)
{
}

LIB_TEST(our_manager_is_probed_again_in_each_new_container)
{
	BND_AUTO_BINDER *actor = actor_new();

	if (geteuid())
		skip_test("only root can make a pid namespace");
	/* Each release twice: a new manager of the same one has not heard of the service either. */
	for (int i = 0; i < 4; i++) {
		pid_t container;

		release = &releases[i / 2];
		container = spawn(manage_as_pid_one);
		AWAIT(READY);
		CHECK_EQ(release->dialect, bnd_context_dialect(NULL));
		CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_remove_lazy_service(NULL, "lazy"));
		OK(bnd_add_lazy_service(NULL, "lazy", actor, false, stay, NULL));
		post(PROCEED);
		reap(container);
	}
}

static void mock_each_release_in_one_process(void)
{
	BND_AUTO_BINDER *root = bnd_binder_new(&mock_class, NULL);

	FOR_EACH_RELEASE(release)
	{
		const struct bnd_options options = { sizeof(options), .dialect = release->dialect };
		bnd_context *context;

		OK(bnd_context_open(&options, &context));
		OK(bnd_context_become_manager(context, root));
		OK(bnd_pool_start(context, 1));
		post(READY);
		AWAIT(PROCEED);
		bnd_context_close(context);
	}
}

LIB_TEST(androids_manager_is_probed_again_though_its_pid_is_the_same)
{
	pid_t pid;

	if (!on_bindery())
		skip_test("only Bindery's driver numbers its managers");
	mock = map_shared(sizeof(*mock));
	pid = spawn(mock_each_release_in_one_process);
	FOR_EACH_RELEASE(release)
	{
		AWAIT(READY);
		CHECK_EQ(release->dialect, bnd_context_dialect(NULL));
		post(PROCEED);
	}
	reap(pid);
}

static void name_each_release(void)
{
	const struct release *named;

	FOR_EACH_RELEASE(named)
	{
		const struct bnd_options options = { sizeof(options), .dialect = named->dialect };
		BND_AUTO_BINDER *manager = NULL;
		bnd_context *context;
		char words[32];

		OK(bnd_context_open(&options, &context));
		OK(bnd_context_object(context, &manager));
		CHECK_EQ(named->dialect, bnd_context_dialect(context));
		if (named == release) {
			OK(offer(context, "a"));
		} else {
			snprintf(words, sizeof(words), "Android %s was", named->name);
			CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_WRONG_RELEASE, words,
				      offer(context, "a"));
			snprintf(words, sizeof(words), "speaks Android %s", release->name);
			CHECK(strstr(bnd_error_message(BND_BAD_VALUE), words));
		}
		bnd_context_close(context);
	}
}

LIB_TEST(named_release_that_the_manager_contradicts_is_an_error)
{
	bnd_binder *service;

	FOR_EACH_RELEASE(release)
	{
		pid_t pid = start_manager("--android", release->name, NULL);

		reap(spawn(name_each_release));
		kill_peer(pid);
	}
	start_manager("--android", "14", NULL);
	setenv("BINDERY_ANDROID", "15", 1);
	OK(bnd_wait_for_service(NULL, "manager", BND_FOREVER, &service));
	bnd_binder_unref(service);
}

static int32_t word_after_null(void)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(NULL);

	OK(bnd_write_binder(data, NULL));
	OK(bnd_parcel_seek(data, 24));
	return take_int(data);
}

LIB_TEST(release_is_found_before_the_first_object_is_written)
{
	start_manager("--android", "12", NULL);
	CHECK_EQ(1, word_after_null());
}

static bnd_status refuse_methods(bnd_binder *self, uint32_t code, bnd_parcel *data,
				 bnd_parcel *reply, uint32_t flags)
{
	CHECK(code > BND_LAST_CALL_TRANSACTION);
	return code == BND_PING_TRANSACTION ? BND_OK : BND_BAD_TYPE;
}

LIB_TEST(default_stays_with_no_manager_or_another_object)
{
	const struct bnd_class type = { .size = sizeof(type), .on_transact = refuse_methods };
	BND_AUTO_BINDER *root = NULL;

	kill_peer(start_manager("--android", "12", NULL));
	CHECK_EQ(0, word_after_null());
	CHECK_EQ(BND_ANDROID_16, bnd_context_dialect(NULL));
	start_root(&type, "");
	OK(bnd_context_object(NULL, &root));
	CHECK_EQ(BND_ANDROID_16, bnd_context_dialect(NULL));
	OK(bnd_ping(root));
}

LIB_TEST(stopped_manager_delays_a_write_and_is_probed_later)
{
	pid_t pid = start_manager("--android", "12", NULL);

	stop_peer(pid);
	CHECK_EQ(0, word_after_null());
	CHECK_EQ(0, kill(pid, SIGCONT));
	CHECK(is_registered("manager"));
	CHECK_EQ(1, word_after_null());
}

LIB_TEST(releases_are_read_as_people_write_them)
{
	static const struct {
		const char *text;
		int dialect;
	} names[] = {
		{ "11", 1100 },
		{ "30", 1100 },
		{ "R", 1100 },
		{ "12L", 1200 },
		{ "12.1", 1200 },
		{ "32", 1200 },
		{ "Android 13", 1300 },
		{ "Tiramisu", 1300 },
		{ "13.0", 1300 },
		{ "API 34", 1400 },
		{ "android-14.0.0_r74", 1400 },
		{ "35", 1500 },
		{ "15r5", 1500 },
		{ "15R6", 1506 },
		{ "15.0.0_r17", 1506 },
		{ "15r20", 1520 },
		{ "15r31", 1506 },
		{ "android-15.0.0_r36", 1520 },
		{ "36", 1600 },
		{ "16\n", 1600 },
		{ "17", 1600 },
		{ "android-36", 1600 },
	};
	static const char *const wrong[] = {
		"",
		"10",
		"29",
		"38",
		"api 13",
		"13x",
		"15r",
		"r6",
		"1.3",
		"android",
		"1 3",
		"-13",
		"11111111111111111111111111111111111111111111111111",
		NULL,
	};
	enum bnd_dialect dialect;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		OK(bnd_dialect_parse(names[i].text, &dialect));
		CHECK_EQ(names[i].dialect, dialect);
	}
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		CHECK_FAILURE(BND_BAD_VALUE, BND_CAUSE_OTHER, "API level",
			      bnd_dialect_parse(wrong[i], &dialect));
}

TEST_HARNESS_MAIN
