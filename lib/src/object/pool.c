// SPDX-License-Identifier: MIT
#include <poll.h>
#include <stdlib.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "base/log.h"
#include "base/signals.h"
#include "base/timer.h"
#include "object/context.h"
#include "object/incoming.h"
#include "object/pool.h"

#define CHILD_GRACE_NS (5 * BND_NS_PER_S)

BND_THREAD_LOCAL const sigset_t *bnd_pool_mask;
static BND_THREAD_LOCAL int loops; /* that this thread is counted in */

struct loop {
	bnd_context *context;
	int outer_loops;
};

void bnd_pool_switch_mask(bool is_busy)
{
	if (is_busy)
		pthread_sigmask(SIG_SETMASK, bnd_pool_mask, NULL);
	else
		bnd_signals_block(NULL);
}

void bnd_pool_count_loop(bnd_context *context, int change)
{
	loops += change;
	pthread_mutex_lock(&context->lock);
	context->looping_threads += change;
	pthread_cond_broadcast(&context->loop_ended);
	pthread_mutex_unlock(&context->lock);
}

static void abandon_loop(void *argument)
{
	const struct loop *loop = argument;

	if (loops > loop->outer_loops)
		bnd_pool_count_loop(loop->context, -1);
}

static bnd_status run_loop(bnd_context *context, bool was_requested)
{
	struct loop loop = { context, loops };
	bnd_status status;

	pthread_cleanup_push(abandon_loop, &loop);
	status = bnd_transport_of(context)->loop(context, was_requested);
	pthread_cleanup_pop(false);
	return status;
}

static void *run_first_thread(void *context)
{
	bnd_pool_serve(context, false);
	return NULL;
}

static void *run_requested_thread(void *context)
{
	bnd_pool_serve(context, true);
	return NULL;
}

static void add_thread(bnd_context *context, void *(*run)(void *))
{
	int error;

	pthread_mutex_lock(&context->lock);
	error = context->stopping ? 0 : bnd_pool_spawn(context, run);
	pthread_mutex_unlock(&context->lock);
	if (error)
		bnd_log(bnd_fail_plainly(-error), "the pool of %s cannot start a thread",
			context->endpoint.name);
}

/*
 * A handler has ended its thread, and the transport asks for each one only once. The thread has yet
 * to let go of the context, so it stays in the pool, for a stop or the next such thread to join.
 */
static void replace_self(void *argument)
{
	bnd_context *context = argument;
	pthread_t earlier;
	bool must_join = false;

	if (!bnd_context_is_open(context))
		return;
	add_thread(context, run_first_thread);
	pthread_mutex_lock(&context->lock);
	earlier = context->last_to_end;
	context->last_to_end = pthread_self();
	for (size_t i = 0; i < context->pool_size && !must_join; i++) {
		must_join = pthread_equal(context->pool[i], earlier);
		if (must_join)
			context->pool[i] = context->pool[--context->pool_size];
	}
	pthread_mutex_unlock(&context->lock);
	if (must_join)
		pthread_join(earlier, NULL);
}

void bnd_pool_serve(bnd_context *context, bool was_requested)
{
	bnd_status status;

	bnd_pool_mask = &context->program_mask;
	pthread_cleanup_push(replace_self, context);
	status = run_loop(context, was_requested);
	pthread_cleanup_pop(false);
	if (status && !context->stopping && bnd_context_is_open(context))
		bnd_log(status, "a thread has left the pool of %s", context->endpoint.name);
}

int bnd_pool_spawn(bnd_context *context, void *(*run)(void *))
{
	pthread_t *pool = reallocarray(context->pool, context->pool_size + 1, sizeof(*pool));
	sigset_t previous;
	int error;

	if (!pool)
		return ENOMEM;
	context->pool = pool;
	bnd_signals_block(&previous);
	if (!context->pool_size)
		context->program_mask = previous;
	error = pthread_create(&pool[context->pool_size], NULL, run, context);
	pthread_sigmask(SIG_SETMASK, &previous, NULL);
	if (!error)
		pthread_setname_np(pool[context->pool_size++], "binder");
	return error;
}

void bnd_pool_grow(bnd_context *context)
{
	add_thread(context, run_requested_thread);
}

static __attribute__((cold)) bnd_status explain_fork(const bnd_context *context)
{
	return bnd_fail(BND_NO_INIT, BND_CAUSE_FORKED,
			"there is nothing to serve on %s: services, objects and links from before "
			"fork() or daemon() stay with the parent, so add them afterwards",
			context->endpoint.name);
}

static __attribute__((cold)) void report_idle_child(uint64_t unused)
{
	bnd_context *context = NULL;

	if (!bnd_context_resolve(&context) && !context->has_audience && !context->stopping)
		bnd_log(explain_fork(context), "pid %d waits in vain", getpid());
}

/*
 * A child's default context has nothing of the parent's. A daemon thinks that it has, and a thread
 * that joins will not come back to add anything. But a worker may, and only time can tell.
 */
