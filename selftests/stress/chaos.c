// SPDX-License-Identifier: GPL-2.0
/*
 * The supervisor. A round is a storm of harm, and then a calm in which every actor must settle,
 * so that a hang cannot be hidden by a later kill. The seed fixes the choices, not the schedule.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/sysinfo.h>
#include <sys/wait.h>
#include <unistd.h>

#include "actor.h"
#include "registry.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/clock.h"
#include "selftests/support/os/kernel.h"
#include "selftests/support/os/process.h"
#include "selftests/support/os/random.h"

#define DEEDS_PER_STORM 200
#define CALLS_PER_DEED 8
#define HANG_SECONDS 180
#define REPORT_SECONDS 60
#define SUPERVISOR_NICE (-15)
#define PRESSURE_STEP (32 * PAGE_BYTES)

struct board *board;

static struct victim {
	pid_t pid;
	enum { WELL, FROZEN, UNMAPPED, KILLED } state;
} victims[ACTORS];

static struct endpoint *freezer;

static void start_actor(uint32_t slot)
{
	const uint32_t id = atomic_fetch_add(&board->slots[slot].id, ACTORS) + ACTORS;

	memset(board->slots[slot].arrived, 0, sizeof(board->slots[slot].arrived));
	board->slots[slot].is_resting = false;
	/* Not sooner: a process that is killed while frozen stays frozen until it is gone. */
	board->slots[slot].freeze_epoch += board->slots[slot].freeze_epoch % 2;
	victims[slot] = (struct victim){ fork_child(), WELL };
	if (!victims[slot].pid) {
		CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, 0));
		run_actor(id);
	}
}

static void replace_the_dead(void)
{
	int status;
	pid_t pid;

	while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
		uint32_t slot = 0;

		while (slot < ACTORS && victims[slot].pid != pid)
			slot++;
		if (slot == ACTORS || victims[slot].state != KILLED || status != SIGKILL)
			FAIL("seed %u: process %d ended with status %#x", board->seed, pid, status);
		start_actor(slot);
	}
}

static void set_frozen(uint32_t slot, bool frozen)
{
	struct binder_freeze_info info = { victims[slot].pid, frozen, one_in(8) * 5 };
	int error;

	board->slots[slot].freeze_epoch += frozen;
	error = endpoint_ioctl(freezer, BINDER_FREEZE, &info);
	board->slots[slot].freeze_epoch += !frozen;
	/* It may be in a call, or not have opened the device yet. It is stopped all the same. */
	CHECK(!error || error == EAGAIN || error == EINVAL);
	board->freezes += frozen && !error;
	CHECK_EQ(0, kill(victims[slot].pid, frozen ? SIGSTOP : SIGCONT));
	victims[slot].state = frozen ? FROZEN : WELL;
}

static void doom(uint32_t slot, int signal_number)
{
	board->slots[slot].doomed = board->slots[slot].id;
	CHECK_EQ(0, kill(victims[slot].pid, signal_number));
	victims[slot].state = signal_number == SIGKILL ? KILLED : UNMAPPED;
	++*(signal_number == SIGKILL ? &board->kills : &board->unmaps);
}

static void harm(uint32_t slot)
{
	const uint32_t choice = below(10);

	/* Freezing, and only that, prefers those on whom it can succeed. */
	while (choice >= 6 && choice < 8 && !board->slots[slot].is_resting && !one_in(16))
		slot = below(ACTORS);
	if (victims[slot].state == KILLED)
		return;
	if (choice < 5) {
		doom(slot, SIGKILL);
	} else if (choice < 6 && victims[slot].state == WELL) {
		doom(slot, UNMAP_SIGNAL);
	} else if (choice < 8 && victims[slot].state == WELL) {
		set_frozen(slot, true);
	} else {
		/* Threads are numbered on from their process, unless another got in between. */
		if (tgkill(victims[slot].pid, victims[slot].pid + below(3), INTERRUPT_SIGNAL))
			CHECK_EQ(0, kill(victims[slot].pid, INTERRUPT_SIGNAL));
		board->signals++;
	}
}

/* Ends, with some chance for each, the harm that holds other actors up. */
static void relent(uint32_t chances)
{
	for (uint32_t slot = 0; slot < ACTORS; slot++) {
		if (!one_in(chances))
			continue;
		if (victims[slot].state == FROZEN)
			set_frozen(slot, false);
		else if (victims[slot].state == UNMAPPED)
			doom(slot, SIGKILL);
	}
}

