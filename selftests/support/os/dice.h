/* SPDX-License-Identifier: GPL-2.0 */
/* Choices that can be replayed: the caller keeps the state, and a copy of it repeats them. */
#ifndef SUPPORT_DICE_H
#define SUPPORT_DICE_H

#include <stdint.h>
#include <stdlib.h>

static inline uint32_t draw(unsigned int *dice, uint32_t bound)
{
	return (uint32_t)rand_r(dice) % bound;
}

#endif /* SUPPORT_DICE_H */
