// SPDX-License-Identifier: GPL-2.0
/*
 * Each player's thread is a task of its own, so that it can sleep in its driver and take on a
 * priority there. All are SCHED_FIFO on one processor, with the referee below them. So a step runs
 * to its end, then those whom it woke run, and only then does the referee look.
 */
#include "game.h"

#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/peer.h"
#include "selftests/support/os/process.h"

#define REFEREE_PRIORITY 1
#define PLAYER_PRIORITY 2
#define MOST_WAKINGS 100

struct seat {
	struct game *game;
	enum side side;
	int process, thread;
	struct player *player; /* in its own process */
	pid_t tid;
	sem_t turn;
};

/* In memory that all the processes share. */
struct game {
	struct table tables[SIDES];
	struct peer peers[PROCESSES];
	struct seat seats[SIDES][PROCESSES][THREADS];
	sem_t done;
	bool is_over;
	struct step step;
	struct transcript transcripts[SIDES];
};

unsigned long wake_ups[SIDES];

/* Counts the threads of this process that have left the game. */
static sem_t departures;

static _Atomic enum wakefulness *state_of(const struct seat *seat)
{
	return &seat->game->tables[seat->side].states[seat->process][seat->thread];
}

static void *take_turns(void *argument)
{
	struct seat *seat = argument;
	struct game *game = seat->game;
	enum sequel sequel = CARRY_ON;

	CHECK_EQ(0, pthread_detach(pthread_self()));
	seat->tid = gettid();
	while (sequel != END_TASK) {
		CHECK_EQ(0, sem_wait(&seat->turn));
		if (game->is_over) {
			sem_post(&departures);
			return NULL;
		}
		sequel = play(seat->player, seat->thread, &game->step);
		sem_post(&game->done);
		if (sequel == SLEEP_IN_READ || sequel == SLEEP_IN_POLL)
			sleep_in_driver(seat->player, seat->thread);
	}
	start_thread(take_turns, seat);
	return NULL;
}

static void set_priority(int priority)
{
	CHECK_EQ(0, sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ priority }));
}

static void do_nothing(int number)
{
}

static void run_process(const struct peer *parent, void *argument)
{
	struct game *game = argument;
	const int process = game->step.process;
	struct player players[SIDES];

	set_priority(PLAYER_PRIORITY);
	CHECK_EQ(0, sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = do_nothing }, NULL));
	sem_init(&departures, false, 0);
	for (int side = 0; side < SIDES; side++) {
		players[side] = (struct player){
			.table = &game->tables[side],
			.process = process,
			.transcript = &game->transcripts[side],
		};
		game->tables[side].pids[process] = getpid();
		player_open(&players[side]);
		for (int i = 0; i < THREADS; i++) {
			struct seat *seat = &game->seats[side][process][i];

			*seat = (struct seat){ game, side, process, i, .player = &players[side] };
			sem_init(&seat->turn, true, 0);
			start_thread(take_turns, seat);
		}
	}
	peer_signal(parent);
	for (int i = 0; i < SIDES * THREADS; i++)
		CHECK_EQ(0, sem_wait(&departures));
	for (int side = 0; side < SIDES; side++)
		player_close(&players[side]);
}

struct game *game_start(const char *const devices[SIDES], struct rules rules)
{
	struct game *game = map_shared(sizeof(*game));

	CHECK_EQ(1, sysconf(_SC_NPROCESSORS_ONLN));
	set_priority(REFEREE_PRIORITY);
	for (int i = 0; i < FILES; i++) {
		game->tables[OURS].files[i] = memfd_create("file", 0);
		game->tables[ORACLE].files[i] = game->tables[OURS].files[i];
		CHECK(game->tables[OURS].files[i] >= 0);
	}
	for (int side = 0; side < SIDES; side++) {
		game->tables[side].device = devices[side];
		game->tables[side].rules = rules;
		game->tables[side].observer = endpoint_open_at(devices[side], 0);
	}
	sem_init(&game->done, true, 0);
	for (int process = 0; process < PROCESSES; process++) {
		game->step.process = process;
		game->peers[process] = peer_start(run_process, game);
		peer_wait(&game->peers[process]);
	}
	return game;
}

static void give_turn(struct seat *seat)
{
	struct game *game = seat->game;
	struct timespec deadline;

	sem_post(&seat->turn);
	clock_gettime(CLOCK_MONOTONIC, &deadline);
	deadline.tv_sec += PATIENCE_SECONDS;
	if (sem_clockwait(&game->done, CLOCK_MONOTONIC, &deadline))
		FAIL("a step never ended; Bindery: %s; in-tree: %s", game->transcripts[OURS].text,
		     game->transcripts[ORACLE].text);
}

static void interrupt(const struct seat *seat)
{
	CHECK_EQ(0, tgkill(seat->game->peers[seat->process].pid, seat->tid, SIGUSR1));
	WAIT_UNTIL(*state_of(seat) != ASLEEP);
}

static struct seat *first_woken(struct game *game, enum side side)
{
	for (int process = 0; process < PROCESSES; process++) {
		for (int i = 0; i < THREADS; i++) {
			if (game->tables[side].states[process][i] == WOKEN)
				return &game->seats[side][process][i];
		}
	}
	return NULL;
}

/* A sleeper's step goes to a thread that is awake. Now and then, or if none is, it is a signal. */
static void step_on(struct game *game, enum side side)
{
	const struct step *step = &game->step;
	struct seat *seats = game->seats[side][step->process], *seat = &seats[step->thread];

	game->transcripts[side] = (struct transcript){ 0 };
	for (int i = 1; i < THREADS && *state_of(seat) == ASLEEP && step->dice % 32; i++)
		seat = &seats[(step->thread + i) % THREADS];
	if (*state_of(seat) == ASLEEP)
		interrupt(seat);
	else
		give_turn(seat);
	for (int wakings = 0; (seat = first_woken(game, side)); wakings++) {
		CHECK(wakings < MOST_WAKINGS);
		give_turn(seat);
	}
}

const struct transcript *game_step(struct game *game, const struct step *step)
{
	game->step = *step;
	for (int side = 0; side < SIDES; side++)
		step_on(game, side);
	return game->transcripts;
}

static void dismiss(struct seat *seats)
{
	for (struct seat *seat = seats; seat < seats + THREADS; seat++) {
		if (*state_of(seat) == ASLEEP)
			interrupt(seat);
		sem_post(&seat->turn);
	}
}

void game_end(struct game *game)
{
	game->is_over = true;
	for (int process = 0; process < PROCESSES; process++) {
		for (int side = 0; side < SIDES; side++)
			dismiss(game->seats[side][process]);
		peer_join(&game->peers[process]);
	}
	for (int side = 0; side < SIDES; side++) {
		wake_ups[side] += game->tables[side].wake_ups;
		endpoint_close(game->tables[side].observer);
	}
	for (int i = 0; i < FILES; i++)
		close(game->tables[OURS].files[i]);
	munmap(game, sizeof(*game));
}
