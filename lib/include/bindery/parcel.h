/* SPDX-License-Identifier: MIT */
/*
 * A parcel is a request or a reply, in Android's wire format. Writes append, and reads advance
 * from the start. A received parcel is read where the driver put it, and cannot be written.
 *
 * The first write to fail spoils the parcel: later writes, and sending it, return that error, so
 * writes need no checks of their own. A NULL parcel counts as spoiled by NO_MEMORY. A read fails
 * with NOT_ENOUGH_DATA past the end, BAD_VALUE if malformed, BAD_TYPE for the wrong kind of
 * object, and UNEXPECTED_NULL for a null that it does not allow; it then gives zero or NULL.
 */
#ifndef BINDERY_PARCEL_H
#define BINDERY_PARCEL_H

#include <bindery/status.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An empty parcel in the dialect of @target's context; the default one if it is NULL or local. */
BND_API bnd_parcel *bnd_parcel_new(bnd_binder *target);
BND_API void bnd_parcel_free(bnd_parcel *parcel);
BND_API bnd_status bnd_parcel_status(const bnd_parcel *parcel);

/* The raw bytes, valid until the next write. */
BND_API const void *bnd_parcel_data(const bnd_parcel *parcel);
BND_API size_t bnd_parcel_size(const bnd_parcel *parcel);
BND_API size_t bnd_parcel_position(const bnd_parcel *parcel);
/* BAD_INDEX unless @position is a multiple of 4 within the data. */
BND_API bnd_status bnd_parcel_seek(bnd_parcel *parcel, size_t position);

enum bnd_object_kind { BND_NO_OBJECT, BND_BINDER_OBJECT, BND_FD_OBJECT, BND_OTHER_OBJECT };
/* What starts at the read position, for tools that print a parcel they do not know. */
BND_API enum bnd_object_kind bnd_parcel_peek(const bnd_parcel *parcel);

/* A request starts with a token. Reading fails with BAD_TYPE if it is for another interface. */
BND_API bnd_status bnd_write_token(bnd_parcel *parcel, const char *descriptor);
BND_API bnd_status bnd_read_token(bnd_parcel *parcel, const char *descriptor);
/* BAD_VALUE if anything is left unread. */
BND_API bnd_status bnd_read_end(const bnd_parcel *parcel);

BND_API bnd_status bnd_write_bool(bnd_parcel *parcel, bool value);
BND_API bnd_status bnd_write_byte(bnd_parcel *parcel, int8_t value);
BND_API bnd_status bnd_write_char(bnd_parcel *parcel, uint16_t value);
BND_API bnd_status bnd_write_int32(bnd_parcel *parcel, int32_t value);
BND_API bnd_status bnd_write_int64(bnd_parcel *parcel, int64_t value);
BND_API bnd_status bnd_write_float(bnd_parcel *parcel, float value);
BND_API bnd_status bnd_write_double(bnd_parcel *parcel, double value);
BND_API bnd_status bnd_read_bool(bnd_parcel *parcel, bool *value);
BND_API bnd_status bnd_read_byte(bnd_parcel *parcel, int8_t *value);
BND_API bnd_status bnd_read_char(bnd_parcel *parcel, uint16_t *value);
BND_API bnd_status bnd_read_int32(bnd_parcel *parcel, int32_t *value);
BND_API bnd_status bnd_read_int64(bnd_parcel *parcel, int64_t *value);
BND_API bnd_status bnd_read_float(bnd_parcel *parcel, float *value);
BND_API bnd_status bnd_read_double(bnd_parcel *parcel, double *value);

/* Bytes with no length before them, padded to 4. What is read points into the parcel. */
BND_API bnd_status bnd_write_raw(bnd_parcel *parcel, const void *bytes, size_t size);
BND_API bnd_status bnd_read_raw(bnd_parcel *parcel, const void **bytes, size_t size);

/*
 * AIDL's String: UTF-8 here, UTF-16 on the wire. NULL writes a null. Invalid text, or a NUL inside
 * it, is BAD_VALUE. Free what is read with free().
 */
BND_API bnd_status bnd_write_string(bnd_parcel *parcel, const char *text);
BND_API bnd_status bnd_read_string(bnd_parcel *parcel, char **text);
BND_API bnd_status bnd_read_nullable_string(bnd_parcel *parcel, char **text);

/*
 * String16 and String8, unconverted and unchecked; NULL is a null. What is read points into the
 * parcel, and has a NUL after its @length units.
 */
BND_API bnd_status bnd_write_string16(bnd_parcel *parcel, const uint16_t *units, size_t length);
BND_API bnd_status bnd_read_string16(bnd_parcel *parcel, const uint16_t **units, size_t *length);
BND_API bnd_status bnd_write_string8(bnd_parcel *parcel, const char *bytes, size_t length);
BND_API bnd_status bnd_read_string8(bnd_parcel *parcel, const char **bytes, size_t *length);

/* In memory: bool, int8_t, uint16_t, int32_t, int64_t, float and double. */
enum bnd_type { BND_BOOL, BND_BYTE, BND_CHAR, BND_INT32, BND_INT64, BND_FLOAT, BND_DOUBLE };

