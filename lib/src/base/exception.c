// SPDX-License-Identifier: MIT
#include <bindery/parcel.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/compiler.h"
#include "base/error.h"
#include "base/exception.h"

struct thrown {
	struct bnd_exception exception;
	unsigned int serial; /* of the failure that it explains */
	char message[];
};

/* Each thread's latest. */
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

/* @message may lie in the exception, or the failure, that this one replaces. */
bnd_status bnd_record_exception(int32_t code, int32_t service_error, const char *message)
{
	const bnd_status status = nearest_status(code);
	size_t length = message ? strlen(message) : 0;
	struct thrown *thrown = calloc(1, sizeof(*thrown) + length + 1);
	void *previous = pthread_getspecific(latest_key);

	if (thrown && length)
		memcpy(thrown->message, message, length + 1);
	if (code == BND_EX_SERVICE_SPECIFIC && !length)
		bnd_record_failure(status, 0, "the service refused: error %d", service_error);
	else
		bnd_record_failure(status, 0, "the service refused: %s", message ?: "");
	if (!thrown || pthread_setspecific(latest_key, thrown)) {
		free(thrown);
		return status;
	}
	thrown->exception = (struct bnd_exception){ code, service_error, thrown->message };
	thrown->serial = bnd_failure_serial;
	free(previous);
	return status;
}

void bnd_forget_exception(void)
{
	const struct thrown *thrown = pthread_getspecific(latest_key);

	if (thrown && thrown->serial == bnd_failure_serial)
		bnd_forget_failure();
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
	const struct thrown *thrown = pthread_getspecific(latest_key);

	if (!thrown || thrown->serial != bnd_failure_serial ||
	    nearest_status(thrown->exception.code) != status)
		return NULL;
	return &thrown->exception;
}
