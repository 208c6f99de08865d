// SPDX-License-Identifier: GPL-2.0
#include "random.h"

#include <stdlib.h>
#include <string.h>

static _Thread_local unsigned short state[3];

void seed_random(uint32_t seed, uint32_t stream)
{
	const uint64_t mixed = (((uint64_t)stream << 24) + seed + 1) * 0x9e3779b97f4a7c15 >> 16;

	memcpy(state, &mixed, sizeof(state));
}

uint32_t below(uint32_t bound)
{
	return (uint64_t)(uint32_t)jrand48(state) * bound >> 32;
}
