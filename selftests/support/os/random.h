/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded choices, with a sequence for each thread. */
#ifndef SUPPORT_RANDOM_H
#define SUPPORT_RANDOM_H

#include <stdbool.h>
#include <stdint.h>

#include "check.h"

/* One seed gives many unrelated streams. */
void seed_random(uint32_t seed, uint32_t stream);
uint32_t below(uint32_t bound);

static inline bool one_in(uint32_t chances)
{
	return !below(chances);
}

#define ANY_OF(array) ((array)[below(ARRAY_SIZE(array))])

#endif /* SUPPORT_RANDOM_H */
