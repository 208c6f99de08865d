/* SPDX-License-Identifier: GPL-2.0 */
/* Time, for deadlines and measurements. */
#ifndef SUPPORT_CLOCK_H
#define SUPPORT_CLOCK_H

#include <stdint.h>
#include <time.h>

static inline uint64_t monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

static inline time_t monotonic_seconds(void)
{
	return (time_t)(monotonic_ns() / 1000000000);
}

#endif /* SUPPORT_CLOCK_H */
