// SPDX-License-Identifier: MIT
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "rpc/hub.h"

static BND_THREAD_LOCAL int cancel_state;

bool bnd_hub_watch(const struct bnd_hub *hub, int operation, int fd, uint32_t events)
{
	struct epoll_event event = { events | EPOLLET, { .u64 = 0 } };

	event.data.fd = fd;
	return !epoll_ctl(hub->epoll, operation, fd, &event);
}

bnd_status bnd_hub_init(struct bnd_hub *hub)
{
	bnd_cond_init(&hub->changed);
	hub->address.fd = -1;
	hub->epoll = epoll_create1(EPOLL_CLOEXEC);
	hub->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	hub->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
	if (hub->epoll < 0 || hub->bell < 0 || hub->timer < 0 ||
	    !bnd_hub_watch(hub, EPOLL_CTL_ADD, hub->bell, EPOLLIN) ||
	    !bnd_hub_watch(hub, EPOLL_CTL_ADD, hub->timer, EPOLLIN))
		return bnd_fail(-errno, 0, "cannot open %s: %m", hub->context.endpoint.name);
	return BND_OK;
}

static void close_once(int *fd)
{
	if (*fd >= 0)
		bnd_close(*fd);
	*fd = -1;
}

void bnd_hub_close_fds(struct bnd_hub *hub)
{
	close_once(&hub->epoll);
	close_once(&hub->bell);
	close_once(&hub->timer);
}

void bnd_hub_lock(struct bnd_hub *hub)
{
	cancel_state = bnd_cancel_disable();
	bnd_hub_wake(hub);
}

void bnd_hub_unlock(struct bnd_hub *hub)
{
	bnd_hub_sleep(hub);
	bnd_cancel_restore(&cancel_state);
}

void bnd_hub_sleep(struct bnd_hub *hub)
{
	bnd_hub_notify(hub);
	pthread_mutex_unlock(&hub->context.lock);
}

void bnd_hub_wake(struct bnd_hub *hub)
{
	pthread_mutex_lock(&hub->context.lock);
}

bool bnd_hub_has_work(const struct bnd_hub *hub)
{
	return hub->calls.first || hub->ended.first || hub->obituaries.first ||
	       hub->released.first || hub->complaint;
}

bool bnd_hub_is_served(const struct bnd_hub *hub)
{
	return !hub->context.stopping && (hub->context.looping_threads || hub->has_event_loop);
}

/* Each write is an edge, so the bell is never read. A thread that stops wakes the next. */
void bnd_hub_notify(struct bnd_hub *hub)
{
	if (hub->is_rung || !(hub->idle_threads || hub->is_polled))
		return;
	if (bnd_hub_has_work(hub) || (hub->idle_threads && hub->context.stopping))
		hub->is_rung = !eventfd_write(hub->bell, 1);
}

void bnd_hub_set_alarm(struct bnd_hub *hub, uint64_t time)
{
	const struct itimerspec when = { .it_value = { (time_t)(time / BND_NS_PER_S),
						       (long)(time % BND_NS_PER_S) } };

	if (hub->alarm && hub->alarm <= time)
		return;
	hub->alarm = time;
	timerfd_settime(hub->timer, TFD_TIMER_ABSTIME, &when, NULL);
}
