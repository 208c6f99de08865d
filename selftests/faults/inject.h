/* SPDX-License-Identifier: GPL-2.0 */
/* Fails one slab allocation, page allocation or user copy, by the kernel's fail-nth. */
#ifndef FAULTS_INJECT_H
#define FAULTS_INJECT_H

#include <stdbool.h>

#define SWEEP_SECONDS 600

/* An attempt brackets one system call with these. Both keep errno. */
void fault_arm(void);
void fault_disarm(void);

/*
 * Repeats the attempt with the fault one place later each time, until it is not reached. The
 * attempt returns whether it saw an error, and this returns how many did.
 */
int sweep(bool (*attempt)(const void *argument), const void *argument);

#endif /* FAULTS_INJECT_H */
