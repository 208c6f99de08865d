// SPDX-License-Identifier: GPL-2.0
#include "program.h"

#include <string.h>

#include "selftests/support/os/random.h"

static struct step random_step(void)
{
	struct step step = { .player = below(256) };

	for (size_t i = 0; i < sizeof(step.choices); i++)
		step.choices[i] = below(256);
	return step;
}

static void insert(struct program *program, unsigned int at, struct step step)
{
	if (program->length == MAX_STEPS)
		program->length--;
	if (at > program->length)
		at = program->length;
	memmove(&program->steps[at + 1], &program->steps[at],
		(program->length++ - at) * sizeof(step));
	program->steps[at] = step;
}

void program_generate(struct program *program)
{
	program->players = 1 + below(MAX_PLAYERS);
	program->length = MAX_STEPS / 2;
	for (unsigned int i = 0; i < program->length; i++)
		program->steps[i] = random_step();
}

void program_mutate(struct program *program, const struct program *donor)
{
	do {
		const unsigned int at = below(program->length);
		struct step *step = &program->steps[at];

		switch (below(8)) {
		case 0:
			program->players = 1 + below(MAX_PLAYERS);
			break;
		case 1:
			if (program->length > 1)
				memmove(step, step + 1, (--program->length - at) * sizeof(*step));
			break;
		case 2: /* the same again, perhaps as a rival */
			insert(program, at, *step);
			step->player = below(256);
			break;
		case 3:
			for (unsigned int end = 1 + below(donor->length), n = 1 + below(8);
			     n && end; n--)
				insert(program, at, donor->steps[--end]);
			break;
		case 4:
			insert(program, at, random_step());
			break;
		default: /* most steps use only their first few choices */
			step->choices[below(1 + below(sizeof(step->choices)))] = below(256);
		}
	} while (!one_in(6));
}
