// SPDX-License-Identifier: GPL-2.0
/* Either side is killed while calls of every kind are under way. $SEED picks the moments. */
#include <signal.h>

#include "raw.h"
#include "selftests/lib/outcome.h"
#include "selftests/support/harness.h"

#define THREADS 3
#define ROUNDS 12

/* Shared by every process. */
static struct {
	atomic_int moves, made, destroyed; /* the last two count the survivor's objects */
} * tally;
static pid_t survivor;
static atomic_int in_flight;
static unsigned int seed;

static void count_destroyed(void *unused)
{
	tally->destroyed += getpid() == survivor;
}

static bnd_binder *counted_actor(void)
{
	struct bnd_class type = actor_class;

	type.on_destroy = count_destroyed;
	tally->made += getpid() == survivor;
	return bnd_binder_new(&type, NULL);
}

static void write_load(bnd_parcel *parcel, size_t size)
{
	static const char zeroes[400000];
	BND_AUTO_BINDER *fresh = counted_actor();

	bnd_write_binder(parcel, fresh);
	bnd_write_raw(parcel, zeroes, size);
	if (over_unix())
		bnd_write_fd(parcel, STDERR_FILENO);
}

static bnd_status answer(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	write_load(reply, bnd_parcel_size(data) > 1000 ? 300000 : 0);
	return BND_OK;
}

static bnd_status call_back(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *caller = take_binder(data);

	call_oneway(caller, request_binder(caller, answer, self));
	return run_with(caller, answer, self);
}

static bnd_status answer_later(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	bnd_reply *later;

	OK(bnd_reply_defer(self, &later));
	answer(self, data, bnd_reply_parcel(later));
	return bnd_reply_send(later, BND_OK);
}

static void check_outcome(bnd_status status)
{
	if (status != BND_DEAD_OBJECT && status != BND_TIMED_OUT && status != BND_CANCELLED)
		OK(status);
}

static void land(void *state, bnd_status status, bnd_parcel *reply)
{
	check_outcome(status);
	in_flight--;
}

static bnd_status move(bnd_binder *peer, unsigned int dice)
{
	handler_fn *const handlers[] = { answer, call_back, answer_later };
	const bool is_oneway = dice % 5 == 0;
	BND_AUTO_PARCEL *data = request(peer, is_oneway ? answer : handlers[dice / 5 % 3]);
	BND_DEADLINE(dice / 15 % 4 ? -1 : 1);
	bnd_status status;
	bnd_call_id id;

	write_load(data, !is_oneway && dice / 60 % 8 == 0 ? 400000 : 16);
	if (dice % 5 != 1 || in_flight > 8)
		return bnd_transact(peer, RUN_HANDLER, data, NULL, is_oneway ? BND_FLAG_ONEWAY : 0);
	in_flight++;
	status = bnd_transact_async(peer, RUN_HANDLER, data, 0, land, NULL, &id);
	in_flight -= status != BND_OK;
	if (dice / 480 % 2)
		bnd_cancel(id);
	return status;
}

static void *play(void *peer)
{
	unsigned int own_seed = seed + tally->moves++;

	while (bnd_is_alive(peer)) {
		check_outcome(move(peer, rand_r(&own_seed)));
		tally->moves++;
	}
	return NULL;
}

static void set_up(void)
{
	tally = map_shared(sizeof(*tally));
	seed = strtoul(getenv("SEED") ?: "1", NULL, 10);
}

static void let_play(void)
{
	const int enough = tally->moves + 10 + rand_r(&seed) % 200;

	WAIT_UNTIL(tally->moves >= enough);
}

static void be_client(void)
{
	bnd_binder *peer = find("peer");

	OK(bnd_pool_start(NULL, 3));
	for (int i = 1; i < THREADS; i++)
		start_thread(play, peer);
	play(peer);
	FAIL("a client has lost its session");
}

static bnd_status tell_fds(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_int32(reply, count_entries("/proc/self/fd"));
}

static bnd_status check_for_leaks(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	rig_end();
	return BND_OK;
}

static void be_surviving_server(void)
{
	survivor = getpid();
	OK(offer(NULL, "peer"));
	OK(bnd_pool_start(NULL, 8));
	post(READY);
	OK(bnd_pool_join(NULL));
}

static void kill_running(pid_t pid)
{
	CHECK_EQ(0, kill(pid, SIGKILL));
	CHECK_EQ(SIGKILL, wait_for_child(pid));
}

SOCKET_TEST(server_outlives_its_clients_and_keeps_nothing_of_them)
{
	BND_AUTO_BINDER *peer = NULL;
	int fds;

	set_up();
	spawn(be_surviving_server);
	AWAIT(READY);
	peer = find("peer");
	fds = ask_int(peer, tell_fds);
	for (int i = 0; i < ROUNDS; i++) {
		const pid_t first = spawn(be_client), second = spawn(be_client);

		let_play();
		kill_running(first);
		let_play();
		kill_running(second);
	}
	WAIT_UNTIL(ask_int(peer, tell_fds) == fds && tally->made == tally->destroyed);
	CHECK(tally->made > ROUNDS);
	OK(run(peer, check_for_leaks));
}

/* One at a time, from a process that has no threads to fork with. */
static void start_and_kill_servers(void)
{
	for (int i = 0; i < ROUNDS; i++) {
		const pid_t server = start_peer("peer", NULL);

		let_play();
		kill_running(server);
		AWAIT(PROCEED);
	}
}

SOCKET_TEST(client_outlives_its_servers_and_keeps_nothing_of_them)
{
	pid_t killer;
	int fds;

	set_up();
	survivor = getpid();
	killer = spawn(start_and_kill_servers);
	OK(bnd_pool_start(NULL, 3));
	fds = count_entries("/proc/self/fd");
	for (int i = 0; i < ROUNDS; i++) {
		BND_AUTO_BINDER *peer = NULL;
		pthread_t threads[THREADS];

		OK(bnd_wait_for_service(NULL, "peer", BND_FOREVER, &peer));
		for (int t = 0; t < THREADS; t++)
			threads[t] = start_thread(play, peer);
		for (int t = 0; t < THREADS; t++)
			CHECK_EQ(0, pthread_join(threads[t], NULL));
		post(PROCEED);
	}
	reap(killer);
	WAIT_UNTIL(!in_flight && tally->made == tally->destroyed &&
		   count_entries("/proc/self/fd") == fds);
}

TEST_HARNESS_MAIN
