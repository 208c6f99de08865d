/* SPDX-License-Identifier: MIT */
/* For those who cannot wait in the kernel: timers, run by a thread that ends when it is idle. */
#ifndef BND_BASE_TIMER_H
#define BND_BASE_TIMER_H

#include <bindery/status.h>

#include "base/list.h"

/* Starts out zeroed. */
struct bnd_timer {
	BND_LINK(bnd_timer) link;
	bool is_set;
	uint64_t deadline;
	void (*fire)(uint64_t argument);
	uint64_t argument;
};

/* Sets or moves @timer. With no @deadline it never fires, but keeps the thread for other timers. */
bnd_status bnd_timer_set(struct bnd_timer *timer, uint64_t deadline, void (*fire)(uint64_t),
			 uint64_t argument);
/* Returns whether it was set. If not it may be firing, though that no longer touches @timer. */
bool bnd_timer_clear(struct bnd_timer *timer);

/* Starts a detached thread, with a small stack and no signals. */
bnd_status bnd_helper_start(const char *name, void *(*run)(void *), void *argument);

#endif /* BND_BASE_TIMER_H */
