// SPDX-License-Identifier: GPL-2.0
/*
 * Fuzzes the driver in a guest, and keeps the programs in which KCOV sees a new edge. The judges
 * are the debug kernel's checks, and the leak checks at the end of each program and of the run.
 * On a kernel without KCOV, every program is a new one.
 */
#include <fcntl.h>
#include <linux/kcov.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/process.h"
#include "selftests/support/os/random.h"
#include "world.h"

#define KCOV_FILE "/sys/kernel/debug/kcov"
#define TRACE_WORDS (1 << 17)
#define CORPUS_SIZE 4096
#define FIRST_PROGRAMS 32
#define REPORT_SECONDS 60
#define HANG_SECONDS 120
#define MAP_BITS 20

static struct player {
	int kcov;
	unsigned long *trace; /* a count, and then that many addresses */
	pid_t pid;
} players[MAX_PLAYERS];

static struct program corpus[CORPUS_SIZE], current;
static unsigned long programs, steps, kept, edges, blocks, answers;
static atomic_uint players_ready;
static bool is_guided;

static void open_kcov(struct player *player)
{
	player->kcov = open(KCOV_FILE, O_RDWR);
	CHECK_EQ(0, ioctl(player->kcov, KCOV_INIT_TRACE, TRACE_WORDS));
	player->trace = mmap(NULL, TRACE_WORDS * sizeof(*player->trace), PROT_READ | PROT_WRITE,
			     MAP_SHARED, player->kcov, 0);
	CHECK(player->trace != MAP_FAILED);
}

static int run_player(void *argument)
{
	const struct player *player = argument;

	if (is_guided) {
		player->trace[0] = 0;
		CHECK_EQ(0, ioctl(player->kcov, KCOV_ENABLE, KCOV_TRACE_PC));
	}
	for (players_ready++; players_ready < current.players;)
		sched_yield();
	for (const struct step *step = current.steps; step < current.steps + current.length; step++)
		if (step->player % current.players == player - players)
			play(step);
	return 0;
}

static bool is_first_sight(bool *seen, unsigned long key)
{
	bool *entry = &seen[key * 0x9e3779b97f4a7c15 >> (64 - MAP_BITS)];
	const bool is_new = !*entry;

	*entry = true;
	return is_new;
}

static void count_coverage(const unsigned long *trace)
{
	static bool seen_edges[1 << MAP_BITS], seen_blocks[1 << MAP_BITS];

	for (unsigned long i = 2; i <= trace[0]; i++) {
		if (is_first_sight(seen_edges, trace[i - 1] << 32 ^ (uint32_t)trace[i])) {
			edges++;
			blocks += is_first_sight(seen_blocks, trace[i]);
		}
	}
}

static void run_program(void)
{
	const unsigned long edges_before = edges;

	alarm(HANG_SECONDS);
	world_create();
	players_ready = 0;
	for (unsigned int i = 0; i < current.players; i++)
		players[i].pid = start_process(run_player, &players[i], i);
	for (unsigned int i = 0; i < current.players; i++) {
		reap(players[i].pid);
		if (is_guided)
			count_coverage(players[i].trace);
	}
	for (struct open *open = world.opens; open < world.opens + OPENS; open++)
		answers += land_flights(open);
	world_destroy();

	programs++;
	steps += current.length;
	if (edges > edges_before)
		corpus[kept++ % CORPUS_SIZE] = current;
}

static const struct program *any_kept(void)
{
	return &corpus[below(kept < CORPUS_SIZE ? kept : CORPUS_SIZE)];
}

static void report(const char *seed, time_t seconds)
{
	dprintf(STDOUT_FILENO,
		"driver fuzzer: seed %s, %ld s: %lu programs, %lu steps, %lu answers, %lu kept, %lu blocks, %lu edges\n",
		seed, (long)seconds, programs, steps, answers, kept, blocks, edges);
}

int main(int argc, char **argv)
{
	const time_t start = time(NULL);
	time_t reported = 0;

	if (argc != 3)
		FAIL("usage: driver-fuzzer SECONDS SEED");
	seed_random(strtoul(argv[2], NULL, 0), 0);
	is_guided = !access(KCOV_FILE, F_OK);
	for (struct player *player = players; is_guided && player < players + MAX_PLAYERS; player++)
		open_kcov(player);
	world_init();

	do {
		if (time(NULL) - start >= reported + REPORT_SECONDS)
			report(argv[2], reported = time(NULL) - start);
		if (!is_guided || programs < FIRST_PROGRAMS || one_in(8)) {
			program_generate(&current);
		} else {
			current = *any_kept();
			program_mutate(&current, any_kept());
		}
		run_program();
		if (is_guided && !edges)
			FAIL("there is no coverage: the module must be built with KCOV");
	} while (time(NULL) - start < strtol(argv[1], NULL, 0));
	report(argv[2], time(NULL) - start);
	return 0;
}