static __attribute__((cold)) bnd_status check_child(const bnd_context *context, bool is_for_good)
{
	static struct bnd_timer timer;
	const struct bnd_origin *origin = &context->forked_from;
	const pid_t parent = getppid(); /* zero, like the session, from a new pid namespace */
	const bool is_daemon = parent && (parent != origin->parent || getsid(0) != origin->session);

	if (origin->had_services && (is_for_good || is_daemon))
		return explain_fork(context);
	if (!context->will_be_served)
		bnd_timer_set(&timer, bnd_now() + CHILD_GRACE_NS, report_idle_child, 0);
	return BND_OK;
}

static bnd_status prepare_to_serve(bnd_context **context, bool is_for_good)
{
	bnd_status status = bnd_context_resolve(context);

	if (!status && (*context)->forked_from.parent && !(*context)->has_audience)
		status = check_child(*context, is_for_good);
	if (!status)
		(*context)->will_be_served = true;
	return status;
}

bnd_status bnd_pool_start(bnd_context *context, unsigned int max_threads)
{
	bnd_status status = prepare_to_serve(&context, false);
	int error;

	if (status)
		return status;
	if (!max_threads)
		return bnd_fail(BND_BAD_VALUE, 0, "a pool needs at least one thread");

	pthread_mutex_lock(&context->lock);
	if (context->pool_started || context->stopping)
		error = -BND_INVALID_OPERATION;
	else
		error = bnd_transport_of(context)->limit_threads(context, max_threads) ?:
				bnd_pool_spawn(context, run_first_thread);
	if (!error)
		context->pool_started = true;
	pthread_mutex_unlock(&context->lock);

	if (error == -BND_INVALID_OPERATION)
		return bnd_fail(-error, 0, "a pool can be started only once");
	return error ? bnd_fail(-error, 0, "cannot start the pool: %s", bnd_status_name(-error)) :
		       0;
}

static void unref_context(void *context)
{
	bnd_context_unref(context);
}

/* Whoever closes the context waits for this thread's loop, but not for what follows it. */
static bnd_status join(bnd_context *context)
{
	/* This may be a handler of another pool, or the child that it forked. */
	const sigset_t *outer_mask = bnd_pool_mask;
	bnd_status status;

	pthread_cleanup_push(unref_context, bnd_context_ref(context));
	bnd_pool_mask = NULL;
	status = run_loop(context, false);
	bnd_pool_mask = outer_mask;
	if (!status)
		bnd_pool_await(context);
	pthread_cleanup_pop(true);
	return status;
}

bnd_status bnd_pool_join(bnd_context *context)
{
	return prepare_to_serve(&context, true) ?: join(context);
}

bnd_status bnd_pool_stop(bnd_context *context)
{
	bool is_serving;
	bnd_status status = bnd_context_resolve(&context) ?:
				    bnd_transport_of(context)->stop(context, &is_serving);

	if (status)
		return status;
	/* First, since a handler may be waiting for a completion. */
	bnd_flights_abort(context);
	if (!is_serving)
		bnd_pool_await(context);
	return BND_OK;
}

void bnd_pool_await(bnd_context *context)
{
	BND_NO_CANCEL;

	pthread_mutex_lock(&context->lock);
	while (context->looping_threads)
		bnd_cond_wait_until(&context->loop_ended, &context->lock, 0);
	while (context->pool_size) {
		pthread_t member = context->pool[--context->pool_size];

		pthread_mutex_unlock(&context->lock);
		pthread_join(member, NULL);
		pthread_mutex_lock(&context->lock);
	}
	pthread_mutex_unlock(&context->lock);
}

static bool pool_is_running(bnd_context *context)
{
	bool is_running;

	pthread_mutex_lock(&context->lock);
	is_running = !context->stopping && (context->pool_started || context->looping_threads);
	pthread_mutex_unlock(&context->lock);
	return is_running;
}

int bnd_stand_in_fd(bnd_context *context)
{
	return pool_is_running(context) ? -1 : bnd_transport_of(context)->stand_in_fd(context);
}

void bnd_tidy(bnd_context *context)
{
	BND_NO_CANCEL;
	struct pollfd news = { .events = POLLIN };
	struct bnd_story story;
	unsigned int rounds;

	/* A handler may hold a lock that a destructor takes, and is shown no news anyway. */
	if (bnd_current_call)
		return;
	rounds = atomic_exchange(&context->litter, 0) / BND_MAX_LITTER;
	if (context->will_be_served || context->stopping)
		return;
	bnd_story_save(&story);
	news.fd = bnd_stand_in_fd(bnd_context_ref(context));
	while (rounds-- && poll(&news, 1, 0) > 0)
		bnd_transport_of(context)->dispatch(context);
	bnd_context_unref(context);
	bnd_story_restore(&story);
}

bnd_status bnd_context_fd(bnd_context *context, int *fd)
{
	*fd = -1;
	return prepare_to_serve(&context, false) ?:
						   bnd_transport_of(context)->event_fd(context, fd);
}

bnd_status bnd_dispatch(bnd_context *context)
{
	return prepare_to_serve(&context, false) ?: bnd_transport_of(context)->dispatch(context);
}
