// SPDX-License-Identifier: GPL-2.0
#include <linux/cred.h>

#include "base/usercopy.h"
#include "core/passed_files.h"
#include "core/poller.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "protocol/read.h"
#include "protocol/read_batch.h"

/* Work whose news has gone stale adds no bytes, and must not keep the lock for ever. */
#define MAX_WORK_PER_BATCH 64

#define DETACHED_REPLY_SIZE \
	(2 * sizeof(u32) + _IOC_SIZE(BR_BINDERY_DETACHED_REPLY) + _IOC_SIZE(BR_REPLY))

enum progress {
	WAIT,		/* nothing to report yet */
	CONTINUE,	/* look for more work, without waiting */
	FINISHED,
};

struct reader {
	struct bindery_thread *thread;
	u8 __user *start;
	u64 size;
	u64 position;
	bool available;		/* as it was before the wait, by the ABI */
	bool may_spawn;		/* the first word is our BR_NOOP, to be replaced */
	bool spawn;
	bool only_detached;	/* it has one such answer, so no other work may follow */

	/* One batch. A transaction always comes last, as delivering it can sleep. */
	struct bindery_transaction *txn;
	struct bindery_transaction *answered;
};

static bool may_block(const struct bindery_thread *thread)
{
	return !(READ_ONCE(thread->file->f_flags) & O_NONBLOCK);
}

static void take_completion(struct bindery_thread *thread, struct bindery_completion *completion)
{
	s32 error = completion->error;

	if (unlikely(completion->code == BR_ERROR))
		bindery_batch_add(&thread->scratch.batch, BR_ERROR, &error);
	else if (unlikely(completion->code == BR_BINDERY_REPLY_FAILED))
		bindery_batch_add(&thread->scratch.batch, BR_BINDERY_REPLY_FAILED, &error);
	else
		bindery_batch_code(&thread->scratch.batch, completion->code);
	bindery_completion_finish(thread, completion);
}

static noinline void take_node(struct bindery_batch *batch, struct bindery_node *node)
{
	const struct bindery_node_news news = bindery_node_take_news(node);

	if (news.gained[BINDERY_WEAK])
		bindery_batch_add(batch, BR_INCREFS, &news.object);
	if (news.gained[BINDERY_STRONG])
		bindery_batch_add(batch, BR_ACQUIRE, &news.object);
	if (news.lost[BINDERY_STRONG])
		bindery_batch_add(batch, BR_RELEASE, &news.object);
	if (news.lost[BINDERY_WEAK])
		bindery_batch_add(batch, BR_DECREFS, &news.object);
}

/* Return: whether the read must end here, because acting on a notice may start a call. */
static noinline bool take_watch(struct bindery_thread *thread, struct bindery_watch *watch)
{
	const struct bindery_watch_news news = bindery_watch_take_news(thread->proc, watch);
	const struct binder_frozen_state_info info = { news.cookie, news.value };
	struct bindery_batch *batch = &thread->scratch.batch;
	bool is_death = news.kind == BINDERY_WATCH_DEATH;

	if (news.has_ended && is_death)
		bindery_batch_add(batch, BR_CLEAR_DEATH_NOTIFICATION_DONE, &news.cookie);
	else if (news.has_ended)
		bindery_batch_add(batch, BR_CLEAR_FREEZE_NOTIFICATION_DONE, &news.cookie);
	else if (is_death)
		bindery_batch_add(batch, BR_DEAD_BINDER, &news.cookie);
	else
		bindery_batch_add(batch, BR_FROZEN_BINDER, &info);
	return !news.has_ended;
}

static __always_inline void take_transaction(struct reader *reader,
					     struct bindery_transaction *txn)
{
	if (txn->buffer.files)
		bindery_files_claim(txn->buffer.files);
	if (txn->envelope.kind == BINDERY_CALL)
		bindery_call_dequeue(txn, reader->thread);
	else
		bindery_transaction_settled(txn->to);
	reader->txn = txn;
}

static noinline void add_detached_failure(struct bindery_batch *batch, u64 cookie,
					  struct bindery_outcome failure)
{
	const struct bindery_detached_failure answer = { bindery_failure_of(failure), cookie };

	bindery_batch_add(batch, BR_BINDERY_DETACHED_FAILURE, &answer);
}

/* Of the call in @reader->answered. */
static __always_inline void add_failure(struct reader *reader, struct bindery_outcome failure)
{
	if (reader->only_detached) {
		add_detached_failure(&reader->thread->scratch.batch,
				     reader->answered->keys.detached.value, failure);
		return;
	}
	reader->thread->outcome = failure;
	bindery_batch_code(&reader->thread->scratch.batch, bindery_reason_code(failure.reason));
}

