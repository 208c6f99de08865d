// SPDX-License-Identifier: GPL-2.0
#include <linux/file.h>

#include "base/usercopy.h"
#include "core/extended_calls.h"
#include "core/manager.h"
#include "core/poller.h"
#include "core/thread_lifetime.h"
#include "protocol/ioctl.h"
#include "protocol/read.h"
#include "protocol/write.h"

static bool put_progress(struct binder_write_read __user *user,
			 const struct binder_write_read *request)
{
	if (should_fail_usercopy() || !user_write_access_begin(user, sizeof(*user)))
		return false;
	unsafe_put_user(request->write_consumed, &user->write_consumed, fault);
	unsafe_put_user(request->read_consumed, &user->read_consumed, fault);
	user_write_access_end();
	return true;
fault:
	user_write_access_end();
	return false;
}

static int write_read(struct bindery_thread *thread, struct binder_write_read __user *user)
{
	struct binder_write_read *request = &thread->scratch.request;
	int err;

	if (!bindery_get_words(request, user, sizeof(*request)))
		return -EFAULT;
	err = bindery_write(thread);
	if (err)
		request->read_consumed = 0;
	else if (request->read_size)
		err = bindery_read(thread);
	/* Also after a signal, so that the ioctl can be repeated without repeating a command. */
	return put_progress(user, request) ? err : -EFAULT;
}

static void take_failure(struct bindery_thread *thread, struct bindery_failure *failure)
{
	*failure = bindery_failure_of(thread->outcome);
	thread->outcome = (struct bindery_outcome) {};
}

static void take_extended_error(struct bindery_thread *thread, struct binder_extended_error *error)
{
	const struct bindery_outcome *outcome = &thread->outcome;
	enum bindery_reason reason = outcome->in_sending ? outcome->reason : BINDERY_REASON_NONE;

	error->id = outcome->id;
	error->command = bindery_reason_code(reason);
	error->param = bindery_reason_errno(reason);
	thread->outcome = (struct bindery_outcome) {};
}

/* A bit that this version does not know is left off, which is how a program finds out. */
static int enable(struct bindery_process *proc, u32 *extensions)
{
	if (*extensions & BINDERY_EXTENSION_CALLS && !bindery_extended_calls_enable(proc))
		return -ENOMEM;
	if (*extensions & BINDERY_EXTENSION_QUIET_REPLY)
		WRITE_ONCE(proc->has_quiet_replies, true);
	*extensions = (bindery_has_extended_calls(proc) ? BINDERY_EXTENSION_CALLS : 0) |
		      (READ_ONCE(proc->has_quiet_replies) ? BINDERY_EXTENSION_QUIET_REPLY : 0);
	return 0;
}

union argument {
	u32 value;
	struct binder_version version;
	struct flat_binder_object manager;
	struct binder_node_debug_info node;
	struct binder_node_info_for_ref handle;
	struct binder_freeze_info freeze;
	struct binder_frozen_status_info frozen;
	struct binder_extended_error error;
	struct bindery_failure failure;
};

/* Which way an ioctl's argument really goes, whatever its number says. */
enum {
	COPY_IN		= 1,
	COPY_OUT	= 2,
	FAULT_IS_EINVAL	= 4,
};

static int argument_use(unsigned int cmd)
{
	switch (cmd) {
	case BINDER_SET_MAX_THREADS:
	case BINDER_SET_CONTEXT_MGR_EXT:
		return COPY_IN | FAULT_IS_EINVAL;
	case BINDER_VERSION:
		return COPY_OUT | FAULT_IS_EINVAL;
	case BINDER_FREEZE:
	case BINDER_ENABLE_ONEWAY_SPAM_DETECTION:
		return COPY_IN;
	case BINDER_GET_NODE_DEBUG_INFO:
	case BINDER_GET_NODE_INFO_FOR_REF:
	case BINDER_GET_FROZEN_INFO:
	case BINDERY_ENABLE:
		return COPY_IN | COPY_OUT;
	case BINDER_GET_EXTENDED_ERROR:
	case BINDERY_GET_FAILURE:
	case BINDERY_GET_MANAGER_SERIAL:
		return COPY_OUT;
	default:
		return 0;
	}
}

