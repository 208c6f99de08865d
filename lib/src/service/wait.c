// SPDX-License-Identifier: MIT
/* Waiting for a service to be registered, and for its manager to start. */
#include <bindery/bindery.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "object/binder.h"
#include "object/context.h"
#include "object/pool.h"
#include "object/recipient.h"
#include "service/client.h"

/* A notification cannot arrive while every serving thread is itself waiting. */
#define NOTIFICATION_FALLBACK_MS 1000
/* However short the wait, a manager gets this long to answer. */
#define ANSWER_TIMEOUT_MS 1000

/* Any news only rings the bell: the waiter then asks the manager again. */
struct bell {
	pthread_mutex_t lock;
	int fd; /* closed when the wait ends, which the callback may long outlive */
};

struct waiter {
	bnd_context *context;
	const char *name;
	uint64_t end;	  /* or zero */
	int cancel_state; /* the caller's, which holds only while it sleeps */
	struct bell *bell;
	bnd_binder *callback; /* owns the bell */
	bnd_recipient *recipient;
	struct bnd_manager subscribed; /* the one that has the callback, if any */
};

static void ring(bnd_binder *callback)
{
	BND_NO_CANCEL;
	struct bell *bell = bnd_binder_state(callback);

	pthread_mutex_lock(&bell->lock);
	if (bell->fd >= 0)
		eventfd_write(bell->fd, 1);
	pthread_mutex_unlock(&bell->lock);
}

static void silence(struct bell *bell)
{
	pthread_mutex_lock(&bell->lock);
	if (bell->fd >= 0)
		close(bell->fd);
	bell->fd = -1;
	pthread_mutex_unlock(&bell->lock);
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

static void unref_callback(void *callback)
{
	bnd_binder_unref(callback);
}

static bnd_status make_bell(struct waiter *waiter)
{
	static const struct bnd_class callback_type = {
		.size = sizeof(callback_type),
		.descriptor = BND_CALLBACK_DESCRIPTOR,
		.on_transact = on_registration,
		.on_destroy = free,
	};
	struct bell *bell = malloc(sizeof(*bell));

	waiter->callback = bell ? bnd_binder_new(&callback_type, bell) : NULL;
	if (!waiter->callback) {
		free(bell);
		return bnd_fail_plainly(BND_NO_MEMORY);
	}
	waiter->recipient = bnd_recipient_new(on_manager_death, waiter->callback, unref_callback);
	if (!waiter->recipient) {
		bnd_binder_unref(waiter->callback);
		return bnd_fail_plainly(BND_NO_MEMORY);
	}
	waiter->callback->is_internal = waiter->recipient->is_internal = true;
	*bell = (struct bell){ PTHREAD_MUTEX_INITIALIZER, eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK) };
	waiter->bell = bell;
	return bell->fd < 0 ? bnd_fail(-errno, 0, "cannot wait for a service: %m") : BND_OK;
}

static bnd_status send_callback(const struct waiter *waiter, enum bnd_manager_method method)
{
	const struct bnd_manager *manager = &waiter->subscribed;

	return bnd_manager_ask(manager, method,
			       bnd_manager_request(manager, waiter->name, waiter->callback), NULL);
}

/* For a manager that is not answering: it finds this when it runs again. */
static void post_unregistration(const struct waiter *waiter)
{
	const struct bnd_manager *manager = &waiter->subscribed;
	BND_AUTO_PARCEL *data = bnd_manager_request(manager, waiter->name, waiter->callback);

	bnd_transact(manager->binder,
		     bnd_manager_code(manager->dialect, BND_UNREGISTER_FOR_NOTIFICATIONS), data,
		     NULL, BND_FLAG_ONEWAY);
}

static bool is_unanswered(bnd_status status)
{
	return status == BND_TIMED_OUT || bnd_error_cause(status) == BND_CAUSE_PEER_FROZEN;
}

static void drop_subscription(struct waiter *waiter)
{
	if (bnd_remote_binder(waiter->subscribed.binder))
		bnd_unlink_to_death(waiter->subscribed.binder, waiter->recipient, NULL, 0, NULL);
	bnd_manager_drop(&waiter->subscribed);
}

static bnd_status subscribe(struct waiter *waiter, const struct bnd_manager *manager)
{
	bnd_status status = BND_OK;

	if (waiter->subscribed.binder == manager->binder &&
	    waiter->subscribed.epoch == manager->epoch)
		return BND_OK;
	drop_subscription(waiter);
	waiter->subscribed = *manager;
	if (bnd_remote_binder(bnd_binder_ref(manager->binder)))
		status = bnd_link_to_death(manager->binder, waiter->recipient, NULL, 0);
	status = status ?: send_callback(waiter, BND_REGISTER_FOR_NOTIFICATIONS);
	/* One that timed out may yet be registered. */
	if (status && status != BND_TIMED_OUT) {
		struct bnd_story story;

		bnd_story_save(&story);
		drop_subscription(waiter);
		bnd_story_restore(&story);
	}
	return status;
}

static int ms_left(const struct waiter *waiter)
{
	if (!waiter->end)
		return BND_FOREVER;
	return (int)((bnd_time_left(waiter->end) + BND_NS_PER_MS - 1) / BND_NS_PER_MS);
}

