// SPDX-License-Identifier: MIT
#include <signal.h>
#include <stdlib.h>

#include "base/error.h"
#include "object/context.h"
#include "object/pool.h"

void bnd_pool_count_loop(bnd_context *context, int change)
{
	pthread_mutex_lock(&context->lock);
	context->looping_threads += change;
	pthread_cond_broadcast(&context->loop_ended);
	pthread_mutex_unlock(&context->lock);
}

static void *run_first_thread(void *context)
{
	bnd_transport_of(context)->loop(context, false);
	return NULL;
}

static void *run_requested_thread(void *context)
{
	bnd_transport_of(context)->loop(context, true);
	return NULL;
}

/* Signals stay with the program's own threads. */
int bnd_pool_spawn(bnd_context *context, void *(*run)(void *))
{
	pthread_t *pool = reallocarray(context->pool, context->pool_size + 1, sizeof(*pool));
	sigset_t blocked, previous;
	int error;

	if (!pool)
		return ENOMEM;
	context->pool = pool;
	sigfillset(&blocked);
	sigdelset(&blocked, SIGSEGV);
	sigdelset(&blocked, SIGBUS);
	pthread_sigmask(SIG_BLOCK, &blocked, &previous);
	error = pthread_create(&pool[context->pool_size], NULL, run, context);
	pthread_sigmask(SIG_SETMASK, &previous, NULL);
	if (!error)
		pthread_setname_np(pool[context->pool_size++], "binder");
	return error;
}

void bnd_pool_grow(bnd_context *context)
{
	pthread_mutex_lock(&context->lock);
	if (!context->stopping)
		bnd_pool_spawn(context, run_requested_thread);
	pthread_mutex_unlock(&context->lock);
}

bnd_status bnd_pool_start(bnd_context *context, unsigned int max_threads)
{
	bnd_status status = bnd_context_resolve(&context);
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

bnd_status bnd_pool_join(bnd_context *context)
{
	return bnd_context_resolve(&context) ?: bnd_transport_of(context)->loop(context, false);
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
	pthread_mutex_lock(&context->lock);
	while (context->looping_threads)
		pthread_cond_wait(&context->loop_ended, &context->lock);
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

bnd_status bnd_context_fd(bnd_context *context, int *fd)
{
	*fd = -1;
	return bnd_context_resolve(&context) ?: bnd_transport_of(context)->event_fd(context, fd);
}

bnd_status bnd_dispatch(bnd_context *context)
{
	return bnd_context_resolve(&context) ?: bnd_transport_of(context)->dispatch(context);
}
