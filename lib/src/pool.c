// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "call.h"
#include "context.h"
#include "error.h"

static void count_loop(bnd_context *context, int change)
{
	pthread_mutex_lock(&context->lock);
	context->looping_threads += change;
	pthread_cond_broadcast(&context->loop_ended);
	pthread_mutex_unlock(&context->lock);
}

bool bnd_pool_is_running(bnd_context *context)
{
	bool is_running;

	pthread_mutex_lock(&context->lock);
	is_running = !context->stopping && (context->pool_started || context->looping_threads);
	pthread_mutex_unlock(&context->lock);
	return is_running;
}

static bnd_status loop(bnd_context *context, bool was_requested)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_thread_enter(context, &thread);

	if (status)
		return status;
	if (thread->serving) {
		bnd_thread_leave(thread);
		return bnd_fail(BND_INVALID_OPERATION, 0, "a callback cannot join the pool");
	}
	count_loop(context, 1);
	thread->serving++;
	if (was_requested)
		bnd_thread_queue(thread, BC_REGISTER_LOOPER, NULL);
	else
		bnd_thread_queue(thread, BC_ENTER_LOOPER, NULL);

	/* A stop that comes after this check makes the driver return at once. */
	while (!status && !context->stopping) {
		status = bnd_thread_talk(thread, true);
		bnd_serve_input(thread);
	}

	bnd_thread_queue(thread, BC_EXIT_LOOPER, NULL);
	bnd_thread_talk(thread, false);
	thread->serving--;
	count_loop(context, -1);
	if (context->stopping)
		status = BND_OK;
	bnd_thread_leave(thread);
	return status;
}

static void *run_first_thread(void *context)
{
	loop(context, false);
	return NULL;
}

static void *run_requested_thread(void *context)
{
	loop(context, true);
	return NULL;
}

/* The caller holds the context's lock. Signals stay with the program's own threads. */
static int spawn(bnd_context *context, void *(*run)(void *))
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
		spawn(context, run_requested_thread);
	pthread_mutex_unlock(&context->lock);
}

bnd_status bnd_pool_start(bnd_context *context, unsigned int max_threads)
{
	bnd_status status = bnd_context_resolve(&context);
	uint32_t requested_threads = max_threads - 1;
	int error;

	if (status)
		return status;
	if (!max_threads)
		return bnd_fail(BND_BAD_VALUE, 0, "a pool needs at least one thread");

	pthread_mutex_lock(&context->lock);
	if (context->pool_started || context->stopping)
		error = -BND_INVALID_OPERATION;
	else if (ioctl(context->fd, BINDER_SET_MAX_THREADS, &requested_threads))
		error = errno;
	else
		error = spawn(context, run_first_thread);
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
	return bnd_context_resolve(&context) ?: loop(context, false);
}

bnd_status bnd_pool_stop(bnd_context *context)
{
	struct bnd_thread *thread;
	bnd_status status = bnd_context_resolve(&context) ?: bnd_thread_get(context, &thread);
	int duplicate;

	if (status)
		return status;
	/* Closing any descriptor of the device wakes all its threads. */
	duplicate = fcntl(context->fd, F_DUPFD_CLOEXEC, 0);
	if (duplicate < 0)
		return bnd_fail(-errno, 0, "cannot stop the pool: %m");
	context->stopping = true;
	close(duplicate);
	if (!thread->serving)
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