/* Dirties pages that the kernel may discard, so that it reclaims for ever but never runs out. */
static void press_memory(size_t size)
{
	static size_t region_size, position;
	static uint8_t *region;

	if (!region) {
		region_size = 2 * get_phys_pages() * PAGE_BYTES / PRESSURE_STEP * PRESSURE_STEP;
		region = mmap(NULL, region_size, PROT_READ | PROT_WRITE,
			      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
		CHECK(region != MAP_FAILED);
		CHECK_EQ(0, madvise(region, region_size, MADV_DONTFORK));
	}
	for (; size >= PRESSURE_STEP; size -= PRESSURE_STEP) {
		CHECK_EQ(0, madvise(region + position, PRESSURE_STEP, MADV_POPULATE_WRITE));
		CHECK_EQ(0, madvise(region + position, PRESSURE_STEP, MADV_FREE));
		position = (position + PRESSURE_STEP) % region_size;
	}
}

static void storm(void)
{
	board->calm_round = 0;
	for (int deed = 0; deed < DEEDS_PER_STORM; deed++) {
		const unsigned long enough = board->replies + board->oneways + CALLS_PER_DEED;

		/* Not for ever: everybody may be waiting for those who are stopped. */
		for (int naps = 0; naps < 20 && board->replies + board->oneways < enough; naps++)
			usleep(5000);
		replace_the_dead();
		relent(8);
		harm(below(ACTORS));
		if (one_in(4))
			press_memory(PRESSURE_STEP);
		if (one_in(64))
			run_shrinkers();
	}
	relent(1);
}

static void calm(uint32_t round)
{
	const time_t deadline = monotonic_seconds() + HANG_SECONDS;

	for (uint32_t slot = 0; slot < ACTORS; slot++)
		while (victims[slot].state == KILLED) {
			if (monotonic_seconds() > deadline)
				FAIL("seed %u: process %d does not die", board->seed,
				     victims[slot].pid);
			usleep(5000);
			replace_the_dead();
		}

	board->calm_round = round;
	for (const struct slot *slot = board->slots; slot < board->slots + ACTORS; slot++)
		while (slot->settled_round != round) {
			if (monotonic_seconds() > deadline)
				FAIL("seed %u: actor %u hangs, awaiting %s", board->seed, slot->id,
				     slot->activity ?: "its start");
			usleep(5000);
			replace_the_dead();
		}
}

static void report(time_t seconds, uint32_t rounds)
{
	printf("chaos: seed %u, %ld s, %u rounds:", board->seed, (long)seconds, rounds);
#define PRINT_COUNTER(name) printf(" %lu " #name, board->name);
	EVENTS(PRINT_COUNTER)
	printf("\n");
	(void)fflush(stdout);
}

static void set_stage(uint32_t seed)
{
	board = map_shared(sizeof(*board));
	board->seed = seed;
	seed_random(seed, 0);
	for (size_t i = 0; i < sizeof(board->noise); i++)
		board->noise[i] = below(256);
	CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, SUPERVISOR_NICE));

	if (!fork_child()) {
		struct endpoint *endpoint = endpoint_open();

		become_manager(endpoint, NULL);
		endpoint_set_blocking(endpoint, true);
		board->has_registry = true;
		run_registry(endpoint);
	}
	WAIT_UNTIL(board->has_registry);
	freezer = endpoint_open();
	press_memory(get_avphys_pages() * PAGE_BYTES);

	actors_init();
	for (uint32_t slot = 0; slot < ACTORS; slot++) {
		board->slots[slot].id = slot;
		start_actor(slot);
	}
}

int main(int argc, char **argv)
{
	time_t start, duration, reported = 0;
	uint32_t rounds = 0;

	if (argc != 3)
		FAIL("usage: chaos SECONDS SEED");
	duration = strtol(argv[1], NULL, 0);
	set_stage(strtoul(argv[2], NULL, 0));

	start = monotonic_seconds();
	do {
		if (monotonic_seconds() - start >= reported + REPORT_SECONDS)
			report(reported = monotonic_seconds() - start, rounds);
		storm();
		calm(++rounds);
	} while (monotonic_seconds() - start < duration);
	report(monotonic_seconds() - start, rounds);

	for (uint32_t slot = 0; slot < ACTORS; slot++)
		board->slots[slot].doomed = UINT32_MAX;

		/* A run in which something never happened has not tested it. */
#define CHECK_COUNTER(name) CHECK(board->name);
	EVENTS(CHECK_COUNTER)
	return 0;
}
