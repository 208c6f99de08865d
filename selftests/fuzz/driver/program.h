/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fuzzer's input. A step is a tape of choices, from which play.c makes one action that is
 * well formed or nearly so. Any bytes are a valid tape, so mutation needs no grammar.
 */
#ifndef FUZZ_PROGRAM_H
#define FUZZ_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "selftests/support/os/check.h"

#define MAX_PLAYERS 3
#define MAX_STEPS 64

struct step {
	uint8_t player;
	uint8_t choices[95];
};

struct program {
	unsigned int players; /* processes, which run their steps at the same time */
	unsigned int length;
	struct step steps[MAX_STEPS];
};

void program_generate(struct program *program);
void program_mutate(struct program *program, const struct program *donor);

struct tape {
	const struct step *step;
	size_t position;
};

/* Below @bound, which is at most 256. */
static inline unsigned int pick(struct tape *tape, unsigned int bound)
{
	return tape->step->choices[tape->position++ % sizeof(tape->step->choices)] % bound;
}

static inline bool rarely(struct tape *tape)
{
	return pick(tape, 32) == 31;
}

#define PICK_FROM(tape, array) ((array)[pick(tape, ARRAY_SIZE(array))])

#endif /* FUZZ_PROGRAM_H */
