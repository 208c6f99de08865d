// SPDX-License-Identifier: MIT
/* BINDER_WRITE_READ: a thread's commands out, and its returns in. */
#include <sys/ioctl.h>

#include "base/error.h"
#include "kernel/thread.h"

static bnd_status write_read(const struct bnd_thread *thread, struct binder_write_read *request)
{
	const bnd_context *context = thread->context;

	if (!ioctl(bnd_as_device(context)->fd, BINDER_WRITE_READ, request) || errno == EINTR)
		return BND_OK;
	if (errno == EAGAIN)
		return BND_WOULD_BLOCK;
	return bnd_context_check(context) ?:
		       bnd_fail(-errno, 0, "%s refused a command: %m", context->endpoint.name);
}

/* Keeps any returns not yet taken, and reads after them. */
static inline void aim_read(struct bnd_thread *thread, struct binder_write_read *request)
{
	size_t left = thread->input_size - thread->input_position;

	if (left)
		memmove(thread->input, thread->input + thread->input_position, left);
	thread->input_position = 0;
	thread->input_size = left;
	request->read_buffer = (uintptr_t)(thread->input + left);
	request->read_size = left <= BND_READ_SIZE ? BND_READ_SIZE : 0;
}

/* After a command that it could not carry out, the driver takes no more until that is read. */
bnd_status bnd_thread_write(struct bnd_thread *thread, const void *commands, size_t size)
{
	struct binder_write_read write = { .write_size = size,
					   .write_buffer = (uintptr_t)commands };
	bnd_status status, refusal = BND_OK;
	size_t consumed = 0;

	while (!(status = write_read(thread, &write)) && write.write_consumed < size) {
		struct binder_write_read read = { 0 };

		/* If it took nothing, what stops it is older: a quiet reply that failed. */
		if (write.write_consumed > consumed)
			refusal = bnd_fail(BND_NO_MEMORY, 0,
					   "the driver has no room for another watch");
		consumed = write.write_consumed;
		aim_read(thread, &read);
		if (!read.read_size || write_read(thread, &read))
			break;
		thread->input_size += read.read_consumed;
	}
	return status ?: refusal;
}

/* The flag is shared by all threads, so it is changed only under the context's lock. */
static void set_nonblocking(const bnd_context *context, int is_nonblocking)
{
	ioctl(bnd_as_device(context)->fd, FIONBIO, &is_nonblocking);
}

bnd_status bnd_thread_read_now(struct bnd_thread *thread)
{
	struct binder_write_read request = { 0 };
	bnd_context *context = thread->context;
	bnd_status status;

	aim_read(thread, &request);
	pthread_mutex_lock(&context->lock);
	set_nonblocking(context, true);
	status = write_read(thread, &request);
	set_nonblocking(context, false);
	pthread_mutex_unlock(&context->lock);
	thread->input_size += request.read_consumed;
	return status == BND_WOULD_BLOCK ? BND_OK : status;
}

/* Waits out the function above. Some event loops also set the flag on whatever they watch. */
static bnd_status restore_blocking(bnd_context *context)
{
	pthread_mutex_lock(&context->lock);
	set_nonblocking(context, false);
	pthread_mutex_unlock(&context->lock);
	return BND_OK;
}

bnd_status bnd_thread_talk(struct bnd_thread *thread, bool wait)
{
	struct binder_write_read request = {
		.write_size = thread->output_size,
		.write_buffer = (uintptr_t)thread->output,
	};
	bnd_status status;

	thread->output_is_urgent = false;
	thread->output_size = 0;
	if (!wait)
		return request.write_size ?
			       bnd_thread_write(thread, thread->output, request.write_size) :
			       BND_OK;

	aim_read(thread, &request);
	status = write_read(thread, &request);
	thread->input_size += request.read_consumed;
	if (status == BND_WOULD_BLOCK)
		status = restore_blocking(thread->context);
	if (!status && request.write_consumed < request.write_size) {
		thread->output_size = request.write_size - request.write_consumed;
		memmove(thread->output, thread->output + request.write_consumed,
			thread->output_size);
	}
	return status;
}
