/* SPDX-License-Identifier: MIT */
/*
 * One thread's conversation with the driver on one context: commands waiting to go out with the
 * next ioctl, and returns not yet acted on.
 */
#ifndef BND_KERNEL_THREAD_H
#define BND_KERNEL_THREAD_H

#include <string.h>
#include <uapi/bindery.h>

#include "kernel/device.h"
#include "object/deferred.h"

#define BND_READ_SIZE 1024

struct bnd_thread {
	struct bnd_thread *next;
	bnd_context *context;
	unsigned int depth;	 /* of bnd_thread_enter() */
	unsigned int serving;	 /* how deep in loops and callbacks that serve the context */
	bool output_is_urgent;	 /* it may not wait for this thread's next call */
	bool is_pooled;		 /* it is in the pool's loop */
	bool is_unseated;	 /* it was parked, and another has its place there */
	bnd_parcel *quiet_reply; /* the latest, which the driver may have yet to copy */
	size_t output_size;
	size_t input_size;
	size_t input_position;
	struct bnd_deferred deferred;
	uint8_t output[256];
	uint8_t input[2 * BND_READ_SIZE + sizeof(struct binder_transaction_data_secctx)];
};

/* One BR_ code with its argument. */
struct bnd_return {
	union {
		struct binder_transaction_data_secctx labelled;
		struct binder_transaction_data transaction;
		struct binder_ptr_cookie object;
		struct binder_frozen_state_info frozen;
		struct bindery_detached_failure detached;
		binder_uintptr_t cookie;
		uint32_t reason;
	};
	uint32_t code;
};

bnd_status bnd_thread_get(bnd_context *context, struct bnd_thread **found);
/* Around reading returns: the thread's state, and the objects that they name, outlast a close. */
bnd_status bnd_thread_enter(bnd_context *context, struct bnd_thread **entered);
void bnd_thread_leave(struct bnd_thread *thread);
/* So that a long-lived thread does not keep every context that it ever used. */
void bnd_thread_forget_closed(void);

/* Sends what is queued, and if @wait, waits for returns. A signal may leave it with none. */
bnd_status bnd_thread_talk(struct bnd_thread *thread, bool wait);
/* Reads what is waiting, if anything. Another thread may have taken what poll() saw. */
bnd_status bnd_thread_read_now(struct bnd_thread *thread);
/* Runs commands at once, ahead of the queue. */
bnd_status bnd_thread_write(struct bnd_thread *thread, const void *commands, size_t size);

/* The code says how large @argument is. */
static inline void bnd_thread_queue(struct bnd_thread *thread, uint32_t code, const void *argument)
{
	size_t size = sizeof(code) + _IOC_SIZE(code);

	while (thread->output_size + size > sizeof(thread->output))
		bnd_thread_talk(thread, false);
	memcpy(thread->output + thread->output_size, &code, sizeof(code));
	if (_IOC_SIZE(code))
		memcpy(thread->output + thread->output_size + sizeof(code), argument,
		       _IOC_SIZE(code));
	thread->output_size += size;
}

/*
 * Returns false if every return has been taken. Copying the largest argument is cheaper than
 * copying the right size, and the input has the room after it.
 */
static inline bool bnd_thread_take(struct bnd_thread *thread, struct bnd_return *next)
{
	while (thread->input_position < thread->input_size) {
		const uint8_t *input = thread->input + thread->input_position;
		uint32_t code;

		memcpy(&code, input, sizeof(code));
		thread->input_position += sizeof(code) + _IOC_SIZE(code);
		if (code != BR_NOOP && code != BR_ERROR) {
			memcpy(next, input + sizeof(code), sizeof(next->labelled));
			next->code = code;
			return true;
		}
	}
	thread->input_position = thread->input_size;
	return false;
}

#endif /* BND_KERNEL_THREAD_H */