static void take_answer(struct reader *reader, struct bindery_transaction *call)
{
	reader->answered = call;
	if (call->call.caller) {
		reader->thread->calls_awaited--;
	} else {
		reader->only_detached = true;
		reader->thread->proc->extended->in_flight--;
	}
	if (call->call.reply)
		take_transaction(reader, call->call.reply);
	else
		add_failure(reader, call->call.failure);
}

/* Return: whether the read ends with this work. */
static bool take(struct reader *reader, struct bindery_work *work)
{
	list_del_init(&work->entry);

	switch (work->type) {
	case BINDERY_WORK_TRANSACTION:
		take_transaction(reader, bindery_work_transaction(work));
		return true;
	case BINDERY_WORK_ANSWER:
		take_answer(reader, bindery_work_transaction(work));
		return true;
	case BINDERY_WORK_COMPLETION:
		take_completion(reader->thread, container_of(work, struct bindery_completion, work));
		return false;
	case BINDERY_WORK_NODE:
		take_node(&reader->thread->scratch.batch,
			  container_of(work, struct bindery_node, work));
		return false;
	default:
		return take_watch(reader->thread, container_of(work, struct bindery_watch, work));
	}
}

static bool has_room(const struct reader *reader, size_t size)
{
	return reader->position < reader->size &&
	       reader->size - reader->position >= reader->thread->scratch.batch.size + size;
}

static bool is_detached_answer(struct bindery_work *work)
{
	return work->type == BINDERY_WORK_ANSWER && !bindery_work_transaction(work)->call.caller;
}

static struct bindery_work *peek_work(struct bindery_thread *thread, bool available)
{
	struct list_head *queue = &thread->todo;

	if (available && list_empty(queue))
		queue = &thread->proc->todo;
	return list_first_entry_or_null(queue, struct bindery_work, entry);
}

/* A thread takes more answers than one only if that keeps none from an idle thread. */
static bool has_more_for_itself(const struct reader *reader)
{
	const struct bindery_process *proc = reader->thread->proc;

	return !list_empty(&proc->todo) && list_empty(&proc->idle);
}

static enum progress take_batch(struct reader *reader)
{
	struct bindery_thread *thread = reader->thread;
	struct bindery_work *work;

	thread->completes += thread->completes_later;
	thread->completes_later = false;
	for (; thread->completes; thread->completes--) {
		if (!has_room(reader, BINDERY_RETURN_MAX))
			return FINISHED;
		if (thread->scratch.batch.size > BINDERY_RETURN_MAX)
			return CONTINUE;
		bindery_batch_code(&thread->scratch.batch, BR_TRANSACTION_COMPLETE);
	}
	for (int taken = 0; (work = peek_work(thread, reader->available)); taken++) {
		bool is_detached = is_detached_answer(work);

		if (!has_room(reader, is_detached ? DETACHED_REPLY_SIZE : BINDERY_RETURN_MAX) ||
		    (reader->only_detached && !is_detached)) {
			/* If we were woken for this work, somebody else must be. */
			if (reader->available)
				bindery_wake_process(thread->proc, BINDERY_WAKE);
			return FINISHED;
		}
		if (thread->scratch.batch.size > BINDERY_RETURN_MAX || taken == MAX_WORK_PER_BATCH)
			return CONTINUE;
		if (take(reader, work))
			return is_detached && has_more_for_itself(reader) ? CONTINUE : FINISHED;
	}
	return reader->position + reader->thread->scratch.batch.size == sizeof(u32) &&
	       !READ_ONCE(thread->must_return) ? WAIT : FINISHED;
}

static bool has_lent_priority(const struct bindery_thread *thread)
{
	return thread->oneway_loan.boosted || task_nice(current) != thread->proc->default_nice;
}

/* A thread that is ready for any work gives up what it had from the last. */
static noinline void return_priority(struct bindery_thread *thread)
{
	bool is_available;

	spin_lock(&thread->proc->lock);
	is_available = bindery_thread_is_available(thread);
	spin_unlock(&thread->proc->lock);
	if (is_available) {
		bindery_priority_repay(&thread->oneway_loan);
		bindery_priority_set_nice(thread->proc->default_nice);
	}
}

static int wait_for_work(struct reader *reader)
{
	struct bindery_thread *thread = reader->thread;

	reader->available = bindery_thread_is_available(thread);
	if (bindery_has_work(thread, reader->available))
		return 0;
	thread->has_room = has_room(reader, BINDERY_RETURN_MAX);
	return may_block(thread) ? bindery_wait_for_work(thread, reader->available) : -EAGAIN;
}

