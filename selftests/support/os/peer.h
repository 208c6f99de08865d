/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A forked process, in step with the test through events. It inherits the test's files, so an
 * endpoint opened before it starts stays open until it ends. A peer's failure fails the test when
 * that next waits for it, joins it or kills it.
 */
#ifndef SUPPORT_PEER_H
#define SUPPORT_PEER_H

#include <sys/types.h>

struct peer {
	pid_t pid;
	int channel;
};

/* In the function, the parent is the peer. */
struct peer peer_start(void (*function)(const struct peer *parent, void *argument), void *argument);
void peer_signal(const struct peer *peer);
void peer_wait(const struct peer *peer);
void peer_join(const struct peer *peer);
void peer_kill(const struct peer *peer);

#endif /* SUPPORT_PEER_H */
