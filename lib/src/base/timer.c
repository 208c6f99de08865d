// SPDX-License-Identifier: MIT
#include <signal.h>

#include "base/deadline.h"
#include "base/error.h"
#include "base/signals.h"
#include "base/timer.h"

#define HELPER_STACK_SIZE ((size_t)512 * 1024)
#define IDLE_NS BND_NS_PER_S

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed;
/* One in order of time, and one of the timers that have no deadline. */
static BND_LIST(bnd_timer) timed, untimed;
static bool is_running;

bnd_status bnd_helper_start(const char *name, void *(*run)(void *), void *argument)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t previous;
	int error;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, HELPER_STACK_SIZE);
	bnd_signals_block(&previous);
	error = pthread_create(&thread, &attributes, run, argument);
	pthread_sigmask(SIG_SETMASK, &previous, NULL);
	pthread_attr_destroy(&attributes);
	if (error)
		return bnd_fail(-error, 0, "cannot start a helper thread: %s",
				bnd_status_name(-error));
	pthread_setname_np(thread, name);
	pthread_detach(thread);
	return BND_OK;
}

static bool unlink_timer(struct bnd_timer *timer)
{
	if (!timer->is_set)
		return false;
	bnd_list_remove(timer->deadline ? &timed : &untimed, timer, link);
	timer->is_set = false;
	return true;
}

static bool none_is_set(void)
{
	return !timed.first && !untimed.first;
}

static void fire_or_wait(struct bnd_timer *timer)
{
	const struct bnd_timer copy = *timer;

	if (bnd_time_left(copy.deadline)) {
		bnd_cond_wait_until(&changed, &lock, copy.deadline);
		return;
	}
	unlink_timer(timer);
	pthread_mutex_unlock(&lock);
	copy.fire(copy.argument);
	pthread_mutex_lock(&lock);
}

static void *keep_time(void *unused)
{
	pthread_mutex_lock(&lock);
	while (is_running) {
		if (timed.first)
			fire_or_wait(timed.first);
		else if (!bnd_cond_wait_until(&changed, &lock,
					      none_is_set() ? bnd_now() + IDLE_NS : 0))
			is_running = !none_is_set();
	}
	pthread_mutex_unlock(&lock);
	return NULL;
}

/* From the far end, since a new deadline is usually the latest. */
static struct bnd_timer *place_for(uint64_t deadline)
{
	struct bnd_timer *after = timed.last;

	while (after && after->deadline > deadline)
		after = after->link.previous;
	return after;
}

bnd_status bnd_timer_set(struct bnd_timer *timer, uint64_t deadline, void (*fire)(uint64_t),
			 uint64_t argument)
{
	bnd_status status;

	pthread_mutex_lock(&lock);
	status = is_running ? BND_OK : bnd_helper_start("binder-timer", keep_time, NULL);
	if (!status) {
		is_running = true;
		unlink_timer(timer);
		*timer = (struct bnd_timer){ .is_set = true, deadline, fire, argument };
		if (deadline)
			bnd_list_insert(&timed, place_for(deadline), timer, link);
		else
			bnd_list_prepend(&untimed, timer, link);
		if (timed.first == timer)
			pthread_cond_signal(&changed);
	}
	pthread_mutex_unlock(&lock);
	return status;
}

bool bnd_timer_clear(struct bnd_timer *timer)
{
	bool was_set;

	pthread_mutex_lock(&lock);
	was_set = unlink_timer(timer);
	if (was_set && none_is_set())
		pthread_cond_signal(&changed);
	pthread_mutex_unlock(&lock);
	return was_set;
}

static void lock_timers(void)
{
	pthread_mutex_lock(&lock);
}

static void unlock_timers(void)
{
	pthread_mutex_unlock(&lock);
}

static void forget_in_child(void)
{
	while (!none_is_set())
		unlink_timer(timed.first ?: untimed.first);
	is_running = false;
	bnd_cond_init(&changed);
	unlock_timers();
}

BND_ON_LOAD static void set_up(void)
{
	bnd_cond_init(&changed);
	pthread_atfork(lock_timers, unlock_timers, forget_in_child);
}
