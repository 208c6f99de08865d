// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <sys/ioctl.h>

#include "binder.h"
#include "context.h"
#include "error.h"
#include "parcel.h"
#include "thread.h"

struct bnd_deferred {
	bnd_binder *binder;
	bool is_strong;
};

static BND_THREAD_LOCAL struct bnd_thread *threads;
static pthread_key_t exit_key;

static void thread_free(struct bnd_thread *thread)
{
	bnd_context *context = thread->context;

	atomic_compare_exchange_strong(&context->event_loop, &(struct bnd_thread *){ thread },
				       NULL);
	if (context->state == BND_CONTEXT_OPEN) {
		bnd_thread_talk(thread, false);
		ioctl(context->fd, BINDER_THREAD_EXIT, 0);
	}
	bnd_context_unref(context);
	free(thread->deferred);
	free(thread);
}

static void on_thread_exit(void *unused)
{
	while (threads) {
		struct bnd_thread *thread = threads;

		threads = thread->next;
		thread_free(thread);
	}
	bnd_parcel_free_cached();
}

__attribute__((constructor)) static void create_exit_key(void)
{
	pthread_key_create(&exit_key, on_thread_exit);
}

void bnd_thread_register(void)
{
	pthread_setspecific(exit_key, &exit_key);
}

void bnd_thread_forget_closed(void)
{
	for (struct bnd_thread **link = &threads, *thread; (thread = *link);) {
		if (thread->context->state != BND_CONTEXT_OPEN && !thread->depth) {
			*link = thread->next;
			thread_free(thread);
		} else {
			link = &thread->next;
		}
	}
}

bnd_status bnd_thread_get(bnd_context *context, struct bnd_thread **found)
{
	bnd_status status = bnd_context_check(context);
	struct bnd_thread *thread = threads;

	if (status)
		return status;
	while (thread && thread->context != context)
		thread = thread->next;
	if (!thread) {
		bnd_thread_forget_closed();
		thread = calloc(1, sizeof(*thread));
		if (!thread)
			return bnd_fail_plainly(BND_NO_MEMORY);
		thread->context = bnd_context_ref(context);
		thread->next = threads;
		threads = thread;
		bnd_thread_register();
	}
	*found = thread;
	return BND_OK;
}

bnd_status bnd_thread_enter(bnd_context *context, struct bnd_thread **entered)
{
	bnd_status status = bnd_thread_get(context, entered);

	if (status)
		return status;
	if (!(*entered)->depth && !bnd_count_add_unless(&context->users, 1, 0))
		return bnd_context_unusable(context);
	(*entered)->depth++;
	return BND_OK;
}

void bnd_thread_leave(struct bnd_thread *thread)
{
	/* Still entered, so that a destructor cannot have the thread forget the context. */
	if (thread->depth == 1)
		bnd_context_drop_user(thread->context);
	thread->depth--;
}

static bnd_status write_read(const struct bnd_thread *thread, struct binder_write_read *request)
{
	const bnd_context *context = thread->context;

	if (!ioctl(context->fd, BINDER_WRITE_READ, request) || errno == EINTR)
		return BND_OK;
	if (errno == EAGAIN)
		return BND_WOULD_BLOCK;
	return bnd_context_check(context) ?:
		       bnd_fail(-errno, 0, "%s refused a command: %m", context->device);
}

/* Keeps any returns not yet taken, and reads after them. */
static void aim_read(struct bnd_thread *thread, struct binder_write_read *request)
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

	while (!(status = write_read(thread, &write)) && write.write_consumed < size) {
		struct binder_write_read read = { 0 };

		refusal = bnd_fail(BND_NO_MEMORY, 0, "the driver has no room for another watch");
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
	ioctl(context->fd, FIONBIO, &is_nonblocking);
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

bool bnd_thread_take(struct bnd_thread *thread, struct bnd_return *next)
{
	const uint8_t *input;
	size_t size;

	do {
		if (thread->input_position >= thread->input_size) {
			thread->input_position = thread->input_size;
			return false;
		}
		input = thread->input + thread->input_position;
		memcpy(&next->code, input, sizeof(next->code));
		size = _IOC_SIZE(next->code);
		thread->input_position += sizeof(next->code) + size;
	} while (next->code == BR_NOOP || next->code == BR_ERROR);

	if (size && size <= sizeof(next->labelled))
		memcpy(&next->labelled, input + sizeof(next->code), size);
	return true;
}

static void unref(struct bnd_deferred item)
{
	if (item.is_strong)
		bnd_binder_unref(item.binder);
	else
		bnd_weak_unref((bnd_weak *)item.binder);
}

void bnd_thread_defer_unref(struct bnd_thread *thread, bnd_binder *binder, bool is_strong)
{
	const struct bnd_deferred item = { binder, is_strong };

	if (thread->deferred_count == thread->deferred_capacity) {
		size_t capacity = 2 * thread->deferred_capacity + 8;
		struct bnd_deferred *grown = reallocarray(thread->deferred, capacity, sizeof(item));

		if (!grown) {
			unref(item);
			return;
		}
		thread->deferred = grown;
		thread->deferred_capacity = capacity;
	}
	thread->deferred[thread->deferred_count++] = item;
}

void bnd_thread_run_deferred(struct bnd_thread *thread, size_t keep)
{
	while (thread->deferred_count > keep)
		unref(thread->deferred[--thread->deferred_count]);
}
