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
	unsigned int runs; /* in a batch; zero for the usual number */
};

void measure(const char *name, const struct step *step);

/* The workloads that have files of their own. */
void measure_socket(const char *name);
void measure_futex(const char *name);
void measure_library(const char *name);
void measure_library_on_socket(const char *name);
void measure_footprint(const char *unused);
void measure_handoff(const char *unused);
void measure_priority(const char *name);
void measure_nested(const char *name);
void measure_listener(const char *name);
void measure_passed_handle(const char *name);
void measure_link(const char *name);
void measure_cleared(const char *name);
void measure_polled(const char *name);
void measure_hidl_strings(const char *name);
void measure_hidl_handle(const char *name);
void measure_short_lived(const char *name);

#endif /* BENCH_MEASURE_H */
