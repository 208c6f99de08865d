/* SPDX-License-Identifier: MIT */
/* Results, and what lies behind a failure. */
#ifndef BINDERY_STATUS_H
#define BINDERY_STATUS_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BND_API __attribute__((visibility("default")))

typedef struct bnd_binder bnd_binder;
typedef struct bnd_context bnd_context;
typedef struct bnd_parcel bnd_parcel;

/* Android's status_t. A system call's failure appears as its negative errno. */
typedef int32_t bnd_status;
enum {
	BND_OK = 0,
	BND_UNKNOWN_ERROR = INT32_MIN,
	BND_BAD_TYPE = INT32_MIN + 1,
	BND_FAILED_TRANSACTION = INT32_MIN + 2,
	BND_FDS_NOT_ALLOWED = INT32_MIN + 7,
	BND_UNEXPECTED_NULL = INT32_MIN + 8,
	BND_NO_MEMORY = -ENOMEM,
	BND_INVALID_OPERATION = -ENOSYS,
	BND_BAD_VALUE = -EINVAL,
	BND_NAME_NOT_FOUND = -ENOENT,
	BND_PERMISSION_DENIED = -EPERM,
	BND_NO_INIT = -ENODEV,
	BND_ALREADY_EXISTS = -EEXIST,
	BND_DEAD_OBJECT = -EPIPE,
	BND_BAD_INDEX = -EOVERFLOW,
	BND_NOT_ENOUGH_DATA = -ENODATA,
	BND_WOULD_BLOCK = -EWOULDBLOCK,
	BND_TIMED_OUT = -ETIMEDOUT,
	BND_CANCELLED = -ECANCELED,
	BND_UNKNOWN_TRANSACTION = -EBADMSG
};

/* What a status alone cannot tell apart. Later versions may add more. */
enum bnd_cause {
	BND_CAUSE_OTHER,
	BND_CAUSE_PEER_DEAD,
	BND_CAUSE_PEER_FROZEN,
	BND_CAUSE_REQUEST_TOO_LARGE,
	BND_CAUSE_REPLY_TOO_LARGE,
	BND_CAUSE_FDS_NOT_ACCEPTED,
	BND_CAUSE_NO_SERVICE_MANAGER,
	BND_CAUSE_NO_DEVICE,
	BND_CAUSE_DEVICE_FORBIDDEN,
	BND_CAUSE_FORKED,
	BND_CAUSE_TOO_MANY_CALLS, /* are in flight: try again when one has completed */
	/* How far a call had got when it timed out or was cancelled. */
	BND_CAUSE_NOT_DELIVERED, /* and it never will be */
	BND_CAUSE_DELIVERED,
	BND_CAUSE_DELIVERY_UNKNOWN,
	BND_CAUSE_WRONG_RELEASE /* the one that was named is not the service manager's */
};

/* A static string: "DEAD_OBJECT", say, or strerror()'s text for an errno with no such name. */
BND_API const char *bnd_status_name(bnd_status status);

/*
 * The cause of @status, and a sentence about it, if it is what this thread's latest failure
 * returned; otherwise, and for a status that a handler chose, only what the status itself says.
 * The sentence is printable ASCII, and lasts until the thread's next failure.
 */
BND_API enum bnd_cause bnd_error_cause(bnd_status status);
BND_API const char *bnd_error_message(bnd_status status);

/*
 * Errors that have no caller, such as a oneway call that was rejected, go to @log, on any thread and
 * under no lock. @message is one line of printable ASCII. NULL brings back the default, which writes
 * at most 10 lines a minute to stderr, and drops a line rather than wait.
 */
typedef void bnd_log_fn(bnd_status status, const char *message);
BND_API void bnd_set_log(bnd_log_fn *log);

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_STATUS_H */
