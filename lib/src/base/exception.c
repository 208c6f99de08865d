// SPDX-License-Identifier: MIT
#include <bindery/parcel.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/compiler.h"
#include "base/error.h"
#include "base/exception.h"

/* A thread's latest, with its message after it in the same allocation. */
static pthread_key_t latest_key;

BND_ON_LOAD static void create_latest_key(void)
{
	pthread_key_create(&latest_key, free);
}

static bnd_status nearest_status(int32_t code)
{
	switch (code) {
	case BND_EX_SECURITY:
		return BND_PERMISSION_DENIED;
	case BND_EX_BAD_PARCELABLE:
	case BND_EX_ILLEGAL_ARGUMENT:
		return BND_BAD_VALUE;
	case BND_EX_NULL_POINTER:
		return BND_UNEXPECTED_NULL;
	case BND_EX_ILLEGAL_STATE:
	case BND_EX_UNSUPPORTED_OPERATION:
		return BND_INVALID_OPERATION;
	default:
		return BND_FAILED_TRANSACTION;
	}
}

/* @message may lie in the exception that this one replaces. */
bnd_status bnd_record_exception(int32_t code, int32_t service_error, const char *message)
{
	size_t length = message ? strlen(message) : 0;
	struct bnd_exception *exception = calloc(1, sizeof(*exception) + length + 1);
	void *previous = pthread_getspecific(latest_key);

	if (!exception || pthread_setspecific(latest_key, exception)) {
		free(exception);
		return bnd_fail_plainly(nearest_status(code));
	}
	*exception = (struct bnd_exception){ code, service_error, (char *)(exception + 1) };
	memcpy(exception->message, message ?: "", length);
	free(previous);
	if (code == BND_EX_SERVICE_SPECIFIC && !length)
		return bnd_fail(nearest_status(code), BND_CAUSE_EXCEPTION,
				"the service refused: error %d", service_error);
	return bnd_fail(nearest_status(code), BND_CAUSE_EXCEPTION, "the service refused: %s",
			exception->message);
}

bnd_status bnd_throw(enum bnd_exception_code code, const char *message)
{
	return code == BND_EX_NONE ? BND_OK : bnd_record_exception(code, 0, message);
}

bnd_status bnd_throw_service_error(int32_t error, const char *message)
{
	return bnd_record_exception(BND_EX_SERVICE_SPECIFIC, error, message);
}

const struct bnd_exception *bnd_error_exception(bnd_status status)
{
	return bnd_error_cause(status) == BND_CAUSE_EXCEPTION ? pthread_getspecific(latest_key) :
								NULL;
}
