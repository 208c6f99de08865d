// SPDX-License-Identifier: GPL-2.0
/* Services that leave when their last client has gone. */
#include "rig.h"
#include "selftests/support/harness.h"

#include <signal.h>
#include <sys/wait.h>

static void post_idle(void *cookie, const char *name)
{
	CHECK(cookie == &actor_class);
	CHECK_TEXT("lazy", name);
	post(NOTIFIED);
}

static bnd_status add_lazy(bnd_idle_fn *on_idle)
{
	BND_AUTO_BINDER *actor = actor_new();

	return bnd_add_lazy_service(NULL, "lazy", actor, false, on_idle, (void *)&actor_class);
}

static void leave(void *cookie, const char *name)
{
	bnd_status status = bnd_remove_lazy_service(NULL, name);

	if (status != BND_WOULD_BLOCK) {
		OK(status);
		OK(bnd_pool_stop(NULL));
	}
}

static void serve_until_idle(void)
{
	OK(add_lazy(leave));
	OK(bnd_pool_join(NULL));
}

static void use_once(void)
{
	BND_AUTO_BINDER *service = NULL;

	OK(bnd_wait_for_service(NULL, "lazy", BND_FOREVER, &service));
	OK(bnd_ping(service));
}

static void use_until_told(void)
{
	BND_AUTO_BINDER *service = find("lazy");

	hold(NULL, NULL, NULL);
	OK(bnd_ping(service));
}

static void use_and_stay(void)
{
	use_once();
	pause();
}

/* The client waits first, so the notification that it is sent must not count as a client for good. */
LIB_TEST(server_leaves_after_its_client_in_each_release)
{
	static const char *const releases[] = { "11", "12", "13", "14", "15r6", "15r20", "16" };

	for (size_t i = 0; i < ARRAY_SIZE(releases); i++) {
		pid_t manager = start_manager("-a", releases[i], "--lazy-interval=10", NULL);
		pid_t client = spawn(use_and_stay);

		WAIT_UNTIL(is_polling(client));
		reap(spawn(serve_until_idle));
		CHECK_EQ(0, kill(client, SIGKILL));
		CHECK(WIFSIGNALED(wait_for_child(client)));
		kill_peer(manager);
	}
}

LIB_TEST(service_stays_while_a_client_holds_it_and_may_come_back)
{
	start_manager("--lazy-interval=10", NULL);
	for (int i = 0; i < 3; i++) {
		pid_t client;

		OK(add_lazy(post_idle));
		client = spawn(use_until_told);
		AWAIT(ENTERED);
		CHECK_FAILURE(BND_WOULD_BLOCK, BND_CAUSE_OTHER, "client",
			      bnd_remove_lazy_service(NULL, "lazy"));
		post(PROCEED);
		serve_until(NOTIFIED);
		reap(client);
		OK(bnd_remove_lazy_service(NULL, "lazy"));
		CHECK(!is_registered("lazy"));
		CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_remove_lazy_service(NULL, "lazy"));
		serve_until(DESTROYED);
	}
}

static void look_and_let_go(void)
{
	bnd_binder_unref(find("lazy"));
}

/* No turn comes within the test, so only the look-up itself can be the reason. */
LIB_TEST(client_that_has_just_come_is_not_lost)
{
	start_manager("--lazy-interval=1000000", NULL);
	OK(add_lazy(post_idle));
	OK(bnd_remove_lazy_service(NULL, "lazy"));
	OK(add_lazy(post_idle));
	reap(spawn(look_and_let_go));
	CHECK_STATUS(BND_WOULD_BLOCK, bnd_remove_lazy_service(NULL, "lazy"));
}

static void restart_on_demand(void)
{
	for (;;) {
		reap(spawn(serve_until_idle));
		post(DONE);
	}
}

LIB_TEST(clients_that_race_with_leaving_all_get_an_answer)
{
	pid_t supervisor;

	start_manager("--lazy-interval=1", NULL);
	supervisor = spawn(restart_on_demand);
	for (useconds_t gap = 0; posted(DONE) < 10; gap = (gap + 700) % 30000) {
		use_once();
		usleep(gap);
	}
	kill_peer(supervisor);
}

static void take_the_name(void)
{
	OK(offer(NULL, "lazy"));
	post(READY);
	pause();
}

LIB_TEST(name_that_was_lost_is_not_taken_for_a_busy_one)
{
	pid_t manager = start_manager("--lazy-interval=10", NULL);

	CHECK_STATUS(BND_UNEXPECTED_NULL, add_lazy(NULL));
	OK(add_lazy(post_idle));
	spawn(take_the_name);
	AWAIT(READY);
	CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_remove_lazy_service(NULL, "lazy"));
	CHECK(is_registered("lazy"));

	OK(add_lazy(post_idle));
	kill_peer(manager);
	start_manager("--lazy-interval=10", NULL);
	CHECK_STATUS(BND_NAME_NOT_FOUND, bnd_remove_lazy_service(NULL, "lazy"));
	OK(add_lazy(post_idle));
	reap(spawn(look_and_let_go));
	serve_until(NOTIFIED);
}

TEST_HARNESS_MAIN
