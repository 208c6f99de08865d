// SPDX-License-Identifier: MIT
/* What comes first in a parcel: a request's token, or a reply's exception. */
#include <stdlib.h>

#include "base/error.h"
#include "base/exception.h"
#include "parcel/parcel.h"

#define STRICT_MODE_GATHER INT32_MIN
#define NO_WORK_SOURCE (-1)
#define SYSTEM_HEADER 0x53595354 /* "SYST" */
#define VENDOR_HEADER 0x564e4452 /* "VNDR" */

/* Java puts these before a reply. */
#define EX_HAS_NOTED_APP_OPS (-127)
#define EX_HAS_REPLY_HEADER (-128)

static int32_t header_of(const bnd_parcel *parcel)
{
	return parcel && parcel->format.is_vendor ? VENDOR_HEADER : SYSTEM_HEADER;
}

bnd_status bnd_write_token(bnd_parcel *parcel, const char *descriptor)
{
	const int32_t words[] = { STRICT_MODE_GATHER, NO_WORK_SOURCE, header_of(parcel) };

	if (parcel && !parcel->format.is_rpc)
		bnd_write_raw(parcel, words, sizeof(words));
	return bnd_write_string(parcel, descriptor);
}

static bool read_token_words(bnd_parcel *parcel)
{
	const void *words;

	if (parcel && parcel->format.is_rpc)
		return true;
	return !bnd_read_raw(parcel, &words, 3 * sizeof(int32_t)) &&
	       ((const int32_t *)words)[2] == header_of(parcel);
}

bnd_status bnd_read_token(bnd_parcel *parcel, const char *descriptor)
{
	const uint16_t *units;
	size_t length;

	if (!read_token_words(parcel) || bnd_read_string16(parcel, &units, &length) || !units ||
	    !bnd_utf16_equals(units, length, descriptor))
		return bnd_fail(BND_BAD_TYPE, 0, "the request is not for %s", descriptor);
	return BND_OK;
}

bnd_status bnd_write_no_exception(bnd_parcel *parcel)
{
	return bnd_write_int32(parcel, BND_EX_NONE);
}

static bnd_status write_exception(bnd_parcel *parcel, int32_t code, int32_t error,
				  const char *message)
{
	if (code == BND_EX_NONE)
		return bnd_write_no_exception(parcel);
	bnd_write_int32(parcel, code);
	bnd_write_string(parcel, message ? message : "");
	bnd_write_int32(parcel, 0); /* no stack trace */
	if (code == BND_EX_SERVICE_SPECIFIC)
		bnd_write_int32(parcel, error);
	else if (code == BND_EX_PARCELABLE)
		bnd_write_int32(parcel, 0);
	return bnd_parcel_status(parcel);
}

bnd_status bnd_write_exception(bnd_parcel *parcel, enum bnd_exception_code code,
			       const char *message)
{
	return write_exception(parcel, code, 0, message);
}

bnd_status bnd_write_service_error(bnd_parcel *parcel, int32_t error, const char *message)
{
	return write_exception(parcel, BND_EX_SERVICE_SPECIFIC, error, message);
}

/* The size counts itself, or is zero. */
static bnd_status skip_sized(bnd_parcel *parcel)
{
	size_t start = bnd_parcel_position(parcel);
	int32_t size;
	bnd_status status = bnd_read_int32(parcel, &size);

	if (status || !size)
		return status;
	if (size < 4 || bnd_parcel_seek(parcel, start + size))
		return bnd_fail(BND_BAD_VALUE, 0, "a reply header has the size %d", size);
	return BND_OK;
}

static bnd_status read_exception(bnd_parcel *parcel, struct bnd_exception *exception)
{
	bnd_status status = bnd_read_int32(parcel, &exception->code);

	if (exception->code == EX_HAS_NOTED_APP_OPS)
		status = skip_sized(parcel) ?: bnd_read_int32(parcel, &exception->code);
	if (exception->code == EX_HAS_REPLY_HEADER) {
		exception->code = BND_EX_NONE;
		return skip_sized(parcel);
	}
	if (status || !exception->code)
		return status;

	status = bnd_read_nullable_string(parcel, &exception->message) ?: skip_sized(parcel);
	if (!status && exception->code == BND_EX_SERVICE_SPECIFIC)
		return bnd_read_int32(parcel, &exception->service_error);
	if (!status && exception->code == BND_EX_PARCELABLE)
		return skip_sized(parcel);
	return status;
}

bnd_status bnd_read_exception(bnd_parcel *parcel, struct bnd_exception *exception)
{
	struct bnd_exception found = { 0 };
	bnd_status status = read_exception(parcel, &found);

	if (exception)
		*exception = (struct bnd_exception){ 0 };
	if (!status && found.code) {
		status = bnd_record_exception(found.code, found.service_error, found.message);
		if (exception) {
			*exception = found;
			return status;
		}
	}
	free(found.message);
	return status;
}
