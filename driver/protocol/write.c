// SPDX-License-Identifier: GPL-2.0
#include <linux/nospec.h>
#include <linux/sched/signal.h>

#include "base/usercopy.h"
#include "core/events.h"
#include "core/extended_calls.h"
#include "core/handle.h"
#include "core/manager.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "protocol/send.h"
#include "protocol/write.h"

static int call(struct bindery_thread *thread, int unused)
{
	bindery_send_call(thread, &thread->scratch.argument.transaction);
	return 0;
}

static int reply(struct bindery_thread *thread, int is_quiet)
{
	bindery_send_reply(thread, &thread->scratch.argument.transaction, is_quiet);
	return 0;
}

static int free_buffer(struct bindery_thread *thread, int unused)
{
	bindery_buffer_free(thread, thread->scratch.argument.address);
	return 0;
}

static int acquire(struct bindery_thread *thread, int strength)
{
	if (!thread->scratch.argument.handle)
		return bindery_manager_acquire(thread, strength);
	bindery_handle_acquire(thread->proc, thread->scratch.argument.handle, strength);
	return 0;
}

static int release(struct bindery_thread *thread, int strength)
{
	bindery_handle_release(thread->proc, thread->scratch.argument.handle, strength);
	return 0;
}

static int confirm(struct bindery_thread *thread, int strength)
{
	bindery_node_confirm(thread->proc, &thread->scratch.argument.object, strength);
	return 0;
}

static int set_looper(struct bindery_thread *thread, int state)
{
	bindery_thread_set_looper(thread, state);
	return 0;
}

/* A freeze command fails the ioctl. A death command is ignored if wrong, reported if refused. */
static int watch_result(struct bindery_thread *thread, enum bindery_watch_kind kind, int err)
{
	if (kind == BINDERY_WATCH_FREEZE)
		return err;
	if (err && err != -EINVAL) {
		spin_lock(&thread->proc->lock);
		bindery_complete_and_stop(thread, BR_ERROR, err);
		spin_unlock(&thread->proc->lock);
	}
	return 0;
}

static int watch(struct bindery_thread *thread, int kind)
{
	int err = bindery_watch_request(thread, kind, &thread->scratch.argument.watch);

	return watch_result(thread, kind, err);
}

static int unwatch(struct bindery_thread *thread, int kind)
{
	int err = bindery_watch_clear(thread, kind, &thread->scratch.argument.watch);

	return watch_result(thread, kind, err);
}

static int acknowledge(struct bindery_thread *thread, int kind)
{
	int err = bindery_watch_acknowledge(thread, kind, thread->scratch.argument.cookie);

	return watch_result(thread, kind, err);
}

static int extended(struct bindery_thread *thread, int number)
{
	const union bindery_argument *argument = &thread->scratch.argument;

	switch (number) {
	case _IOC_NR(BC_BINDERY_DETACH):
		thread->next_call.is_detached = true;
		thread->next_call.cookie = argument->cookie;
		return 0;
	case _IOC_NR(BC_BINDERY_TIMEOUT):
		thread->next_call.is_timed = true;
		thread->next_call.timeout_ns = argument->timeout_ns;
		return 0;
	case _IOC_NR(BC_BINDERY_CANCEL):
		bindery_call_cancel(thread->proc, argument->cookie);
		return 0;
	case _IOC_NR(BC_BINDERY_DEFER):
		return bindery_call_defer(thread, argument->cookie);
	default:
		return bindery_call_resume(thread, argument->cookie);
	}
}

#define COMMAND(code, run, variant) [_IOC_NR(code)] = { code, variant, run }
#define EXTENDED(code) COMMAND(code, extended, _IOC_NR(code))

