/* SPDX-License-Identifier: GPL-2.0 */
/* Drives a death or freeze watch through a script, so that each order of events is one line. */
#ifndef SUPPORT_WATCH_H
#define SUPPORT_WATCH_H

#include "endpoint.h"

#define WATCH_COOKIE 0xdead0000beef

struct watch_kind {
	uint32_t request, clear, done, cleared;
};

extern const struct watch_kind death_watch, freeze_watch;

/*
 * The watcher sends: r request, c clear, d done; after a !, the command must fail with EINVAL.
 * It reads:          D dead, F frozen, T thawed, C cleared, and for a dot, nothing.
 * Events:            x it drops the handle; k the owner dies, f is frozen, t is thawed.
 */
void play_watch_script(const struct watch_kind *kind, const char *script, struct endpoint *watcher,
		       uint32_t handle, struct endpoint *owner);

#endif /* SUPPORT_WATCH_H */
