// SPDX-License-Identifier: GPL-2.0
#include "game.h"

#include <semaphore.h>
#include <sys/mman.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/peer.h"
#include "selftests/support/os/process.h"

/* In memory that all the processes share. */
struct game {
	struct table tables[SIDES];
	struct peer peers[PROCESSES];
	sem_t turns[PROCESSES][THREADS];
	sem_t done;
	bool is_over;
	struct step step;
	struct transcript transcripts[SIDES];
};

struct seat {
	struct game *game;
	struct player *players;
	int thread;
};

static void *take_turns(void *argument)
{
	const struct seat *seat = argument;
	struct game *game = seat->game;

	for (;;) {
		CHECK_EQ(0, sem_wait(&game->turns[seat->players->process][seat->thread]));
		if (game->is_over)
			return NULL;
		for (int side = 0; side < SIDES; side++)
			play(&seat->players[side], &game->step, &game->transcripts[side]);
		sem_post(&game->done);
	}
}

static void run_process(const struct peer *parent, void *argument)
{
	struct game *game = argument;
	struct player players[SIDES];
	struct seat seats[THREADS];
	pthread_t threads[THREADS];

	for (int side = 0; side < SIDES; side++) {
		players[side] = (struct player){
			.table = &game->tables[side],
			.process = game->step.process,
		};
		game->tables[side].pids[game->step.process] = getpid();
		player_open(&players[side]);
	}
	for (int i = 0; i < THREADS; i++) {
		seats[i] = (struct seat){ game, players, i };
		threads[i] = start_thread(take_turns, &seats[i]);
	}
	peer_signal(parent);
	for (int i = 0; i < THREADS; i++)
		CHECK_EQ(0, pthread_join(threads[i], NULL));
	for (int side = 0; side < SIDES; side++)
		player_close(&players[side]);
}

struct game *game_start(const char *const devices[SIDES])
{
	struct game *game = map_shared(sizeof(*game));

	for (int i = 0; i < FILES; i++) {
		game->tables[OURS].files[i] = memfd_create("file", 0);
		game->tables[ORACLE].files[i] = game->tables[OURS].files[i];
		CHECK(game->tables[OURS].files[i] >= 0);
	}
	for (int side = 0; side < SIDES; side++) {
		game->tables[side].device = devices[side];
		game->tables[side].observer = endpoint_open_at(devices[side], 0);
	}
	sem_init(&game->done, true, 0);
	for (int process = 0; process < PROCESSES; process++) {
		for (int i = 0; i < THREADS; i++)
			sem_init(&game->turns[process][i], true, 0);
		game->step.process = process;
		game->peers[process] = peer_start(run_process, game);
		peer_wait(&game->peers[process]);
	}
	return game;
}

const struct transcript *game_step(struct game *game, const struct step *step)
{
	struct timespec deadline;

	game->step = *step;
	sem_post(&game->turns[step->process][step->thread]);
	clock_gettime(CLOCK_MONOTONIC, &deadline);
	deadline.tv_sec += PATIENCE_SECONDS;
	if (sem_clockwait(&game->done, CLOCK_MONOTONIC, &deadline))
		FAIL("a step never ended; Bindery: %s; in-tree: %s", game->transcripts[OURS].text,
		     game->transcripts[ORACLE].text);
	return game->transcripts;
}

void game_end(struct game *game)
{
	game->is_over = true;
	for (int process = 0; process < PROCESSES; process++) {
		for (int i = 0; i < THREADS; i++)
			sem_post(&game->turns[process][i]);
		peer_join(&game->peers[process]);
	}
	for (int side = 0; side < SIDES; side++)
		endpoint_close(game->tables[side].observer);
	for (int i = 0; i < FILES; i++)
		close(game->tables[OURS].files[i]);
	munmap(game, sizeof(*game));
}
