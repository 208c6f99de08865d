// SPDX-License-Identifier: GPL-2.0
/* Finding services: the library's client against bindery-servicemanager. */
#include "rig.h"
#include "selftests/support/harness.h"

#define ISOLATED_UID 99001

static void check_names(const char *expected)
{
	char joined[256] = "", *end = joined;
	char **names;

	OK(bnd_list_services(NULL, &names));
	for (char **name = names; *name; name++)
		end = stpcpy(stpcpy(end, *name), " ");
	bnd_names_free(names);
	CHECK_TEXT(expected, joined);
}

static void use_every_method(void)
{
	BND_AUTO_BINDER *peer = NULL;
	BND_AUTO_BINDER *waited = NULL;
	bool is_declared;

	OK(bnd_wait_for_service(NULL, "peer", BND_FOREVER, &waited));
	OK(bnd_get_service(NULL, "peer", &peer));
	CHECK(peer == waited && is_registered("peer") && !is_registered("absent"));
	OK(run_with(peer, make_actor, peer));
	OK(offer(NULL, "a.b/c-d_0"));
	check_names("a.b/c-d_0 manager peer ");
	OK(bnd_is_declared(NULL, "expected", &is_declared));
	CHECK(is_declared);
	OK(bnd_is_declared(NULL, "peer", &is_declared));
	CHECK(!is_declared);
}

LIB_TEST(every_dialect_works)
{
	static const char *const releases[] = {
		"11", "12", "13", "14", "15", "15r6", "15r20", "16"
	};

	for (size_t i = 0; i < ARRAY_SIZE(releases); i++) {
		pid_t manager, client, peer;

		setenv("BINDERY_ANDROID", releases[i], 1);
		manager = start_manager("--declare", "expected", NULL);
		client = spawn(use_every_method);
		peer = start_peer("peer", NULL);
		reap(client);
		kill_peer(peer);
		kill_peer(manager);
	}
}

LIB_TEST(service_goes_when_its_process_dies)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);

	OK(bnd_add_service(NULL, "alias", peer, false));
	check_names("alias manager peer ");
	kill_peer(pid);
	WAIT_UNTIL(!is_registered("peer"));
	check_names("manager ");
}

LIB_TEST(replaced_service_is_released_and_its_death_is_ignored)
{
	pid_t pid;
	BND_AUTO_BINDER *peer = connect_peer(&pid);
	BND_AUTO_BINDER *found = NULL;

	OK(bnd_pool_start(NULL, 1));
	OK(bnd_add_service(NULL, "alias", peer, false));
	OK(offer(NULL, "peer"));
	OK(offer(NULL, "peer"));
	AWAIT(DESTROYED);
	kill_peer(pid);
	WAIT_UNTIL(!is_registered("alias"));
	found = find("peer");
	CHECK(bnd_local_binder(found));
}

static void offer_as_owner(void)
{
	become_user(1001);
	OK(offer(NULL, "owned"));
	OK(offer(NULL, "owned"));
	post(READY);
	pause();
}

static void offer_as_stranger(void)
{
	become_user(1002);
	CHECK_FAILURE(BND_PERMISSION_DENIED, BND_CAUSE_OTHER, "another user", offer(NULL, "owned"));
	CHECK_STATUS(BND_PERMISSION_DENIED, offer(NULL, "manager"));
}

LIB_TEST(only_the_owner_or_root_replaces_a_name)
{
	start_manager(NULL);
	spawn(offer_as_owner);
	AWAIT(READY);
	reap(spawn(offer_as_stranger));
	OK(offer(NULL, "owned"));
}

static void look_from_a_sandbox(void)
{
	bnd_binder *service;

	become_user(ISOLATED_UID);
	OK(bnd_wait_for_service(NULL, "open", BND_FOREVER, &service));
	CHECK(!is_registered("closed"));
	CHECK_STATUS(BND_TIMED_OUT, bnd_wait_for_service(NULL, "closed", 100, &service));
	check_names("open ");
}

LIB_TEST(isolated_process_sees_only_what_allows_it)
{
	BND_AUTO_BINDER *actor = actor_new();
	pid_t sandbox;

	start_manager(NULL);
	sandbox = spawn(look_from_a_sandbox);
	OK(bnd_add_service(NULL, "closed", actor, false));
	OK(bnd_add_service(NULL, "open", actor, true));
	reap(sandbox);
}

static void fill_the_limit(void)
{
	bnd_binder *service;

	become_user(1001);
	OK(offer(NULL, "one"));
	OK(offer(NULL, "two"));
	CHECK_FAILURE(BND_INVALID_OPERATION, BND_CAUSE_OTHER, "--limit", offer(NULL, "three"));
	OK(offer(NULL, "two"));
	/* A wait that has ended holds nothing. */
	for (int i = 0; i < 4; i++)
		CHECK_STATUS(BND_TIMED_OUT, bnd_wait_for_service(NULL, "absent", 1, &service));
	post(READY);
	pause();
}

