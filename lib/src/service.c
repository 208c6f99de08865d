// SPDX-License-Identifier: MIT
#include <bindery/bindery.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "call.h"
#include "error.h"
#include "manager_protocol.h"
#include "parcel.h"

#define GET_SERVICE_TIMEOUT_MS 5000
/* Nothing announces a manager's start, so it is looked for at this interval. */
#define MANAGER_RETRY_MS 100
/* A notification cannot arrive while every serving thread is itself waiting. */
#define NOTIFICATION_FALLBACK_MS 1000

static bnd_parcel *request_for(const bnd_context *context, const char *name)
{
	bnd_parcel *data = bnd_parcel_in_format(context->format);

	bnd_write_token(data, BND_MANAGER_DESCRIPTOR);
	if (name)
		bnd_write_string(data, name);
	return data;
}

/* Frees @data. The reply, if wanted, is left after its exception. */
static bnd_status ask(bnd_context *context, enum bnd_manager_method method, bnd_parcel *data,
		      bnd_parcel **reply)
{
	uint32_t code = bnd_manager_code(context->format.dialect, method);
	BND_AUTO_BINDER *manager = NULL;
	bnd_parcel *answer = NULL;
	bnd_status status = bnd_context_object(context, &manager)		  ?:
				    bnd_transact(manager, code, data, &answer, 0) ?:
				    bnd_read_exception(answer, NULL);

	bnd_parcel_free(data);
	if (reply)
		*reply = answer;
	else
		bnd_parcel_free(answer);
	return status;
}

static bnd_status prepare(bnd_context **context, const char *name)
{
	return name ? bnd_context_resolve(context) :
		      bnd_fail(BND_UNEXPECTED_NULL, 0, "the service's name is NULL");
}

static bool has_manager(bnd_context *context)
{
	BND_AUTO_BINDER *manager = NULL;

	return bnd_context_object(context, &manager) != BND_DEAD_OBJECT;
}

bnd_status bnd_add_service(bnd_context *context, const char *name, bnd_binder *service,
			   bool allow_isolated)
{
	bnd_status status = prepare(&context, name);
	bnd_parcel *data;

	if (status || !service)
		return status ?: bnd_fail(BND_UNEXPECTED_NULL, 0, "the service to add is NULL");
	for (int waited = 0; waited < GET_SERVICE_TIMEOUT_MS && !has_manager(context);
	     waited += MANAGER_RETRY_MS)
		poll(NULL, 0, MANAGER_RETRY_MS);
	data = request_for(context, name);
	bnd_write_binder(data, service);
	bnd_write_bool(data, allow_isolated);
	bnd_write_int32(data, BND_PRIORITY_DEFAULT);
	return ask(context, BND_ADD_SERVICE, data, NULL);
}

/* Moves to the binder in a Service union. Its other member is a proxy over a socket. */
static bnd_status enter_union(bnd_parcel *reply, enum bnd_dialect dialect)
{
	int32_t is_present, tag = 0;
	size_t mark;
	bnd_status status = bnd_read_int32(reply, &is_present) ?: bnd_read_int32(reply, &tag);

	if (status || tag)
		return status ?: bnd_fail(BND_BAD_TYPE, 0, "the service is not on a binder device");
	return dialect == BND_ANDROID_15_R6 ? BND_OK :
					      bnd_read_parcelable_begin(reply, &mark, NULL);
}

/* getService does not wait either, but it has Android start a lazy service. */
static bnd_status look_up(bnd_context *context, enum bnd_manager_method method, const char *name,
			  bnd_binder **service)
{
	BND_AUTO_PARCEL *reply = NULL;
	bnd_status status;

	if (!bnd_manager_code(context->format.dialect, method))
		method = BND_CHECK_SERVICE_2;
	status = ask(context, method, request_for(context, name), &reply);
	if (!status && method == BND_CHECK_SERVICE_2)
		status = enter_union(reply, context->format.dialect);
	status = status ?: bnd_read_nullable_binder(reply, service);
	if (!status && !*service)
		return bnd_fail(BND_NAME_NOT_FOUND, 0, "there is no service called '%s'", name);
	return status;
}

bnd_status bnd_check_service(bnd_context *context, const char *name, bnd_binder **service)
{
	*service = NULL;
	return prepare(&context, name) ?: look_up(context, BND_CHECK_SERVICE, name, service);
}

bnd_status bnd_list_services(bnd_context *context, char ***names)
{
	bnd_status status = bnd_context_resolve(&context);
	BND_AUTO_PARCEL *reply = NULL;
	bnd_parcel *data;
	size_t count;

	*names = NULL;
	if (status)
		return status;
	data = request_for(context, NULL);
	bnd_write_int32(data, BND_PRIORITY_ALL);
	return ask(context, BND_LIST_SERVICES, data, &reply) ?:
							       bnd_read_strings(reply, names, &count);
}

bnd_status bnd_is_declared(bnd_context *context, const char *name, bool *is_declared)
{
	BND_AUTO_PARCEL *reply = NULL;

	*is_declared = false;
	return prepare(&context, name)							 ?:
		       ask(context, BND_IS_DECLARED, request_for(context, name), &reply) ?:
		       bnd_read_bool(reply, is_declared);
}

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
	bnd_parcel *data = request_for(waiter->context, waiter->name);

	bnd_write_binder(data, waiter->callback);
	return ask(waiter->context, method, data, NULL);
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
		bnd_status status =
			subscribe(waiter) ?:
				look_up(waiter->context, BND_GET_SERVICE, waiter->name, service);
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
	status = prepare(&context, name) ?: look_up(context, BND_GET_SERVICE, name, service);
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
				context->device);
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