static __always_inline int flush_batch(struct reader *reader)
{
	struct bindery_batch *batch = &reader->thread->scratch.batch;
	u8 __user *next = reader->start + reader->position;
	/* The bound is for the compiler: take_batch() sees to it. */
	size_t size = min_t(size_t, batch->size, sizeof(batch->bytes));

	reader->position += size;
	batch->size = 0;
	return !size || bindery_put_u32s(next, batch->words, size / sizeof(u32)) ? 0 : -EFAULT;
}

/* In the reader's namespace. Zero if the caller is gone, as its number may be another's by now. */
static pid_t caller_pid(const struct bindery_call *call)
{
	if ((call->caller ? READ_ONCE(call->caller->dead) : READ_ONCE(call->from->dead)) ||
	    !pid_has_task(call->from->tgid, PIDTYPE_TGID))
		return 0;
	return pid_vnr(call->from->tgid);
}

static uid_t sender_euid(const struct bindery_transaction *txn)
{
	struct user_namespace *ns = current_user_ns();

	return ns == &init_user_ns ? __kuid_val(txn->sender_euid) : from_kuid(ns, txn->sender_euid);
}

/* Return: false on a fault. */
static bool describe(struct reader *reader, const struct bindery_transaction *txn)
{
	u8 __user *next = reader->start + reader->position;
	const struct bindery_envelope *envelope = &txn->envelope;
	const struct bindery_node *target = txn->buffer.target;
	const struct binder_transaction_data_secctx data = {
		.transaction_data = {
			.target.ptr = target ? target->ptr : 0,
			.cookie = target ? target->cookie : 0,
			.code = envelope->code,
			.flags = envelope->flags,
			.sender_pid = envelope->kind == BINDERY_CALL ? caller_pid(&txn->call) : 0,
			.sender_euid = sender_euid(txn),
			.data_size = envelope->data_size,
			.offsets_size = envelope->offsets_size,
			.data.ptr.buffer = bindery_transaction_address(txn, 0),
			.data.ptr.offsets =
				bindery_transaction_address(txn, ALIGN(envelope->data_size, 8)),
		},
		.secctx = bindery_transaction_address(txn, txn->buffer.label_offset),
	};
	u32 code = txn->buffer.has_label ? BR_TRANSACTION_SEC_CTX :
		   target ? BR_TRANSACTION : BR_REPLY;

	bindery_event_return(code);
	reader->position += sizeof(code) + _IOC_SIZE(code);
	if (txn->buffer.has_label)
		return bindery_put_words(next, code, &data, sizeof(data));
	return bindery_put_words(next, code, &data, sizeof(data.transaction_data));
}

static enum bindery_reason deliver(struct reader *reader, struct bindery_transaction *txn)
{
	struct bindery_thread *thread = reader->thread;
	struct bindery_buffer *buffer = &txn->buffer;
	enum bindery_reason reason = buffer->has_files ? bindery_files_reserve(txn) : 0;

	if (reason)
		return reason;
	if (reader->only_detached)
		bindery_batch_add(&thread->scratch.batch, BR_BINDERY_DETACHED_REPLY,
				  &reader->answered->keys.detached.value);
	if (flush_batch(reader) || !describe(reader, txn)) {
		if (buffer->has_files)
			bindery_files_unreserve(buffer->files);
		return BINDERY_REASON_DELIVERY_FAULT;
	}

	if (buffer->has_files)
		bindery_files_install(buffer->files);
	if (txn->envelope.kind == BINDERY_CALL)
		bindery_priority_borrow(&txn->call.loan, &thread->advance, buffer->target,
					&txn->call.priority);
	else if (txn->envelope.kind == BINDERY_ONEWAY)
		bindery_priority_borrow(&thread->oneway_loan, &thread->advance, buffer->target, NULL);
	bindery_event_step(txn, BINDERY_STEP_DELIVERED);
	bindery_transaction_delivered(txn);
	return BINDERY_REASON_NONE;
}

/* The caller is the one to be told, whichever way the transaction was going. */
static int reject(struct reader *reader, struct bindery_transaction *txn,
		  enum bindery_reason reason)
{
	const struct bindery_outcome failure = { txn->envelope.call_id, reason, .in_reply = true };
	enum bindery_transaction_kind kind = txn->envelope.kind;
	struct bindery_thread *thread = reader->thread;

	if (kind == BINDERY_CALL) {
		spin_lock(&thread->proc->lock);
		bindery_call_leave(thread);
		spin_unlock(&thread->proc->lock);
	}
	bindery_reject(txn, reason);

	if (reason == BINDERY_REASON_DELIVERY_FAULT)
		return -EFAULT;
	if (kind == BINDERY_REPLY)
		add_failure(reader, failure);
	return flush_batch(reader);
}

