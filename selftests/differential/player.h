/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A player is one process's dealings with one driver. A step holds only dice, and the player turns
 * them into something that suits its state, so any part of a sequence is a sequence too.
 */
#ifndef DIFFERENTIAL_PLAYER_H
#define DIFFERENTIAL_PLAYER_H

#include <sys/types.h>

#include "selftests/support/raw/parcel.h"

#define PROCESSES 3
#define MANAGER 0
#define HERMIT 2
#define THREADS 3
#define FILES 3

struct step {
	uint8_t process;
	uint8_t thread;
	uint8_t move;
	unsigned int dice;
};

/* What a step did and what came back, with nothing in it that two drivers may choose freely. */
struct transcript {
	size_t size;
	char text[4096];
};

/* What sets a sequence apart from its first step to its last. */
struct rules {
	/* Buffers are small, and parcels of all sizes. */
	bool is_cramped;
	/* The process HERMIT has no pool, and seldom reads more than the results of its calls. */
	bool has_hermit;
};

enum wakefulness { AWAKE, ASLEEP, WOKEN };
/* What a thread does when its turn is over. */
enum sequel { CARRY_ON, SLEEP_IN_READ, SLEEP_IN_POLL, END_TASK };

/* What all the players on one driver share. */
struct table {
	const char *device;
	struct rules rules;
	/* Open on the device, and never part of the game. */
	struct endpoint *observer;
	pid_t pids[PROCESSES];
	bool frozen[PROCESSES];
	bool has_seen_a_death;
	int files[FILES];
	_Atomic enum wakefulness states[PROCESSES][THREADS];
	unsigned long wake_ups;
};

/* The latest few values of one kind that the driver has given a player. */
struct memory {
	uint64_t values[12];
	size_t count;
};

struct player_thread {
	unsigned int serving;
	unsigned int waiting;
	/* Its last transaction failed at once, and it has yet to read that. */
	bool is_refused;
	/* It sent its last transaction while waiting for a reply. */
	bool overlaps;
	/* It has made a call while serving one. */
	bool relays;
	/* The nodes that it has sent, and may have news of still to read. */
	unsigned int offered;
	/* The completions, replies and failures that its transactions have yet to bring. */
	unsigned int results_due;

	enum sequel sequel;
	/* What its last sleep ended with. */
	struct endpoint view;
	bool was_interrupted;
};

struct player {
	struct table *table;
	struct endpoint *endpoint;
	struct memory handles, buffers, increfs, acquires, deaths, freezes;
	int process;
	/* The nodes that it has been told to hold strongly. */
	unsigned int acquired;
	struct player_thread threads[THREADS];
	/* One of its tasks has ended without BINDER_THREAD_EXIT. */
	bool lost_a_thread;

	/* For the step in hand. */
	unsigned int dice;
	struct player_thread *thread;
	struct transcript *transcript;
};

/* player.c */
unsigned int roll(struct player *player, unsigned int sides);
bool one_in(struct player *player, unsigned int times);
void note(struct player *player, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool write_command(struct player *player, uint32_t code, const void *argument);
void remember(struct memory *memory, uint64_t value);
uint64_t take_any(struct player *player, struct memory *memory);
uint32_t any_handle(struct player *player);
binder_uintptr_t any_node(struct player *player);
unsigned int node_bit(binder_uintptr_t ptr);
bool is_hermit(const struct player *player);
void player_open(struct player *player);
void player_close(struct player *player);

/* payload.c */
void fill_parcel(struct player *player, struct parcel *parcel);
size_t any_padding(struct player *player, bool is_oneway);
void note_payload(struct player *player, const struct binder_transaction_data *received);

/* reads.c */
uint32_t take_extended_error(struct player *player);
size_t read_some(struct player *player);
size_t read_even_if_hermit(struct player *player);

/* sleep.c */
void sleep_in_driver(struct player *player, int index);
bool get_up(struct player *player);
int count_sleepers(const struct table *table, int process);

/* moves.c */
uint8_t choose_move(unsigned int *seed);
/* Makes the step's move, or if the thread has just woken, reads what woke it. */
enum sequel play(struct player *player, int index, const struct step *step);

#endif /* DIFFERENTIAL_PLAYER_H */
