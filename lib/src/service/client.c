// SPDX-License-Identifier: MIT
#include <bindery/bindery.h>
#include <poll.h>

#include "base/deadline.h"
#include "base/error.h"
#include "object/context.h"
#include "parcel/parcel.h"
#include "service/client.h"
#include "service/release.h"

bnd_status bnd_manager_prepare(bnd_context **context, const char *name)
{
	return name ? bnd_context_resolve(context) :
		      bnd_fail(BND_UNEXPECTED_NULL, 0, "the service's name is NULL");
}

bnd_status bnd_manager_find(bnd_context *context, struct bnd_manager *manager)
{
	bnd_status status =
		bnd_context_object(context, &manager->binder) ?: bnd_release_check(context);

	manager->context = context;
	manager->dialect = context->release.spoken;
	manager->epoch = context->release.epoch;
	if (status)
		bnd_manager_drop(manager);
	return status;
}

bnd_status bnd_manager_await(bnd_context *context, struct bnd_manager *manager)
{
	const uint64_t end = bnd_deadline_within(GET_SERVICE_TIMEOUT_MS);
	bnd_status status;

	while ((status = bnd_manager_find(context, manager)) == BND_DEAD_OBJECT &&
	       bnd_time_left(end) > MANAGER_RETRY_MS * BND_NS_PER_MS)
		poll(NULL, 0, MANAGER_RETRY_MS);
	return status;
}

bnd_parcel *bnd_manager_request(const struct bnd_manager *manager, const char *name,
				bnd_binder *binder)
{
	bnd_parcel *data = bnd_parcel_in_format(bnd_format_of(manager->context));

	bnd_write_token(data, BND_MANAGER_DESCRIPTOR);
	if (name)
		bnd_write_string(data, name);
	if (binder)
		bnd_write_binder(data, binder);
	return data;
}

bnd_status bnd_manager_ask(const struct bnd_manager *manager, enum bnd_manager_method method,
			   bnd_parcel *data, bnd_parcel **reply)
{
	uint32_t code = bnd_manager_code(manager->dialect, method);
	bnd_parcel *answer = NULL;
	bnd_status status = bnd_transact(manager->binder, code, data, &answer, 0) ?:
				    bnd_read_exception(answer, NULL);

	bnd_parcel_free(data);
	if (reply)
		*reply = answer;
	else
		bnd_parcel_free(answer);
	return status;
}

bnd_status bnd_manager_add(const struct bnd_manager *manager, const char *name, bnd_binder *service,
			   bool allow_isolated, int32_t priority)
{
	bnd_parcel *data = bnd_manager_request(manager, name, service);

	bnd_write_bool(data, allow_isolated);
	bnd_write_int32(data, priority);
	bnd_context_offers(manager->context);
	return bnd_manager_ask(manager, BND_ADD_SERVICE, data, NULL);
}

bnd_status bnd_add_service(bnd_context *context, const char *name, bnd_binder *service,
			   bool allow_isolated)
{
	bnd_status status = bnd_manager_prepare(&context, name);
	BND_AUTO_MANAGER manager = { 0 };

	if (status || !service)
		return status ?: bnd_fail(BND_UNEXPECTED_NULL, 0, "the service to add is NULL");
	return bnd_manager_await(context, &manager) ?:
		       bnd_manager_add(&manager, name, service, allow_isolated,
				       BND_PRIORITY_DEFAULT);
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
bnd_status bnd_manager_look_up(const struct bnd_manager *manager, enum bnd_manager_method method,
			       const char *name, bnd_binder **service)
{
	BND_AUTO_PARCEL *reply = NULL;
	bnd_status status;

	if (!bnd_manager_code(manager->dialect, method))
		method = BND_CHECK_SERVICE_2;
	status = bnd_manager_ask(manager, method, bnd_manager_request(manager, name, NULL), &reply);
	if (!status && method == BND_CHECK_SERVICE_2)
		status = enter_union(reply, manager->dialect);
	status = status ?: bnd_read_nullable_binder(reply, service);
	if (!status && !*service)
		return bnd_fail(BND_NAME_NOT_FOUND, 0, "there is no service called '%s'", name);
	return status;
}

bnd_status bnd_check_service(bnd_context *context, const char *name, bnd_binder **service)
{
	BND_AUTO_MANAGER manager = { 0 };
	bnd_status status =
		bnd_manager_prepare(&context, name) ?: bnd_manager_find(context, &manager);

	*service = NULL;
	return status ?: bnd_manager_look_up(&manager, BND_CHECK_SERVICE, name, service);
}

bnd_status bnd_list_services(bnd_context *context, char ***names)
{
	BND_AUTO_MANAGER manager = { 0 };
	bnd_status status = bnd_context_resolve(&context) ?: bnd_manager_find(context, &manager);
	BND_AUTO_PARCEL *reply = NULL;
	bnd_parcel *data;
	size_t count;

	*names = NULL;
	if (status)
		return status;
	data = bnd_manager_request(&manager, NULL, NULL);
	bnd_write_int32(data, BND_PRIORITY_ALL);
	status = bnd_manager_ask(&manager, BND_LIST_SERVICES, data, &reply);
	return status ?: bnd_read_strings(reply, names, &count);
}

bnd_status bnd_is_declared(bnd_context *context, const char *name, bool *is_declared)
{
	BND_AUTO_MANAGER manager = { 0 };
	bnd_status status =
		bnd_manager_prepare(&context, name) ?: bnd_manager_find(context, &manager);
	BND_AUTO_PARCEL *reply = NULL;

	*is_declared = false;
	if (status)
		return status;
	status = bnd_manager_ask(&manager, BND_IS_DECLARED,
				 bnd_manager_request(&manager, name, NULL), &reply);
	return status ?: bnd_read_bool(reply, is_declared);
}
