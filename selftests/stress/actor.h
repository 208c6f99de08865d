/* SPDX-License-Identifier: GPL-2.0 */
/* An actor is a process with a pool that serves (serve.c) and one thread that calls (actor.c). */
#ifndef STRESS_ACTOR_H
#define STRESS_ACTOR_H

#include <signal.h>

#include "board.h"
#include "message.h"

#define INTERRUPT_SIGNAL SIGUSR1
#define UNMAP_SIGNAL SIGUSR2

/* A handle to another actor, with a watch for its death. */
struct link {
	uint32_t id, handle;
	uint32_t oneways_sent;
	_Atomic binder_uintptr_t cookie; /* the id, below a serial; zero if there is no link */
	atomic_bool is_dead;
	atomic_int watches_ended;
};

struct actor {
	uint32_t id;
	struct endpoint *endpoint;
	struct link links[ACTORS];
	atomic_int counts_held; /* that the driver has on its objects */
};

extern struct actor self;

/* Before the first fork, so that no signal finds an actor unprepared. */
void actors_init(void);
_Noreturn void run_actor(uint32_t id);
/* Without its buffer an actor can check nothing, so it waits to be killed. */
void stop_if_unmapped(void);

void start_pool(void);
/* Serves whatever comes first, and returns the reply to the call just sent, which must succeed. */
struct binder_transaction_data await_reply(struct endpoint *endpoint);
void call_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message);
/* Returns whether the driver took it. */
bool post_to_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message);

#endif /* STRESS_ACTOR_H */
