// SPDX-License-Identifier: MIT
#include "request.h"

#include <stdlib.h>
#include <string.h>

#include "lib/src/base/dialect.h"

enum { NAME = 1, BINDER = 2, CALLBACK = 4, ALLOW_ISOLATED = 8, PRIORITY = 16 };

static const unsigned int arguments_of[BND_MANAGER_METHODS] = {
	[BND_GET_SERVICE] = NAME,
	[BND_GET_SERVICE_2] = NAME,
	[BND_CHECK_SERVICE] = NAME,
	[BND_CHECK_SERVICE_2] = NAME,
	[BND_ADD_SERVICE] = NAME | BINDER | ALLOW_ISOLATED | PRIORITY,
	[BND_LIST_SERVICES] = PRIORITY,
	[BND_REGISTER_FOR_NOTIFICATIONS] = NAME | CALLBACK,
	[BND_UNREGISTER_FOR_NOTIFICATIONS] = NAME | CALLBACK,
	[BND_IS_DECLARED] = NAME,
	[BND_GET_DECLARED_INSTANCES] = NAME,
	[BND_REGISTER_CLIENT_CALLBACK] = NAME | BINDER | CALLBACK,
	[BND_TRY_UNREGISTER_SERVICE] = NAME | BINDER,
};

enum bnd_manager_method method_of(enum bnd_dialect dialect, uint32_t code)
{
	enum bnd_manager_method method = 0;

	while (method < BND_MANAGER_METHODS && bnd_manager_code(dialect, method) != code)
		method++;
	return method;
}

static bnd_status read_arguments(bnd_parcel *data, unsigned int arguments, struct request *request,
				 bnd_status (*read_binder)(bnd_parcel *, bnd_binder **))
{
	bnd_status status = BND_OK;

	if (arguments & NAME)
		status = bnd_read_string(data, &request->name);
	if (!status && (arguments & BINDER))
		status = read_binder(data, &request->binder);
	if (!status && (arguments & CALLBACK))
		status = read_binder(data, &request->callback);
	if (!status && (arguments & ALLOW_ISOLATED))
		status = bnd_read_bool(data, &request->allow_isolated);
	if (!status && (arguments & PRIORITY))
		status = bnd_read_int32(data, &request->priority);
	return status;
}

bnd_status request_read(bnd_parcel *data, enum bnd_manager_method method, struct request *request)
{
	return read_arguments(data, arguments_of[method], request, bnd_read_binder);
}

void request_clear(struct request *request)
{
	free(request->name);
	bnd_binder_unref(request->binder);
	bnd_binder_unref(request->callback);
}

/* Gives NULL for one whose stability word is in another release's form. */
static bnd_status read_any_binder(bnd_parcel *data, bnd_binder **binder)
{
	bnd_status status;

	if (bnd_parcel_peek(data) != BND_BINDER_OBJECT)
		return BND_BAD_TYPE;
	status = bnd_read_binder(data, binder);
	return status == BND_BAD_TYPE ? BND_OK : status;
}

static bool suits(bnd_parcel *data, uint32_t code, enum bnd_dialect theirs, enum bnd_dialect ours)
{
	const enum bnd_manager_method method = method_of(theirs, code);
	const unsigned int arguments = method < BND_MANAGER_METHODS ? arguments_of[method] : 0;
	struct request request = { 0 };
	/* A probe has no arguments, or an empty name. */
	bool is_suited = arguments && !read_arguments(data, arguments, &request, read_any_binder) &&
			 !bnd_read_end(data) && (!request.name || *request.name);

	/* Android 12 alone has a stability word of its own. */
	if (is_suited && (arguments & (BINDER | CALLBACK)))
		is_suited = (request.binder || request.callback) ==
			    ((theirs == BND_ANDROID_12) == (ours == BND_ANDROID_12));
	request_clear(&request);
	return is_suited;
}

bool guess_releases(bnd_parcel *data, size_t start, uint32_t code, enum bnd_dialect ours,
		    char list[RELEASE_LIST_SIZE])
{
	char *end = list;

	for (int theirs = BND_ANDROID_11; theirs <= BND_ANDROID_16; theirs++) {
		const char *name = bnd_dialect_name(theirs);

		if (name && theirs != (int)ours && !bnd_parcel_seek(data, start) &&
		    suits(data, code, theirs, ours))
			end = stpcpy(stpcpy(end, end == list ? "" : " or "), name);
	}
	return end != list;
}
