/* SPDX-License-Identifier: GPL-2.0 */
/* An actor is a process with a pool that serves (serve.c) and one thread that calls (actor.c). */
#ifndef STRESS_ACTOR_H
#define STRESS_ACTOR_H

#include <signal.h>

#include "attempt.h"
#include "board.h"
#include "selftests/support/raw/returns.h"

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
	atomic_int calls_in_flight;
};

extern struct actor self;

/* Before the first fork, so that no signal finds an actor unprepared. */
void actors_init(void);
_Noreturn void run_actor(uint32_t id);
/* Without its buffer an actor can check nothing, so it waits to be killed. */
void stop_if_unmapped(void);

/* serve.c */
void start_pool(void);
void answer(struct endpoint *endpoint, const struct header *call);
/* Returns the first thing that the thread reads about it. */
struct binder_return send_message(struct endpoint *endpoint, uint32_t handle, uint32_t flags,
				  const struct message *message);
/* Serves whatever comes first, and returns the reply to the call just sent, which must succeed. */
struct binder_transaction_data await_reply(struct endpoint *endpoint);
void call_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message);
/* Returns whether the driver took it. */
bool post_to_actor(struct endpoint *endpoint, uint32_t handle, const struct message *message);

/* detached.c */
void call_detached(struct endpoint *endpoint, uint32_t handle, const struct message *message);
void cancel_any_call(const struct endpoint *endpoint);
void take_detached_reply(struct endpoint *endpoint, uint64_t cookie);
void take_detached_failure(const struct bindery_detached_failure *answer);

/* deferred.c */
void start_clerk(void);
void defer_answer(const struct endpoint *endpoint, const struct header *call);

#endif /* STRESS_ACTOR_H */
