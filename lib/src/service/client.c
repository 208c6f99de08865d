// SPDX-License-Identifier: MIT
#include <bindery/bindery.h>
#include <poll.h>

#include "base/error.h"
#include "object/context.h"
#include "parcel/parcel.h"
#include "service/client.h"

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

bnd_status bnd_manager_prepare(bnd_context **context, const char *name)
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
	bnd_status status = bnd_manager_prepare(&context, name);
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
bnd_status bnd_manager_look_up(bnd_context *context, enum bnd_manager_method method,
			       const char *name, bnd_binder **service)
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
	return bnd_manager_prepare(&context, name) ?:
		       bnd_manager_look_up(context, BND_CHECK_SERVICE, name, service);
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
	return bnd_manager_prepare(&context, name)					 ?:
		       ask(context, BND_IS_DECLARED, request_for(context, name), &reply) ?:
		       bnd_read_bool(reply, is_declared);
}

bnd_status bnd_manager_send_callback(bnd_context *context, enum bnd_manager_method method,
				     const char *name, bnd_binder *callback)
{
	bnd_parcel *data = request_for(context, name);

	bnd_write_binder(data, callback);
	return ask(context, method, data, NULL);
}