/* The count of a null array, in every function below. */
#define BND_NULL_ARRAY ((ssize_t)-1)

/* Free what is read with free(). An empty or null array gives NULL. */
BND_API bnd_status bnd_write_array(bnd_parcel *parcel, enum bnd_type type, const void *items,
				   ssize_t count);
BND_API bnd_status bnd_read_array(bnd_parcel *parcel, enum bnd_type type, void **items,
				  ssize_t *count);
/* An array of BND_BYTE, without the copy: what is read points into the parcel. */
BND_API bnd_status bnd_read_bytes(bnd_parcel *parcel, const void **bytes, ssize_t *count);
/* Starts an array of anything else. A count is refused if the parcel could not hold that many. */
BND_API bnd_status bnd_write_count(bnd_parcel *parcel, ssize_t count);
BND_API bnd_status bnd_read_count(bnd_parcel *parcel, ssize_t *count);

/*
 * An AIDL parcelable: begin, the fields, then end with the same @mark. A null one is an int32 0;
 * reading allows that only with @is_present, and it needs no end. Ending a read skips the fields
 * of a newer sender, and bnd_parcelable_has_more() shows where an older one stopped.
 */
BND_API bnd_status bnd_write_parcelable_begin(bnd_parcel *parcel, size_t *mark);
BND_API bnd_status bnd_write_parcelable_end(bnd_parcel *parcel, size_t mark);
BND_API bnd_status bnd_read_parcelable_begin(bnd_parcel *parcel, size_t *mark, bool *is_present);
BND_API bool bnd_parcelable_has_more(const bnd_parcel *parcel, size_t mark);
BND_API bnd_status bnd_read_parcelable_end(bnd_parcel *parcel, size_t mark);

/* The parcel keeps its own reference. NULL writes a null. */
BND_API bnd_status bnd_write_binder(bnd_parcel *parcel, bnd_binder *binder);
BND_API bnd_status bnd_read_binder(bnd_parcel *parcel, bnd_binder **binder);
BND_API bnd_status bnd_read_nullable_binder(bnd_parcel *parcel, bnd_binder **binder);

/*
 * Both directions duplicate: the writer keeps its descriptor, and the reader gets a close-on-exec
 * one to close, or -1. The second pair is AIDL's ParcelFileDescriptor, where -1 is a null.
 */
BND_API bnd_status bnd_write_fd(bnd_parcel *parcel, int fd);
BND_API bnd_status bnd_read_fd(bnd_parcel *parcel, int *fd);
BND_API bnd_status bnd_write_parcel_fd(bnd_parcel *parcel, int fd);
BND_API bnd_status bnd_read_parcel_fd(bnd_parcel *parcel, int *fd);

/* Android's Status, with which an AIDL reply starts. */
enum bnd_exception_code {
	BND_EX_NONE = 0,
	BND_EX_SECURITY = -1,
	BND_EX_BAD_PARCELABLE = -2,
	BND_EX_ILLEGAL_ARGUMENT = -3,
	BND_EX_NULL_POINTER = -4,
	BND_EX_ILLEGAL_STATE = -5,
	BND_EX_NETWORK_MAIN_THREAD = -6,
	BND_EX_UNSUPPORTED_OPERATION = -7,
	BND_EX_SERVICE_SPECIFIC = -8,
	BND_EX_PARCELABLE = -9
};

struct bnd_exception {
	int32_t code;
	int32_t service_error;
	char *message; /* the peer's text, or NULL; free it with free() */
};

BND_API bnd_status bnd_write_no_exception(bnd_parcel *parcel);
BND_API bnd_status bnd_write_exception(bnd_parcel *parcel, enum bnd_exception_code code,
				       const char *message);
BND_API bnd_status bnd_write_service_error(bnd_parcel *parcel, int32_t error, const char *message);
/*
 * BND_OK only if there is no exception. One gives the nearest status, such as PERMISSION_DENIED
 * for BND_EX_SECURITY, and fills @exception unless that is NULL.
 */
BND_API bnd_status bnd_read_exception(bnd_parcel *parcel, struct bnd_exception *exception);

/*
 * A method of a generated interface throws by returning what these do: the nearest status.
 * @message is copied, and may be NULL.
 */
BND_API bnd_status bnd_throw(enum bnd_exception_code code, const char *message);
BND_API bnd_status bnd_throw_service_error(int32_t error, const char *message);
/*
 * The exception, thrown or read, behind @status, if that is what this thread's latest failure
 * returned; else NULL. It is the library's, with its message, and lasts until the next failure.
 */
BND_API const struct bnd_exception *bnd_error_exception(bnd_status status);

static inline void bnd_parcel_freep(bnd_parcel **parcel)
{
	bnd_parcel_free(*parcel);
}

/* Declares a pointer that is freed at the end of its scope. */
#define BND_AUTO_PARCEL __attribute__((cleanup(bnd_parcel_freep))) bnd_parcel

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_PARCEL_H */