LIB_TEST(limit_is_for_each_user)
{
	start_manager("--limit", "2", NULL);
	spawn(fill_the_limit);
	AWAIT(READY);
	OK(offer(NULL, "three"));
}

static void wait_for_peer(void)
{
	bnd_binder *peer;

	post(ENTERED);
	OK(bnd_wait_for_service(NULL, "peer", BND_FOREVER, &peer));
	OK(bnd_ping(peer));
}

static void wait_for_peer_with_a_pool(void)
{
	OK(bnd_pool_start(NULL, 2));
	wait_for_peer();
}

static void check_wait_outlasts_managers(void (*waiter)(void))
{
	pid_t pid, manager;

	kill_peer(start_manager(NULL));
	pid = spawn(waiter);
	AWAIT(ENTERED);
	WAIT_UNTIL(is_asleep(pid));
	manager = start_manager(NULL);
	start_peer("other", NULL);
	WAIT_UNTIL(is_asleep(pid));
	kill_peer(manager);
	start_manager(NULL);
	start_peer("peer", NULL);
	reap(pid);
}

LIB_TEST(wait_survives_a_manager_that_starts_late_and_restarts)
{
	check_wait_outlasts_managers(wait_for_peer);
}

LIB_TEST(wait_survives_them_beside_a_pool)
{
	check_wait_outlasts_managers(wait_for_peer_with_a_pool);
}

static void *offer_once_asleep(void *unused)
{
	WAIT_UNTIL(is_asleep(getpid()));
	OK(offer(NULL, "own"));
	return NULL;
}

LIB_TEST(wait_finds_a_service_of_its_own_process)
{
	BND_AUTO_BINDER *service = NULL;
	pthread_t thread;

	start_manager(NULL);
	thread = start_thread(offer_once_asleep, NULL);
	OK(bnd_wait_for_service(NULL, "own", BND_FOREVER, &service));
	CHECK(bnd_local_binder(service));
	CHECK_EQ(0, pthread_join(thread, NULL));
}

static void *wait_for_name(void *name)
{
	BND_AUTO_BINDER *service = NULL;

	post(ENTERED);
	OK(bnd_wait_for_service(NULL, name, BND_FOREVER, &service));
	return NULL;
}

/* Each wakes for every notification, and only one of them gets it. */
LIB_TEST(several_threads_wait_with_no_pool)
{
	char name[] = "a";
	pthread_t threads[3];

	start_manager(NULL);
	for (; name[0] < 'k'; name[0]++) {
		for (int i = 0; i < 3; i++) {
			threads[i] = start_thread(wait_for_name, name);
			AWAIT(ENTERED);
		}
		OK(offer(NULL, name));
		for (int i = 0; i < 3; i++)
			CHECK_EQ(0, pthread_join(threads[i], NULL));
	}
}

static bnd_status wait_for_late(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *service = NULL;

	post(ENTERED);
	return bnd_wait_for_service(NULL, "late", BND_FOREVER, &service);
}

static void offer_late(void)
{
	AWAIT(ENTERED);
	start_peer("late", NULL);
	pause();
}

LIB_TEST(wait_works_inside_a_call_on_the_only_thread)
{
	BND_AUTO_BINDER *peer = NULL;

	start_manager(NULL);
	start_lone_peer();
	spawn(offer_late);
	peer = find("peer");
	OK(run(peer, wait_for_late));
}

LIB_TEST(waiting_gives_up)
{
	bnd_binder *service;
	pid_t manager = start_manager(NULL);

	CHECK_STATUS(BND_TIMED_OUT, bnd_wait_for_service(NULL, "absent", 0, &service));
	CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_get_service(NULL, "absent", &service));
	CHECK_STATUS(BND_BAD_VALUE, bnd_wait_for_service(NULL, "a b", BND_FOREVER, &service));
	kill_peer(manager);
	CHECK_STATUS(BND_TIMED_OUT, bnd_wait_for_service(NULL, "absent", 50, &service));
	CHECK(!service);
}

LIB_TEST(client_outlives_its_manager)
{
	pid_t manager = start_manager(NULL);
	bnd_binder *service;

	OK(offer(NULL, "before"));
	kill_peer(manager);
	CHECK_STATUS(BND_DEAD_OBJECT, bnd_check_service(NULL, "before", &service));
	start_manager(NULL);
	OK(offer(NULL, "after"));
	check_names("after manager ");
}

static void become_manager(void)
{
	OK(bnd_context_become_manager(NULL, actor_new()));
	post(READY);
	pause();
}

LIB_TEST(manager_can_be_replaced_the_moment_it_is_gone)
{
	kill_peer(start_manager(NULL));
	for (int i = 0; i < 30; i++) {
		pid_t pid = spawn(become_manager);

		AWAIT(READY);
		kill_peer(pid);
	}
}

TEST_HARNESS_MAIN
