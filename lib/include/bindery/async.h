/* SPDX-License-Identifier: MIT */
/*
 * Calls that do not hold a thread for as long as the peer likes: deadlines, asynchronous calls and
 * deferred replies. The peer needs to know of none of them. docs/async.md has each driver's limits.
 */
#ifndef BINDERY_ASYNC_H
#define BINDERY_ASYNC_H

#include <bindery/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Until the pop, which takes what the push returned, every two-way call that this thread makes or
 * starts must be answered within @timeout_ms of now. One that is not fails with TIMED_OUT, and its
 * cause says whether it was delivered. An earlier deadline stays in force, and a negative timeout
 * adds none. Handlers of remote calls, and completions, begin with no deadline.
 */
BND_API uint64_t bnd_deadline_push(int timeout_ms);
BND_API void bnd_deadline_pop(uint64_t outer);

static inline void bnd_deadline_popp(const uint64_t *outer)
{
	bnd_deadline_pop(*outer);
}

/* Sets a deadline for the rest of the block. */
#define BND_DEADLINE(timeout_ms)                                                        \
	__attribute__((cleanup(bnd_deadline_popp), unused)) const uint64_t bnd_outer_ = \
		bnd_deadline_push(timeout_ms)

/* Names an asynchronous call. Never zero and never used again, so there is nothing to free. */
typedef uint64_t bnd_call_id;

/* @reply is borrowed, and NULL unless @status is BND_OK. bnd_error_message() explains @status. */
typedef void bnd_completion(void *state, bnd_status status, bnd_parcel *reply);

/*
 * Starts a two-way call; @data may be freed at once. If this returns BND_OK, and only then, @done
 * runs exactly once, on whatever serves the context: a pool may run it before this returns. Stopping
 * the pool or closing the context cancels what is left, and completes it on that thread. A local
 * object has no context: its handler runs now, and @done on the thread that ends the call.
 * @id may be NULL; it is set before @done can run.
 */
BND_API bnd_status bnd_transact_async(bnd_binder *binder, uint32_t code, bnd_parcel *data,
				      uint32_t flags, bnd_completion *done, void *state,
				      bnd_call_id *id);
/* Has the call complete with CANCELLED, unless it has its outcome already. Does not wait. */
BND_API void bnd_cancel(bnd_call_id id);

/* A call that has been received and is yet to be answered. */
typedef struct bnd_reply bnd_reply;

/*
 * In a handler of @self, keeps its call open. What the handler then writes and returns is ignored;
 * a method should return WOULD_BLOCK, so that its stub writes nothing. The request and the caller's
 * identity last only as long as the handler. INVALID_OPERATION if there is no two-way call to keep,
 * or if this driver cannot keep it on this thread: the handler must then answer as usual.
 *
 * bnd_pool_stop() and bnd_pool_join() do not wait for a kept call, so answer it before you stop.
 * On Bindery's driver and on sockets it can still be answered afterwards; elsewhere it has failed.
 */
BND_API bnd_status bnd_reply_defer(bnd_binder *self, bnd_reply **reply);
/* Where to write the answer. Borrowed. */
BND_API bnd_parcel *bnd_reply_parcel(bnd_reply *reply);
/*
 * Answers with that parcel, or else with @status, from any thread, and frees @reply whatever the
 * result. It goes once the handler has returned. A caller that has died or given up is no failure.
 * If the driver refuses the parcel, as when it does not fit, only the caller is told.
 */
BND_API bnd_status bnd_reply_send(bnd_reply *reply, bnd_status status);
/* Frees @reply unanswered, so that its caller fails with FAILED_TRANSACTION. */
BND_API void bnd_reply_drop(bnd_reply *reply);

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_ASYNC_H */
