// SPDX-License-Identifier: GPL-2.0
/* Plays seeded sequences on two drivers. Where they differ, prints a short sequence that shows it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "game.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/dice.h"

#define STEPS 500
#define MAX_DIFFERENCES 3

struct sequence {
	struct rules rules;
	struct step steps[STEPS];
	size_t count;
};

static const char *devices[SIDES];

/* How often the drivers agreed on each return, which shows how far the sequences reach. */
static struct {
	const char *text;
	unsigned long count;
} tallies[] = {
	{ .text = " BR_TRANSACTION(" },
	{ .text = " BR_REPLY(" },
	{ .text = " BR_TRANSACTION_COMPLETE" },
	{ .text = " BR_FAILED_REPLY" },
	{ .text = " BR_DEAD_REPLY" },
	{ .text = " BR_FROZEN_REPLY" },
	{ .text = " BR_TRANSACTION_PENDING_FROZEN" },
	{ .text = " BR_INCREFS(" },
	{ .text = " BR_ACQUIRE(" },
	{ .text = " BR_RELEASE(" },
	{ .text = " BR_DECREFS(" },
	{ .text = " BR_SPAWN_LOOPER" },
	{ .text = " BR_DEAD_BINDER(" },
	{ .text = " BR_CLEAR_DEATH_NOTIFICATION_DONE(" },
	{ .text = " BR_FROZEN_BINDER(" },
	{ .text = " BR_CLEAR_FREEZE_NOTIFICATION_DONE(" },
	{ .text = " [BR_FAILED_REPLY, -28]" },
	{ .text = " wakes" },
	{ .text = " is interrupted" },
	{ .text = " does not read" },
	{ .text = " the task ends" },
};

static void generate(struct sequence *sequence, unsigned int seed)
{
	struct step step = { 0 };

	sequence->rules =
		(struct rules){ .is_cramped = seed % 3 == 0, .has_hermit = seed % 4 == 0 };
	/* A thread tends to keep its turn, so that calls get answered. */
	for (sequence->count = 0; sequence->count < STEPS; sequence->count++) {
		if (draw(&seed, 3) == 0) {
			step.process = draw(&seed, PROCESSES);
			step.thread = draw(&seed, 3) ? 0 : draw(&seed, THREADS);
		}
		step.move = choose_move(&seed);
		step.dice = draw(&seed, UINT32_MAX);
		sequence->steps[sequence->count] = step;
	}
}

static bool agree(const struct transcript *transcripts)
{
	return !strcmp(transcripts[OURS].text, transcripts[ORACLE].text);
}

static void tally(const struct transcript *transcripts)
{
	for (size_t i = 0; i < ARRAY_SIZE(tallies); i++)
		tallies[i].count += !!strstr(transcripts[ORACLE].text, tallies[i].text);
}

static void print(const struct transcript *transcripts)
{
	printf("  %s%s\n", agree(transcripts) ? "" : "Bindery: ", transcripts[OURS].text);
	if (!agree(transcripts))
		printf("  in-tree: %s\n", transcripts[ORACLE].text);
}

/* If the drivers differ, cuts the sequence off after that step. */
static bool differs(struct sequence *sequence,
		    void (*observe)(const struct transcript *transcripts))
{
	struct game *game = game_start(devices, sequence->rules);
	bool is_same = true;
	size_t played;

	for (played = 0; is_same && played < sequence->count; played++) {
		const struct transcript *transcripts = game_step(game, &sequence->steps[played]);

		is_same = agree(transcripts);
		if (observe)
			observe(transcripts);
	}
	game_end(game);
	sequence->count = played;
	return !is_same;
}

/* Leaves out ever smaller runs of steps, wherever a difference remains without them. */
static void shorten(struct sequence *sequence)
{
	for (size_t run = sequence->count / 2; run; run /= 2) {
		for (size_t start = 0; start + run < sequence->count;) {
			struct sequence trial = *sequence;

			trial.count -= run;
			memmove(trial.steps + start, trial.steps + start + run,
				(trial.count - start) * sizeof(struct step));
			if (differs(&trial, NULL))
				*sequence = trial;
			else
				start += run;
		}
	}
}

static bool print_tallies(void)
{
	bool saw_all = true;

	for (size_t i = 0; i < ARRAY_SIZE(tallies); i++) {
		const char *text = tallies[i].text;

		printf("%8lu%.*s\n", tallies[i].count, (int)strcspn(text, "("), text);
		saw_all &= tallies[i].count > 0;
	}
	return saw_all;
}

int main(int argc, char **argv)
{
	unsigned long first, count, played, differences = 0;
	struct sequence sequence;

	if (argc != 5 || !strtoul(argv[4], NULL, 10))
		FAIL("usage: differential BINDERY-DEVICE IN-TREE-DEVICE FIRST-SEED COUNT");
	devices[OURS] = argv[1];
	devices[ORACLE] = argv[2];
	first = strtoul(argv[3], NULL, 10);
	count = strtoul(argv[4], NULL, 10);
	setlinebuf(stdout);

	for (played = 0; played < count && differences < MAX_DIFFERENCES; played++) {
		generate(&sequence, first + played);
		if (!differs(&sequence, tally))
			continue;
		differences++;
		printf("seed %lu differs at step %zu. Shortened, by process.thread:\n",
		       first + played, sequence.count);
		shorten(&sequence);
		differs(&sequence, print);
	}
	if (!print_tallies() && played >= 50)
		FAIL("the sequences no longer reach every return");
	printf("sleepers were woken %lu times by Bindery, and %lu by the in-tree driver\n",
	       wake_ups[OURS], wake_ups[ORACLE]);
	if (wake_ups[OURS] > wake_ups[ORACLE] + wake_ups[ORACLE] / 20 + played)
		FAIL("Bindery wakes threads that it has nothing for");
	printf("%lu sequences of %d steps, %lu differ\n", played, STEPS, differences);
	return differences ? EXIT_FAILURE : EXIT_SUCCESS;
}
