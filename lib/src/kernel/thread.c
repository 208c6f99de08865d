// SPDX-License-Identifier: MIT
/* Finding a thread's state for a context, and ending it. */
#include <stdlib.h>
#include <sys/ioctl.h>

#include "base/compiler.h"
#include "base/counts.h"
#include "base/error.h"
#include "kernel/export.h"
#include "kernel/thread.h"

static BND_THREAD_LOCAL struct bnd_thread *threads;
static pthread_key_t exit_key;

static BND_COLD void thread_free(struct bnd_thread *thread)
{
	bnd_context *context = thread->context;

	atomic_compare_exchange_strong(&bnd_as_device(context)->event_loop,
				       &(struct bnd_thread *){ thread }, NULL);
	if (bnd_context_is_open(context)) {
		bnd_thread_talk(thread, false);
		ioctl(bnd_as_device(context)->fd, BINDER_THREAD_EXIT, 0);
	}
	bnd_context_unref(context);
	bnd_parcel_free(thread->quiet_reply);
	free(thread->deferred.unrefs);
	free(thread);
}

static BND_COLD void on_thread_exit(void *unused)
{
	while (threads) {
		struct bnd_thread *thread = threads;

		/* It ended in a handler. The destructors may use any context, and so change the list. */
		if (thread->depth) {
			bnd_deferred_run(&thread->deferred, 0);
			thread->depth = 1;
			bnd_thread_leave(thread);
			continue;
		}
		threads = thread->next;
		thread_free(thread);
	}
}

BND_ON_LOAD static void create_exit_key(void)
{
	pthread_key_create(&exit_key, on_thread_exit);
}

BND_COLD void bnd_thread_forget_closed(void)
{
	for (struct bnd_thread **link = &threads, *thread; (thread = *link);) {
		if (!bnd_context_is_open(thread->context) && !thread->depth) {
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
		pthread_setspecific(exit_key, &exit_key);
	}
	*found = thread;
	return BND_OK;
}

bnd_status bnd_thread_enter(bnd_context *context, struct bnd_thread **entered)
{
	bnd_status status = bnd_thread_get(context, entered);

	if (status)
		return status;
	if (!(*entered)->depth && !bnd_count_add_unless(&bnd_as_device(context)->users, 1, 0))
		return bnd_endpoint_unusable(&context->endpoint);
	(*entered)->depth++;
	return BND_OK;
}

void bnd_thread_leave(struct bnd_thread *thread)
{
	/* Still entered, so that a destructor cannot have the thread forget the context. */
	if (thread->depth == 1)
		bnd_exports_drop_user(thread->context);
	thread->depth--;
}
