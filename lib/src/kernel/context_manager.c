// SPDX-License-Identifier: MIT
#include <poll.h>
#include <sys/ioctl.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "kernel/call.h"
#include "kernel/carrier.h"
#include "kernel/context_manager.h"
#include "kernel/flat.h"
#include "kernel/handle.h"
#include "kernel/request.h"

#define TAKEOVER_RETRY_MS 10
#define TAKEOVER_TIMEOUT_MS 5000
#define UNTOLD_ID (-1)

static bnd_status ask(bnd_context *context, uint32_t code, bnd_parcel **reply)
{
	BND_AUTO_PARCEL *data = bnd_parcel_in_format(bnd_format_of(context));
	const struct bnd_request request = { code, 0, data, .deadline = bnd_thread_deadline };

	return bnd_parcel_status(data) ?: bnd_request_root(context, &request, reply);
}

/* Only Bindery's driver knows for sure which manager it has. On another, @id must do. */
static void note_manager(bnd_context *context, uint32_t id)
{
	struct bnd_device *device = bnd_as_device(context);

	pthread_mutex_lock(&context->lock);
	if (device->has_extension)
		ioctl(device->fd, BINDERY_GET_MANAGER_SERIAL, &id);
	if (device->manager_id != id)
		context->root_epoch++;
	device->manager_id = id;
	pthread_mutex_unlock(&context->lock);
}

/* Handle 0 reaches whoever has it now, so a restart may pass without a call that fails. */
static bnd_status reach_manager(bnd_context *context)
{
	BND_AUTO_PARCEL *told = NULL, *pinged = NULL;
	bnd_status status;
	struct bnd_story story;
	int32_t id = UNTOLD_ID;

	bnd_story_save(&story);
	status = ask(context, BND_DEBUG_PID_TRANSACTION, &told) ?: bnd_read_int32(told, &id);
	/* A new container repeats the pid, so our manager follows it with something better. */
	if (!status && told->position < told->size)
		status = bnd_read_int32(told, &id);
	if (status && !bnd_error_cause(status)) {
		id = UNTOLD_ID;
		bnd_story_restore(&story);
		status = ask(context, BND_PING_TRANSACTION, &pinged);
	}
	if (!status || status == BND_DEAD_OBJECT)
		note_manager(context, status ? 0 : id);
	return status;
}

/* A dead manager's proxy stays dead, so its successor needs a new one. */
static void retire_dead_manager(bnd_context *context)
{
	bnd_binder *dead = NULL;
	struct bnd_proxy *proxy;

	pthread_mutex_lock(&context->lock);
	proxy = bnd_handle_find(context, 0);
	if (proxy && proxy->is_dead)
		dead = bnd_binder_ref(&proxy->binder);
	pthread_mutex_unlock(&context->lock);
	if (!dead)
		return;

	bnd_carriers_fail(proxy);
	pthread_mutex_lock(&context->lock);
	bnd_proxy_retire(proxy);
	pthread_mutex_unlock(&context->lock);
	note_manager(context, 0);
	/* Its watch went with the handle, perhaps before the notice was read. */
	bnd_send_obituary(dead);
	bnd_binder_unref(dead);
}

bnd_status bnd_context_manager_get(bnd_context *context, bnd_binder **object)
{
	*object = bnd_binder_ref(bnd_as_device(context)->manager);
	if (*object)
		return BND_OK;
	retire_dead_manager(context);
	return reach_manager(context) ?: bnd_handle_import(context, 0, object);
}

/* Oneway, since a live manager may be stuck. */
static bool manager_is_dead(bnd_context *context)
{
	BND_AUTO_PARCEL *data = bnd_parcel_in_format(bnd_format_of(context));
	const struct bnd_request ping = { BND_PING_TRANSACTION, BND_FLAG_ONEWAY, .data = data };
	bool is_dead = false;

	if (data)
		bnd_call_handle(context, 0, &ping, NULL, &is_dead);
	return is_dead;
}

/* Returns an errno. A manager that has just died holds its place until the driver catches up. */
static int claim_handle_zero(bnd_context *context, const bnd_binder *object)
{
	BND_NO_CANCEL;
	struct flat_binder_object flat = bnd_flatten(object);

	for (int waited = 0; ioctl(bnd_as_device(context)->fd, BINDER_SET_CONTEXT_MGR_EXT, &flat);
	     waited += TAKEOVER_RETRY_MS) {
		int error = errno;

		if (error != EBUSY || waited >= TAKEOVER_TIMEOUT_MS || !manager_is_dead(context))
			return error;
		poll(NULL, 0, TAKEOVER_RETRY_MS);
	}
	return 0;
}

bnd_status bnd_context_manager_set(bnd_context *context, bnd_binder *object)
{
	int error = claim_handle_zero(context, bnd_binder_ref(object));

	if (!error) {
		bnd_as_device(context)->manager = object;
		context->root_epoch++;
		return BND_OK;
	}
	bnd_binder_unref(object);
	if (error == EBUSY)
		return bnd_fail(BND_ALREADY_EXISTS, 0, "%s already has a service manager",
				context->endpoint.name);
	if (error == EPERM)
		return bnd_fail(
			BND_PERMISSION_DENIED, 0,
			"only the user who first managed %s may manage it again; on Bindery, "
			"root can lift that with 'binderctl --device %s forget-manager'",
			context->endpoint.name, context->endpoint.name);
	return bnd_fail(-error, 0, "cannot manage %s: %s", context->endpoint.name,
			bnd_status_name(-error));
}
