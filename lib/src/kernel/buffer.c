// SPDX-License-Identifier: MIT
#include <unistd.h>

#include "base/cancel.h"
#include "base/error.h"
#include "kernel/buffer.h"
#include "kernel/flat.h"

static inline void free_buffer(struct bnd_thread *thread, const void *data, bool can_wait)
{
	const binder_uintptr_t address = (uintptr_t)data;

	bnd_thread_queue(thread, BC_FREE_BUFFER, &address);
	if (!can_wait)
		bnd_thread_talk(thread, false);
}

/*
 * Freeing a buffer can ride with the thread's next command, which saves an ioctl. A request's next
 * command comes at once. A reply's may never come, so only one reply of plain data may wait, and
 * only at the start of the mapping: idle threads can then neither fill nor split the rest.
 */
static bool may_linger(const bnd_parcel *parcel, const struct bnd_thread *thread)
{
	const struct bnd_device *device = bnd_as_device(thread->context);
	size_t end = parcel->data + parcel->size - (const uint8_t *)device->buffer;

	return parcel->is_request || (!parcel->object_count && !parcel->is_sensitive &&
				      !thread->output_size && end <= device->buffer_size / 64);
}

static void release_received(bnd_parcel *parcel)
{
	bnd_context *context = bnd_source_of(parcel);
	struct bnd_thread *thread;

	while (parcel->fd_count)
		bnd_close(((const int *)parcel->storage)[--parcel->fd_count]);
	/* A context that is no longer open has no buffers. */
	if (bnd_context_is_open(context) && !bnd_thread_get(context, &thread))
		free_buffer(thread, parcel->data, may_linger(parcel, thread));
	bnd_context_unref(context);
	parcel->source = NULL;
	parcel->offsets = NULL;
	parcel->object_count = 0;
}

/* Without a @parcel, or the memory, closes them at once and returns false. */
static bool keep_fds(bnd_parcel *parcel, const struct binder_transaction_data *transaction)
{
	const uint8_t *data = bnd_pointer(transaction->data.ptr.buffer);
	const binder_size_t *offsets = bnd_pointer(transaction->data.ptr.offsets);
	size_t count = transaction->offsets_size / sizeof(*offsets);
	int *fds = bnd_parcel_append(parcel, count * sizeof(*fds));

	for (size_t i = 0; i < count; i++) {
		struct flat_binder_object object = bnd_flat_at(data, offsets[i]);

		if (object.hdr.type == BINDER_TYPE_FD && fds)
			fds[parcel->fd_count++] = (int)object.handle;
		else if (object.hdr.type == BINDER_TYPE_FD)
			bnd_close((int)object.handle);
	}
	return fds;
}

bnd_parcel *bnd_buffer_receive(struct bnd_thread *thread,
			       const struct binder_transaction_data *transaction, bool is_request)
{
	bnd_parcel *parcel = bnd_parcel_in_format(bnd_format_of(thread->context));
	void *data = bnd_pointer(transaction->data.ptr.buffer);

	if (transaction->offsets_size ? !keep_fds(parcel, transaction) : !parcel) {
		bnd_parcel_free(parcel);
		free_buffer(thread, data, false);
		return NULL;
	}
	parcel->data = data;
	parcel->size = transaction->data_size;
	parcel->room = 0;
	parcel->offsets = bnd_pointer(transaction->data.ptr.offsets);
	parcel->object_count = transaction->offsets_size / sizeof(binder_size_t);
	parcel->object_size = sizeof(struct flat_binder_object);
	parcel->is_sensitive = transaction->flags & TF_CLEAR_BUF;
	parcel->is_request = is_request;
	parcel->source = &bnd_context_ref(thread->context)->endpoint;
	parcel->release = release_received;
	return parcel;
}

bnd_status bnd_buffer_receive_reply(struct bnd_thread *thread,
				    const struct binder_transaction_data *data, bnd_parcel **reply)
{
	bnd_status status;

	*reply = bnd_buffer_receive(thread, data, false);
	if (!(data->flags & TF_STATUS_CODE))
		return bnd_parcel_status(*reply);

	if (bnd_read_int32(*reply, &status))
		status = BND_UNKNOWN_ERROR;
	if (!status)
		return BND_OK;
	bnd_parcel_free(*reply);
	*reply = NULL;
	return bnd_fail_plainly(status);
}
