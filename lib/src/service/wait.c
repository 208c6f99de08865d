// SPDX-License-Identifier: MIT
/* Waiting for a service to be registered, and for its manager to start. */
#include <bindery/bindery.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "base/error.h"
#include "object/context.h"
#include "object/pool.h"
#include "service/client.h"

/* A notification cannot arrive while every serving thread is itself waiting. */
#define NOTIFICATION_FALLBACK_MS 1000

/* Any news only rings the bell: the waiter then asks the manager again. */
struct waiter {
	bnd_context *context;
	const char *name;
	int bell;
	bnd_binder *callback; /* owns the bell, and may outlive the wait */
	bnd_recipient *recipient;
	bnd_binder *manager; /* the one that has the callback, if any */
};

static void ring(bnd_binder *callback)
{
	eventfd_write(*(int *)bnd_binder_state(callback), 1);
}

static bnd_status on_registration(bnd_binder *self, uint32_t code, bnd_parcel *data,
				  bnd_parcel *reply, uint32_t flags)
{
	if (code != BND_ON_REGISTRATION)
		return BND_UNKNOWN_TRANSACTION;
	ring(self);
	return BND_OK;
}

static void on_manager_death(void *callback, bnd_binder *who, void *cookie, enum bnd_event event)
{
	ring(callback);
}

static void close_bell(void *bell)
{
	close(*(int *)bell);
	free(bell);
}

static void unref_callback(void *callback)
{
	bnd_binder_unref(callback);
}

static bnd_status waiter_init(struct waiter *waiter)
{
	static const struct bnd_class callback_type = {
		.size = sizeof(callback_type),
		.descriptor = BND_CALLBACK_DESCRIPTOR,
		.on_transact = on_registration,
		.on_destroy = close_bell,
	};
	int *bell = malloc(sizeof(*bell));

	if (!bell)
		return bnd_fail_plainly(BND_NO_MEMORY);
	waiter->bell = *bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	waiter->callback = *bell < 0 ? NULL : bnd_binder_new(&callback_type, bell);
	if (!waiter->callback) {
		bnd_status status = bnd_fail(-errno, 0, "cannot wait for a service: %m");

		close_bell(bell);
		return status;
	}
	waiter->recipient = bnd_recipient_new(on_manager_death, waiter->callback, unref_callback);
	if (waiter->recipient)
		return BND_OK;
	bnd_binder_unref(waiter->callback);
	return bnd_fail_plainly(BND_NO_MEMORY);
}

static bnd_status send_callback(const struct waiter *waiter, enum bnd_manager_method method)
{
	return bnd_manager_send_callback(waiter->context, method, waiter->name, waiter->callback);
}

static void unsubscribe(struct waiter *waiter)
{
	if (bnd_is_alive(waiter->manager))
		send_callback(waiter, BND_UNREGISTER_FOR_NOTIFICATIONS);
	if (bnd_remote_binder(waiter->manager))
		bnd_unlink_to_death(waiter->manager, waiter->recipient, NULL, 0, NULL);
	bnd_binder_unref(waiter->manager);
	waiter->manager = NULL;
}

static bnd_status subscribe(struct waiter *waiter)
{
	bnd_status status;

	if (bnd_is_alive(waiter->manager))
		return BND_OK;
	unsubscribe(waiter);
	status = bnd_context_object(waiter->context, &waiter->manager);
	if (bnd_remote_binder(waiter->manager))
		status = bnd_link_to_death(waiter->manager, waiter->recipient, NULL, 0);
	return status ?: send_callback(waiter, BND_REGISTER_FOR_NOTIFICATIONS);
}

static bnd_status sleep_until_rung(const struct waiter *waiter, int timeout_ms)
{
	struct pollfd fds[] = { { waiter->bell, POLLIN, 0 },
				{ bnd_stand_in_fd(waiter->context), POLLIN, 0 } };
	eventfd_t rings;

	poll(fds, 2, timeout_ms);
	eventfd_read(waiter->bell, &rings);
	return fds[1].revents ? bnd_dispatch(waiter->context) : BND_OK;
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static bool is_worth_waiting(bnd_status status)
{
	return status == BND_NAME_NOT_FOUND || status == BND_DEAD_OBJECT;
}

static bnd_status wait_until(struct waiter *waiter, int64_t deadline, bnd_binder **service)
{
	for (;;) {
		bnd_status status = subscribe(waiter) ?:
					    bnd_manager_look_up(waiter->context, BND_GET_SERVICE,
								waiter->name, service);
		int64_t left = deadline - now_ms();
		int nap = status == BND_DEAD_OBJECT ? MANAGER_RETRY_MS : NOTIFICATION_FALLBACK_MS;

		if (!is_worth_waiting(status))
			return status;
		if (left <= 0)
			return status == BND_DEAD_OBJECT ? status : BND_TIMED_OUT;
		if (status == BND_DEAD_OBJECT)
			unsubscribe(waiter);
		status = sleep_until_rung(waiter, left < nap ? (int)left : nap);
		if (status)
			return status;
	}
}

/* Gives @on_timeout, with the cause, if time runs out. */
static bnd_status wait_for(bnd_context *context, const char *name, int timeout_ms,
			   bnd_status on_timeout, bnd_binder **service)
{
	int64_t deadline = timeout_ms < 0 ? INT64_MAX : now_ms() + timeout_ms;
	struct waiter waiter = { .name = name };
	bnd_status status;

	*service = NULL;
	status = bnd_manager_prepare(&context, name) ?:
			 bnd_manager_look_up(context, BND_GET_SERVICE, name, service);
	if (!is_worth_waiting(status))
		return status;
	waiter.context = context;
	status = waiter_init(&waiter);
	if (status)
		return status;
	status = wait_until(&waiter, deadline, service);
	unsubscribe(&waiter);
	bnd_recipient_unref(waiter.recipient);

	if (status == BND_DEAD_OBJECT)
		return bnd_fail(on_timeout, BND_CAUSE_NO_SERVICE_MANAGER, BND_NO_MANAGER_FORMAT,
				context->endpoint.name);
	if (status == BND_TIMED_OUT)
		return bnd_fail(on_timeout, 0, "no service called '%s' appeared in %d ms", name,
				timeout_ms);
	return status;
}

bnd_status bnd_get_service(bnd_context *context, const char *name, bnd_binder **service)
{
	return wait_for(context, name, GET_SERVICE_TIMEOUT_MS, BND_NAME_NOT_FOUND, service);
}

bnd_status bnd_wait_for_service(bnd_context *context, const char *name, int timeout_ms,
				bnd_binder **service)
{
	return wait_for(context, name, timeout_ms, BND_TIMED_OUT, service);
}
