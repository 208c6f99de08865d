/* SPDX-License-Identifier: GPL-2.0 */
/* Times a step, and prints "NAME MEDIAN P99", in nanoseconds a call. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include <stdbool.h>

#define MAX_CLIENTS 32

/* Under QEMU's instruction counting a nanosecond is an instruction. */
extern bool counting_instructions;

struct step {
	void (*run)(void *client);
	unsigned int calls;   /* that one run makes */
	unsigned int clients; /* each gets a thread */
	void *states[MAX_CLIENTS];
};

void measure(const char *name, const struct step *step);

/* The workloads that have files of their own. */
void measure_socket(const char *name);
void measure_futex(const char *name);
void measure_library(const char *name);
void measure_library_on_socket(const char *name);
void measure_footprint(const char *unused);

#endif /* BENCH_MEASURE_H */