static bnd_status look(struct waiter *waiter, bnd_binder **service)
{
	const int left = ms_left(waiter);
	BND_DEADLINE(left >= 0 && left < ANSWER_TIMEOUT_MS ? ANSWER_TIMEOUT_MS : left);
	BND_AUTO_MANAGER manager = { 0 };
	bnd_status status = bnd_manager_find(waiter->context, &manager);

	if (!status && waiter->bell)
		status = subscribe(waiter, &manager);
	return status ?: bnd_manager_look_up(&manager, BND_GET_SERVICE, waiter->name, service);
}

static bnd_status serve_meanwhile(const struct waiter *waiter)
{
	return bnd_transport_of(waiter->context)->dispatch(waiter->context);
}

static bnd_status sleep_until_rung(const struct waiter *waiter, int nap_ms)
{
	struct pollfd fds[] = { { waiter->bell->fd, POLLIN, 0 },
				{ bnd_stand_in_fd(waiter->context), POLLIN, 0 } };
	const int left = ms_left(waiter);
	eventfd_t rings;

	bnd_cancel_restore(&waiter->cancel_state);
	poll(fds, 2, left >= 0 && left < nap_ms ? left : nap_ms);
	bnd_cancel_disable();
	eventfd_read(fds[0].fd, &rings);
	return fds[1].revents ? serve_meanwhile(waiter) : BND_OK;
}

static bool is_worth_waiting(bnd_status status)
{
	return status == BND_NAME_NOT_FOUND || status == BND_DEAD_OBJECT || is_unanswered(status);
}

/* Gives the outcome of the last look. */
static bnd_status keep_looking(struct waiter *waiter, bnd_binder **service)
{
	for (;;) {
		bnd_status status = look(waiter, service);

		if (!is_worth_waiting(status) || !ms_left(waiter))
			return status;
		if (status == BND_DEAD_OBJECT)
			drop_subscription(waiter);
		status = sleep_until_rung(waiter, status == BND_NAME_NOT_FOUND ?
							  NOTIFICATION_FALLBACK_MS :
							  MANAGER_RETRY_MS);
		if (status)
			return status;
	}
}

static void end_wait(struct waiter *waiter, bool may_ask)
{
	BND_DEADLINE(waiter->end ? ANSWER_TIMEOUT_MS : BND_FOREVER);

	if (bnd_is_alive(waiter->subscribed.binder) &&
	    waiter->subscribed.epoch == waiter->context->root_epoch &&
	    (!may_ask || is_unanswered(send_callback(waiter, BND_UNREGISTER_FOR_NOTIFICATIONS))))
		post_unregistration(waiter);
	drop_subscription(waiter);
	if (waiter->bell)
		silence(waiter->bell);
	bnd_recipient_unref(waiter->recipient);
}

static void abandon_wait(void *waiter)
{
	end_wait(waiter, false);
}

static bnd_status wait_for_news(struct waiter *waiter, bnd_binder **service)
{
	struct bnd_story story;
	bnd_status status;

	pthread_cleanup_push(abandon_wait, waiter);
	status = make_bell(waiter) ?: keep_looking(waiter, service);
	pthread_cleanup_pop(false);

	bnd_story_save(&story);
	end_wait(waiter, !is_unanswered(status));
	/* A notification left unread would make this process a client of the service for good. */
	if (bnd_stand_in_fd(waiter->context) >= 0)
		serve_meanwhile(waiter);
	bnd_story_restore(&story);
	return status;
}

/* Gives @on_timeout, with the cause, if time runs out. */
static bnd_status wait_for(bnd_context *context, const char *name, int timeout_ms,
			   bnd_status on_timeout, bnd_binder **service)
{
	bnd_status status = bnd_manager_prepare(&context, name);
	BND_NO_CANCEL;
	struct waiter waiter = { context, name, bnd_deadline_within(timeout_ms),
				 .cancel_state = cancel_ };
	const int allowed_ms = ms_left(&waiter);
	struct bnd_story story;

	*service = NULL;
	if (status)
		return status;
	bnd_story_save(&story);
	status = look(&waiter, service);
	if (is_worth_waiting(status) && ms_left(&waiter))
		status = wait_for_news(&waiter, service);
	if (!status)
		bnd_story_restore(&story);
	if (!is_worth_waiting(status))
		return status;

	if (waiter.end == bnd_thread_deadline)
		on_timeout = BND_TIMED_OUT;
	if (status == BND_DEAD_OBJECT && context->format.is_rpc)
		return bnd_fail(on_timeout, BND_CAUSE_NO_SERVICE_MANAGER, "nothing listens on %s",
				context->endpoint.name);
	if (status == BND_DEAD_OBJECT)
		return bnd_fail(on_timeout, BND_CAUSE_NO_SERVICE_MANAGER, BND_NO_MANAGER_FORMAT,
				context->endpoint.name);
	if (status == BND_NAME_NOT_FOUND)
		return bnd_fail(on_timeout, 0, "no service called '%s' appeared in %d ms", name,
				allowed_ms);
	return bnd_fail(on_timeout, bnd_error_cause(status),
			"the service manager of %s did not answer about '%s' in %d ms: it may be "
			"stopped or frozen",
			context->endpoint.name, name, allowed_ms);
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