/* Return: an enum progress, or a negative errno. */
static int emit_batch(struct reader *reader, enum progress progress)
{
	struct bindery_transaction *txn = reader->txn;
	enum bindery_reason reason;

	if (!txn)
		return flush_batch(reader) ?: progress;

	reader->txn = NULL;
	reason = deliver(reader, txn);
	if (likely(!reason))
		return progress;

	/* The files just dropped close only on the way back to userspace. */
	if (may_block(reader->thread))
		WRITE_ONCE(reader->thread->must_return, true);
	return reject(reader, txn, reason) ?:
	       (reader->answered || reader->spawn ? FINISHED : CONTINUE);
}

/* Whether to ask for one more thread, as @thread leaves with none idle behind it. */
static bool is_short_of_threads(const struct bindery_thread *thread)
{
	const struct bindery_process *proc = thread->proc;

	return proc->pool.started < proc->pool.max && !proc->pool.requested &&
	       list_empty(&proc->idle) && bindery_thread_is_looper(thread);
}

static int read_batch(struct reader *reader, enum progress progress)
{
	struct bindery_thread *thread = reader->thread;
	struct bindery_process *proc = thread->proc;
	int err;

	if (unlikely(has_lent_priority(thread)) && progress == WAIT)
		return_priority(thread);

	spin_lock(&proc->lock);
	err = progress == WAIT ? wait_for_work(reader) : 0;
	if (!err)
		progress = take_batch(reader);
	if (!err && progress == FINISHED && reader->may_spawn && is_short_of_threads(thread)) {
		proc->pool.requested = true;
		reader->spawn = true;
	}
	/* This thread may now be available, and an edge-triggered poller needs a new edge. */
	if (thread->polls && !list_empty(&proc->todo))
		bindery_wake_poller(thread, BINDERY_WAKE);
	spin_unlock(&proc->lock);

	return err ?: emit_batch(reader, progress);
}

/* A request that is lost to a fault is withdrawn, or the pool would never grow again. */
static noinline int ask_for_thread(struct bindery_process *proc, u32 __user *first_word, int err)
{
	err = err ?: bindery_put_user(BR_SPAWN_LOOPER, first_word);
	if (!err) {
		bindery_event_return(BR_SPAWN_LOOPER);
		return 0;
	}
	spin_lock(&proc->lock);
	proc->pool.requested = false;
	spin_unlock(&proc->lock);
	return err;
}

static noinline int read_work(struct bindery_thread *thread)
{
	struct binder_write_read *request = &thread->scratch.request;
	struct reader reader = {
		.thread = thread,
		.start = u64_to_user_ptr(request->read_buffer),
		.size = request->read_size,
		.position = request->read_consumed,
		.may_spawn = !request->read_consumed,
	};
	u32 __user *first_word = u64_to_user_ptr(request->read_buffer);
	int progress = WAIT, err;

	/* Before any work is taken, so that a plainly bad buffer loses none. */
	if (!reader.position) {
		if (bindery_put_user(BR_NOOP, first_word))
			return -EFAULT;
		reader.position = sizeof(u32);
	}

	for (;;) {
		progress = read_batch(&reader, progress);
		bindery_thread_repay_advance(thread);
		if (reader.answered)
			bindery_call_put(reader.answered);
		reader.answered = NULL;
		if (progress < 0 || progress == FINISHED)
			break;
		cond_resched();
	}

	err = min(progress, 0);
	if (!err)
		request->read_consumed = reader.position;
	return reader.spawn ? ask_for_thread(thread->proc, first_word, err) : err;
}

/* That is all there is after most replies and oneway calls, and it takes no lock. */
static bool has_only_a_completion(const struct bindery_thread *thread)
{
	if (thread->completes != 1 || thread->completes_later || thread->polls ||
	    !list_empty(&thread->todo))
		return false;
	/* A thread that changes the pool meanwhile looks at it again itself. */
	return !data_race(is_short_of_threads(thread));
}

int bindery_read(struct bindery_thread *thread)
{
	static const u32 completion[] = { BR_NOOP, BR_TRANSACTION_COMPLETE };
	struct binder_write_read *request = &thread->scratch.request;

	if (!has_only_a_completion(thread) || request->read_consumed ||
	    request->read_size < sizeof(u32) + BINDERY_RETURN_MAX)
		return read_work(thread);

	if (!bindery_put_u32s(u64_to_user_ptr(request->read_buffer), completion,
			      ARRAY_SIZE(completion)))
		return -EFAULT;
	thread->completes = 0;
	request->read_consumed = sizeof(completion);
	bindery_event_return(BR_TRANSACTION_COMPLETE);
	return 0;
}