static const struct command {
	u32 code;
	int variant;
	int (*run)(struct bindery_thread *thread, int variant);
} commands[] = {
	COMMAND(BC_TRANSACTION,			call,		0),
	COMMAND(BC_TRANSACTION_SG,		call,		0),
	COMMAND(BC_REPLY,			reply,		false),
	COMMAND(BC_REPLY_SG,			reply,		false),
	COMMAND(BC_BINDERY_QUIET_REPLY,		reply,		true),
	COMMAND(BC_FREE_BUFFER,			free_buffer,	0),
	COMMAND(BC_INCREFS,			acquire,	BINDERY_WEAK),
	COMMAND(BC_ACQUIRE,			acquire,	BINDERY_STRONG),
	COMMAND(BC_DECREFS,			release,	BINDERY_WEAK),
	COMMAND(BC_RELEASE,			release,	BINDERY_STRONG),
	COMMAND(BC_INCREFS_DONE,		confirm,	BINDERY_WEAK),
	COMMAND(BC_ACQUIRE_DONE,		confirm,	BINDERY_STRONG),
	COMMAND(BC_REGISTER_LOOPER,		set_looper,	BINDERY_LOOPER_REGISTERED),
	COMMAND(BC_ENTER_LOOPER,		set_looper,	BINDERY_LOOPER_ENTERED),
	COMMAND(BC_EXIT_LOOPER,			set_looper,	BINDERY_LOOPER_EXITED),
	COMMAND(BC_REQUEST_DEATH_NOTIFICATION,	watch,		BINDERY_WATCH_DEATH),
	COMMAND(BC_CLEAR_DEATH_NOTIFICATION,	unwatch,	BINDERY_WATCH_DEATH),
	COMMAND(BC_DEAD_BINDER_DONE,		acknowledge,	BINDERY_WATCH_DEATH),
	COMMAND(BC_REQUEST_FREEZE_NOTIFICATION,	watch,		BINDERY_WATCH_FREEZE),
	COMMAND(BC_CLEAR_FREEZE_NOTIFICATION,	unwatch,	BINDERY_WATCH_FREEZE),
	COMMAND(BC_FREEZE_NOTIFICATION_DONE,	acknowledge,	BINDERY_WATCH_FREEZE),
	EXTENDED(BC_BINDERY_DETACH),
	EXTENDED(BC_BINDERY_CANCEL),
	EXTENDED(BC_BINDERY_TIMEOUT),
	EXTENDED(BC_BINDERY_DEFER),
	EXTENDED(BC_BINDERY_RESUME),
};

static_assert(_IOC_SIZE(BC_BINDERY_QUIET_REPLY) == _IOC_SIZE(BC_REPLY));

static __always_inline bool read_argument(union bindery_argument *argument,
					  const u8 __user *stream, u32 size)
{
	/* A plain transaction is a scatter-gather one with no buffers. */
	argument->transaction.buffers_size = 0;
	if (__builtin_constant_p(size) && IS_ALIGNED(size, sizeof(u64)))
		return bindery_get_words(argument, stream, size);
	return size <= sizeof(*argument) && bindery_get_bytes(argument, stream, size);
}

static __always_inline int run(struct bindery_thread *thread, const struct command *command,
			       const u8 __user *stream)
{
	const u32 size = _IOC_SIZE(command->code);

	if (!read_argument(&thread->scratch.argument, stream + sizeof(command->code), size))
		return -EFAULT;
	bindery_event_command(command->code);
	return command->run(thread, command->variant) ?: sizeof(command->code) + size;
}

/* Return: the size of the command, or a negative errno. */
static int run_one(struct bindery_thread *thread, const u8 __user *stream)
{
	const struct command *command;
	u32 code;

	if (bindery_get_user(code, (const u32 __user *)stream))
		return -EFAULT;

	/* Every call comes with these, so the compiler looks them up and calls them directly. */
	if (code == BC_FREE_BUFFER)
		return run(thread, &commands[_IOC_NR(BC_FREE_BUFFER)], stream);
	if (code == BC_TRANSACTION)
		return run(thread, &commands[_IOC_NR(BC_TRANSACTION)], stream);
	if (code == BC_REPLY)
		return run(thread, &commands[_IOC_NR(BC_REPLY)], stream);
	if (code == BC_BINDERY_QUIET_REPLY)
		return READ_ONCE(thread->proc->has_quiet_replies) ?
		       run(thread, &commands[_IOC_NR(BC_BINDERY_QUIET_REPLY)], stream) : -EINVAL;

	if (_IOC_NR(code) >= ARRAY_SIZE(commands))
		return -EINVAL;
	command = &commands[array_index_nospec(_IOC_NR(code), ARRAY_SIZE(commands))];
	if (command->code != code || !command->run)
		return -EINVAL;
	if (command->run == extended && !bindery_has_extended_calls(thread->proc))
		return -EINVAL;
	return run(thread, command, stream);
}

/* By the ABI, a command that starts within write_size is run even if it ends beyond it. */
int bindery_write(struct bindery_thread *thread)
{
	struct binder_write_read *request = &thread->scratch.request;
	const u8 __user *stream = u64_to_user_ptr(request->write_buffer);

	while (request->write_consumed < request->write_size && !thread->stop.code) {
		int size = run_one(thread, stream + request->write_consumed);

		if (size < 0)
			return size;
		request->write_consumed += size;
		if (request->write_consumed >= request->write_size)
			break;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
	return 0;
}
