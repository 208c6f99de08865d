// SPDX-License-Identifier: MIT
/* Local objects, and the calls that every one of them answers. */
#include <bindery/service.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/cancel.h"
#include "base/deadline.h"
#include "base/error.h"
#include "base/log.h"
#include "base/signals.h"
#include "base/sized.h"
#include "object/binder.h"
#include "object/incoming.h"
#include "parcel/parcel.h"

static bool priority_is_valid(const struct bnd_class *type)
{
	if (type->min_policy == SCHED_FIFO || type->min_policy == SCHED_RR)
		return type->min_priority >= 1 && type->min_priority <= 99;
	return (type->min_policy == SCHED_OTHER || type->min_policy == SCHED_BATCH) &&
	       type->min_priority >= -20 && type->min_priority <= 19;
}

static bnd_status read_class(struct bnd_class *ours, const struct bnd_class *type)
{
	bnd_status status = type ? bnd_copy_sized(ours, sizeof(*ours), type) :
				   bnd_fail(BND_BAD_VALUE, 0, "the class is NULL");

	if (!status && !priority_is_valid(ours))
		return bnd_fail(BND_BAD_VALUE, 0, "policy %d has no priority %d", ours->min_policy,
				ours->min_priority);
	return status;
}

bnd_binder *bnd_binder_new(const struct bnd_class *type, void *state)
{
	struct bnd_local *local;
	struct bnd_class ours;
	size_t descriptor_size;

	if (read_class(&ours, type))
		return NULL;
	descriptor_size = ours.descriptor ? strlen(ours.descriptor) : 0;
	local = calloc(1, sizeof(*local) + descriptor_size + 1);
	if (!local) {
		bnd_forget_failure();
		return NULL;
	}
	bnd_binder_init(&local->binder, false);
	local->type = ours;
	local->state = state;
	if (ours.descriptor)
		memcpy(local->descriptor, ours.descriptor, descriptor_size);
	return &local->binder;
}

void *bnd_binder_state(const bnd_binder *binder)
{
	return binder && !binder->is_proxy ? bnd_as_local(binder)->state : NULL;
}

static const char extension_key;

static void unref_extension(void *extension)
{
	bnd_binder_unref(extension);
}

bnd_status bnd_set_extension(bnd_binder *binder, bnd_binder *extension)
{
	bnd_status status;

	if (!bnd_local_binder(binder))
		return bnd_fail(BND_INVALID_OPERATION, 0, "only a local object can be extended");
	status = bnd_attach_object(binder, &extension_key, bnd_binder_ref(extension),
				   unref_extension);
	if (status)
		bnd_binder_unref(extension);
	return status;
}

/* The caller chose the descriptor, and must not be able to kill us by closing its other end. */
static bnd_status dump_without_sigpipe(bnd_binder *binder, int fd, size_t argc, char **argv)
{
	BND_NO_CANCEL;
	sigset_t previous;
	bnd_status status;

	bnd_sigpipe_hold(&previous);
	status = bnd_as_local(binder)->type.on_dump(binder, fd, argc, (const char *const *)argv);
	bnd_sigpipe_discard(&previous);
	return status;
}

static bnd_status serve_dump(bnd_binder *binder, bnd_parcel *data)
{
	const struct bnd_class *type = &bnd_as_local(binder)->type;
	char **arguments = NULL;
	size_t count;
	int fd;
	bnd_status status = bnd_read_fd(data, &fd) ?: bnd_read_strings(data, &arguments, &count);

	if (!status && type->on_dump)
		status = dump_without_sigpipe(binder, fd, count, arguments);
	bnd_names_free(arguments);
	if (fd >= 0)
		bnd_close(fd);
	return status;
}

static bnd_status serve_default(bnd_binder *binder, uint32_t code, bnd_parcel *data,
				bnd_parcel *reply)
{
	switch (code) {
	case BND_PING_TRANSACTION:
		return BND_OK;
	case BND_INTERFACE_TRANSACTION:
		return bnd_write_string(reply, bnd_as_local(binder)->descriptor);
	case BND_DUMP_TRANSACTION:
		data->position = 0;
		return serve_dump(binder, data);
	case BND_EXTENSION_TRANSACTION:
		return bnd_write_binder(reply, bnd_find_object(binder, &extension_key));
	case BND_DEBUG_PID_TRANSACTION:
		return bnd_write_int32(reply, getpid());
	default:
		return BND_UNKNOWN_TRANSACTION;
	}
}

static BND_ALWAYS_INLINE bnd_status run_handler(const struct bnd_incoming *call)
{
	const struct bnd_class *type = &bnd_as_local(call->target)->type;
	bnd_status status = BND_UNKNOWN_TRANSACTION;

	if (type->on_transact)
		status = type->on_transact(call->target, call->code, call->data, call->reply,
					   call->flags);
	if (status == BND_UNKNOWN_TRANSACTION && !call->is_kept)
		status = serve_default(call->target, call->code, call->data, call->reply);
	return status;
}

static __attribute__((noinline)) bnd_status run_to_the_end(const struct bnd_incoming *call)
{
	BND_NO_CANCEL;

	return run_handler(call);
}

static void abandon(void *argument)
{
	struct bnd_incoming *call = argument;

	bnd_current_call = NULL;
	bnd_parcel_free(call->reply);
	call->abandon(call);
}

static bnd_status run_unless_cancelled(struct bnd_incoming *call)
{
	bnd_status status;

	pthread_cleanup_push(abandon, call);
	status = run_handler(call);
	pthread_cleanup_pop(false);
	return status;
}

bnd_status bnd_incoming_serve(struct bnd_incoming *call, bnd_parcel *data, bnd_parcel *reply)
{
	const unsigned int earlier_failure = bnd_failure_serial;
	struct bnd_incoming *outer_call = bnd_current_call;
	const uint64_t deadline = bnd_thread_deadline;
	bnd_status status;

	if (!reply)
		return bnd_fail_plainly(BND_NO_MEMORY);
	reply->format = data->format;
	reply->is_sensitive = call->flags & BND_FLAG_CLEAR_BUF;
	data->position = 0;
	call->data = data;
	call->reply = reply;
	bnd_current_call = call;
	if (!call->keeps_deadline)
		bnd_thread_deadline = 0;
	status = call->abandon ? run_unless_cancelled(call) : run_to_the_end(call);
	bnd_thread_deadline = deadline;
	bnd_current_call = outer_call;
	if (!status)
		return bnd_parcel_status(reply);

	if (bnd_failure_serial == earlier_failure)
		bnd_forget_failure();
	if (call->flags & BND_FLAG_ONEWAY && data->source)
		bnd_log(status, "oneway call %u of uid %u to '%.100s' failed", call->code,
			bnd_calling_uid(), bnd_as_local(call->target)->descriptor);
	return status;
}
