/* SPDX-License-Identifier: MIT */
/*
 * A call whose reply has been deferred. Bindery's driver puts it aside for any thread to answer.
 * Another takes the answer only from the thread that received the call, so that thread is parked
 * until there is one, and a relief thread takes its seat in the pool.
 */
#ifndef BND_KERNEL_KEPT_H
#define BND_KERNEL_KEPT_H

#include "kernel/thread.h"
#include "object/incoming.h"

enum bnd_kept_state {
	BND_KEPT_HELD,	   /* the receiving thread will send the answer */
	BND_KEPT_ANSWERED, /* and now has it */
	BND_KEPT_ASIDE,	   /* the driver knows it by its address */
	BND_KEPT_LOST	   /* it could not be kept any longer, and the caller has been failed */
};

struct bnd_kept {
	bnd_reply reply;
	bnd_context *context;
	uint32_t flags;

	/* Under the context's lock. */
	enum bnd_kept_state state;
	bnd_status status;
	pthread_cond_t changed;
	BND_LINK(bnd_kept) link; /* as parked, or as retired */
	bool has_relief;
};

/* For the receiving thread, which is to call bnd_kept_settle() once the handler has returned. */
bnd_status bnd_kept_new(bnd_context *context, uint32_t flags, struct bnd_kept **kept);
/* Finds a thread to take this one's seat, if this driver calls for that. */
bnd_status bnd_kept_find_relief(struct bnd_kept *kept, const struct bnd_thread *thread);
/*
 * Returns the state in which it has left @kept. An answered one is this thread's, to send and free,
 * and any other is no longer to be touched.
 */
enum bnd_kept_state bnd_kept_settle(struct bnd_kept *kept, struct bnd_thread *thread);
/* For the answering thread. Returns the state that it found: a held one is no longer its own. */
enum bnd_kept_state bnd_kept_answer(struct bnd_kept *kept, bnd_status status);
void bnd_kept_free(struct bnd_kept *kept);
/* Frees one that @thread has sent. With no seat it may run no destructor, and leaves that to others. */
void bnd_kept_retire(struct bnd_kept *kept, struct bnd_thread *thread);
void bnd_kept_free_retired(bnd_context *context);

/* A thread that gave up its seat waits here until it is needed as relief, or the pool stops. */
void bnd_kept_await_seat(struct bnd_thread *thread);
/* The pool is stopping: wakes the parked threads and the relief. */
void bnd_kept_dismiss(bnd_context *context);

#endif /* BND_KERNEL_KEPT_H */
