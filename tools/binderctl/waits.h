/* SPDX-License-Identifier: MIT */
/* The calls that "why" has met along a chain, kept until it knows which look to print. */
#ifndef BINDERCTL_WAITS_H
#define BINDERCTL_WAITS_H

#include "snapshot.h"

/* False if the call is there already, or an older one stands for it. It must outlast the list. */
bool add_wait(const struct transaction *call, int depth);
void forget_waits(void);
/* False if there were none. */
bool print_waits(void);

#endif /* BINDERCTL_WAITS_H */