static int control(struct bindery_thread *thread, unsigned int cmd, union argument *argument)
{
	struct bindery_process *proc = thread->proc;

	switch (cmd) {
	case BINDER_VERSION:
		argument->version.protocol_version = BINDER_CURRENT_PROTOCOL_VERSION;
		return 0;
	case BINDER_SET_MAX_THREADS:
		spin_lock(&proc->lock);
		proc->pool.max = argument->value;
		spin_unlock(&proc->lock);
		return 0;
	case BINDER_SET_CONTEXT_MGR:	/* its object is all zeroes */
	case BINDER_SET_CONTEXT_MGR_EXT:
		return bindery_manager_appoint(proc, &argument->manager);
	case BINDER_GET_NODE_DEBUG_INFO:
		bindery_node_debug_info(proc, &argument->node);
		return 0;
	case BINDER_GET_NODE_INFO_FOR_REF:
		return bindery_manager_node_info(proc, &argument->handle);
	case BINDER_FREEZE:
		return bindery_freeze(&argument->freeze);
	case BINDER_GET_FROZEN_INFO:
		return bindery_freeze_status(&argument->frozen);
	case BINDER_ENABLE_ONEWAY_SPAM_DETECTION:
		WRITE_ONCE(proc->accounts.wants_spam_notice, !!argument->value);
		return 0;
	case BINDER_GET_EXTENDED_ERROR:
		take_extended_error(thread, &argument->error);
		return 0;
	case BINDERY_GET_FAILURE:
		take_failure(thread, &argument->failure);
		return 0;
	case BINDERY_ENABLE:
		return enable(proc, &argument->value);
	case BINDERY_FORGET_MANAGER_UID:
		return bindery_manager_forget_uid(proc->context, thread->file);
	case BINDERY_GET_MANAGER_SERIAL:
		argument->value = bindery_manager_serial(proc->context);
		return 0;
	default:
		return -EINVAL;
	}
}

static noinline int copy_and_control(struct bindery_thread *thread, unsigned int cmd,
				     void __user *user)
{
	size_t size = min_t(size_t, _IOC_SIZE(cmd), sizeof(union argument));
	int use = argument_use(cmd), fault = use & FAULT_IS_EINVAL ? -EINVAL : -EFAULT;
	union argument argument;
	int err;

	memset(&argument, 0, sizeof(argument));
	if (use & COPY_IN && copy_from_user(&argument, user, size))
		return fault;
	err = control(thread, cmd, &argument);
	if (!err && use & COPY_OUT && copy_to_user(user, &argument, size))
		return fault;
	return err;
}

/* A task past the limit on threads has nowhere to keep a failure, but may ask why. */
static noinline int without_thread(int err, unsigned int cmd, void __user *user)
{
	const struct bindery_outcome refusal = { .reason = BINDERY_REASON_THREAD_LIMIT };
	struct bindery_failure failure;

	if (cmd != BINDERY_GET_FAILURE || err == -ENOMEM)
		return err;
	failure = bindery_failure_of(refusal);
	return copy_to_user(user, &failure, sizeof(failure)) ? -EFAULT : 0;
}

long bindery_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	struct bindery_thread *thread = bindery_thread_enter(file->private_data);
	void __user *user = (void __user *)arg;
	int err;

	if (IS_ERR(thread))
		return without_thread(PTR_ERR(thread), cmd, user);
	if (cmd == BINDER_THREAD_EXIT) {
		bindery_thread_exit(thread);
		return 0;
	}

	thread->file = file;
	if (likely(cmd == BINDER_WRITE_READ))
		err = write_read(thread, user);
	else
		err = copy_and_control(thread, cmd, user);
	WRITE_ONCE(thread->must_return, false);

	/* Last of all: this may be what kept the process open. */
	if (unlikely(thread->file_is_pinned)) {
		thread->file_is_pinned = false;
		fput(file);
	}
	return err;
}

__poll_t bindery_poll(struct file *file, poll_table *table)
{
	struct bindery_process *proc = file->private_data;
	struct bindery_thread *thread = bindery_thread_enter(proc);
	bool is_available, is_ready;

	if (IS_ERR(thread) || !bindery_poll_wait(thread, file, table))
		return EPOLLERR;

	spin_lock(&proc->lock);
	is_available = bindery_thread_is_available(thread);
	is_ready = bindery_has_work(thread, is_available);
	spin_unlock(&proc->lock);

	/* As in a read, a thread that is ready for any work gives up what it had from the last. */
	if (is_available)
		bindery_priority_repay(&thread->oneway_loan);
	return is_ready ? EPOLLIN : 0;
}
