// SPDX-License-Identifier: MIT
/* What keeps generated code from being led too deep, or into too much memory, by a peer. */
#include <bindery/aidl.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/error.h"
#include "base/exception.h"
#include "parcel/parcel.h"

/* An item of a few bytes on the wire may be a large struct in memory. */
#define BASE_ALLOWANCE (16 << 20)
#define ALLOWANCE_PER_BYTE 64

/* A spoiled parcel keeps the story of its first failure. */
bnd_status bnd_aidl_fail(bnd_parcel *parcel, bnd_status status, const char *format, ...)
{
	char message[BND_MESSAGE_SIZE];
	va_list arguments;

	if (parcel && parcel->status)
		return parcel->status;
	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	bnd_record_failure(status, 0, "%s", message);
	return parcel ? bnd_parcel_spoil(parcel, status) : status;
}

bnd_status bnd_aidl_allocate(bnd_parcel *parcel, size_t count, size_t size, void **memory)
{
	uint64_t allowance = BASE_ALLOWANCE + ALLOWANCE_PER_BYTE * (uint64_t)parcel->size;
	size_t bytes;

	*memory = NULL;
	if (allowance > INT32_MAX)
		allowance = INT32_MAX;
	if (__builtin_mul_overflow(count, size, &bytes) || bytes > allowance - parcel->allocated)
		return bnd_fail(BND_NO_MEMORY, 0, "a parcel of %zu bytes asks for too much memory",
				parcel->size);
	parcel->allocated += bytes;
	*memory = calloc(1, bytes ?: 1);
	return *memory ? BND_OK : bnd_fail_plainly(BND_NO_MEMORY);
}

bnd_status bnd_aidl_nest(bnd_parcel *parcel, int step)
{
	if (!parcel)
		return bnd_parcel_status(parcel);
	parcel->depth += step;
	if (parcel->depth > BND_AIDL_MAX_DEPTH && !parcel->status)
		return bnd_fail(BND_BAD_VALUE, 0, "parcelables are nested more than %d deep",
				BND_AIDL_MAX_DEPTH);
	return parcel->status;
}

bnd_status bnd_aidl_accept(bnd_parcel *request)
{
	/* A request to a local object may be sent again. */
	request->allocated = 0;
	bnd_forget_exception();
	return bnd_read_end(request);
}
