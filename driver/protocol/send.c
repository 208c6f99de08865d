// SPDX-License-Identifier: GPL-2.0
/* The path of a transaction: resolve the target, reserve a buffer, fill it, queue it. */

#include <linux/overflow.h>

#include "base/compat.h"
#include "core/context.h"
#include "core/events.h"
#include "core/extended_calls.h"
#include "core/handle.h"
#include "core/manager.h"
#include "core/oneway.h"
#include "core/thread.h"
#include "core/transaction.h"
#include "protocol/send.h"
#include "protocol/translate.h"

struct send {
	const struct binder_transaction_data_sg *request;
	struct bindery_process *to;
	const char *label;		/* the sender's, if the target wants it */
	const struct bindery_call_terms *terms;	/* if any were asked for */
	struct bindery_envelope *envelope;
	struct bindery_parcel parcel;
};

static atomic_t last_id;

static __always_inline struct bindery_envelope
new_envelope(struct bindery_thread *thread, const struct binder_transaction_data *header,
	     enum bindery_transaction_kind kind)
{
	u32 id = atomic_inc_return(&last_id);

	thread->outcome = (struct bindery_outcome) { .id = id };
	return (struct bindery_envelope) {
		.id = id,
		.kind = kind,
		.code = header->code,
		.flags = header->flags,
		.handle = header->target.handle,
		.from_pid = thread->proc->pid,
		.from_tid = thread->tid,
		.data_size = header->data_size,
		.offsets_size = header->offsets_size,
		.data = header->data.ptr.buffer,
	};
}

static struct bindery_outcome record_failure(const struct send *send, enum bindery_reason reason)
{
	bindery_event_failed(send->parcel.sender->proc, send->envelope, reason);
	return (struct bindery_outcome) {
		.id = send->envelope->id,
		.reason = reason,
		.in_reply = send->envelope->kind == BINDERY_REPLY,
		.in_sending = true,
	};
}

static void fail(const struct send *send, enum bindery_reason reason)
{
	struct bindery_thread *thread = send->parcel.sender;

	thread->outcome = record_failure(send, reason);
	/* The sender's own mistake, even if it was trying to reply. */
	thread->outcome.in_reply = false;
	spin_lock(&thread->proc->lock);
	bindery_complete_and_stop(thread, bindery_reason_code(reason), 0);
	spin_unlock(&thread->proc->lock);
}

/* Adds one padded part to @total. Return: false on overflow. */
static bool add_part(u64 *total, u64 size)
{
	return size <= U64_MAX - 7 && !check_add_overflow(*total, ALIGN(size, 8), total);
}

/* Leaves a complete transaction in send->parcel.txn, or nothing at all. */
static __always_inline enum bindery_reason build(struct send *send)
{
	struct bindery_parcel *parcel = &send->parcel;
	u32 label_size = send->label ? strlen(send->label) + 1 : 0;
	enum bindery_reason reason;
	u64 size = 0;

	if (!add_part(&size, send->envelope->data_size) ||
	    !add_part(&size, send->envelope->offsets_size) ||
	    !add_part(&size, send->request->buffers_size) || !add_part(&size, label_size))
		return BINDERY_REASON_BAD_SIZE;

	/* Even an empty buffer needs an address of its own, to be freed by. */
	reason = bindery_completion_reserve(parcel->sender) ?:
		 bindery_transaction_create(parcel->sender->proc, send->to, send->envelope,
					    size ?: 8, &parcel->txn);
	if (reason)
		return reason;
	reason = bindery_parcel_fill(parcel, send->request);
	if (reason) {
		bindery_buffer_drop(parcel->txn);
		return reason;
	}

	if (send->label) {
		struct bindery_buffer *buffer = &parcel->txn->buffer;

		buffer->has_label = true;
		buffer->label_offset = size - ALIGN(label_size, 8);
		bindery_transaction_write(parcel->txn, buffer->label_offset, send->label,
					  label_size);
	}
	parcel->txn->sender_euid = bindery_identity_euid(&parcel->sender->proc->identity);
	return BINDERY_REASON_NONE;
}

/* Gives a strong hold. Handle 0 is whoever is manager now, not what the table has. */
static enum bindery_reason resolve_target(struct bindery_process *proc,
					  struct bindery_envelope *envelope,
					  struct bindery_node **target)
{
	struct bindery_referent referent;
	enum bindery_reason reason;

	if (!envelope->handle) {
		*target = bindery_manager_get(proc->context);
		return *target ? BINDERY_REASON_NONE : BINDERY_REASON_NO_CONTEXT_MANAGER;
	}
	reason = bindery_handle_resolve(proc, envelope->handle, BINDERY_STRONG, &referent);
	if (reason)
		return reason;
	*target = referent.node;
	if (likely(*target))
		return BINDERY_REASON_NONE;
	envelope->node_id = referent.id;
	envelope->to_pid = referent.owner_pid;
	return BINDERY_REASON_PEER_DEAD;
}

static enum bindery_reason address_to(struct send *send, const struct bindery_node *target)
{
	struct bindery_thread *thread = send->parcel.sender;
	const struct bindery_process *proc = thread->proc;

	send->envelope->node_id = target->id;
	send->envelope->to_pid = send->to->pid;
	send->parcel.accepts_fds = target->flags & FLAT_BINDER_FLAG_ACCEPTS_FDS;

	if (READ_ONCE(send->to->dead))
		return BINDERY_REASON_PEER_DEAD;
	if (!send->envelope->handle && send->to->tgid == proc->tgid)
		return BINDERY_REASON_CALL_TO_SELF;
	if (security_binder_transaction(proc->cred, send->to->cred))
		return BINDERY_REASON_DENIED;
	if (target->flags & FLAT_BINDER_FLAG_TXN_SECURITY_CTX) {
		if (IS_ERR(proc->identity.label))
			return BINDERY_REASON_LABEL_FAILED;
		send->label = proc->identity.label;
	}
	if (send->envelope->kind == BINDERY_CALL && !send->envelope->is_detached)
		return bindery_call_check(thread);
	return BINDERY_REASON_NONE;
}

/* Once the lock is dropped, an admitted transaction is no longer the sender's to touch. */
static enum bindery_reason admit(const struct bindery_transaction *txn)
{
	struct bindery_process *to = txn->to;

	lockdep_assert_held(&to->lock);

	if (to->dead)
		return BINDERY_REASON_PEER_DEAD;
	if (to->freeze.frozen) {
		if (txn->envelope.kind == BINDERY_CALL) {
			to->freeze.refused_call = true;
			return BINDERY_REASON_PEER_FROZEN;
		}
		to->freeze.queued_oneway = true;
	}
	to->outstanding++;
	return BINDERY_REASON_NONE;
}

static void complete_now(struct bindery_thread *thread, u32 code)
{
	if (code == BR_TRANSACTION_COMPLETE && bindery_complete_directly(thread))
		return;
	spin_lock(&thread->proc->lock);
	bindery_complete(thread, code, BINDERY_WAKE);
	spin_unlock(&thread->proc->lock);
}

static enum bindery_reason queue_call(const struct send *send)
{
	struct bindery_thread *thread = send->parcel.sender;
	struct bindery_transaction *call = send->parcel.txn;
	enum bindery_reason reason = BINDERY_REASON_NONE;
	struct bindery_completion *completion = NULL;

	spin_lock(&thread->proc->lock);
	if (send->terms)
		reason = bindery_call_begin_on(thread, call, send->terms);
	else
		bindery_call_begin(thread, call);
	if (!send->envelope->is_detached)
		completion = bindery_complete_later(thread);
	spin_unlock(&thread->proc->lock);
	if (reason) {
		bindery_buffer_drop(call);
		return reason;
	}

	spin_lock(&send->to->lock);
	reason = call->call.given_up ?: admit(call);
	if (!reason)
		bindery_call_queue(call);
	spin_unlock(&send->to->lock);
	if (!reason) {
		if (send->envelope->is_detached)
			complete_now(thread, BR_TRANSACTION_COMPLETE);
		return reason;
	}

	spin_lock(&thread->proc->lock);
	if (!send->envelope->is_detached)
		bindery_complete_never(thread, completion);
	bindery_call_take_back(call);
	spin_unlock(&thread->proc->lock);
	bindery_buffer_drop(call);
	bindery_call_put(call);
	return reason;
}

static enum bindery_reason queue_oneway(const struct send *send)
{
	struct bindery_transaction *txn = send->parcel.txn, *outdated = NULL;
	struct bindery_thread *thread = send->parcel.sender;
	u32 code = BR_TRANSACTION_COMPLETE;
	enum bindery_reason reason;

	if (txn->buffer.is_spam && READ_ONCE(thread->proc->accounts.wants_spam_notice))
		code = BR_ONEWAY_SPAM_SUSPECT;

	spin_lock(&send->to->lock);
	reason = admit(txn);
	if (!reason)
		outdated = bindery_oneway_queue(txn);
	if (send->to->freeze.frozen)
		code = BR_TRANSACTION_PENDING_FROZEN;
	spin_unlock(&send->to->lock);

	if (reason) {
		bindery_buffer_drop(txn);
		return reason;
	}
	if (outdated)
		bindery_buffer_supersede(outdated);
	if (code != BR_TRANSACTION_COMPLETE)
		bindery_event_warned(send->to, send->envelope, code);
	complete_now(thread, code);
	return BINDERY_REASON_NONE;
}

/* Spends the hold on @target. */
static enum bindery_reason send_to(struct send *send, struct bindery_node *target)
{
	enum bindery_reason reason = address_to(send, target) ?: build(send);

	if (reason) {
		bindery_node_put(target, BINDERY_STRONG);
		return reason;
	}
	send->parcel.txn->buffer.target = target;
	bindery_event_sent(send->parcel.txn);
	return send->envelope->kind == BINDERY_CALL ? queue_call(send) : queue_oneway(send);
}

void bindery_send_call(struct bindery_thread *thread,
		       const struct binder_transaction_data_sg *request)
{
	bool is_oneway = request->transaction_data.flags & TF_ONE_WAY;
	struct bindery_envelope envelope = new_envelope(thread, &request->transaction_data,
							is_oneway ? BINDERY_ONEWAY : BINDERY_CALL);
	struct send send = { request, .envelope = &envelope, .parcel.sender = thread };
	struct bindery_node *target;
	enum bindery_reason reason;

	if (unlikely(thread->next_call.is_detached || thread->next_call.is_timed) && !is_oneway) {
		send.terms = &thread->next_call;
		envelope.is_detached = send.terms->is_detached;
	}
	reason = resolve_target(thread->proc, &envelope, &target);
	if (!reason) {
		send.to = bindery_process_get(target->owner);
		reason = send_to(&send, target);
		bindery_process_put(send.to);
	}
	if (reason)
		fail(&send, reason);
	thread->next_call.is_detached = false;
	thread->next_call.is_timed = false;
}

static enum bindery_reason address_reply(struct send *send, const struct bindery_transaction *call)
{
	send->to = call->call.from;
	send->envelope->call_id = call->envelope.id;
	send->envelope->to_pid = send->to->pid;
	send->envelope->to_tid = call->envelope.from_tid;
	send->parcel.payer = &send->to->payer;
	send->parcel.accepts_fds = call->envelope.flags & TF_ACCEPT_FDS;
	return bindery_call_is_awaited(call) ? BINDERY_REASON_NONE :
					       bindery_reason_for_exit(send->to);
}

/* By the ABI, it is the caller who learns that a reply failed; the replier sees it complete. */
static void complete_reply(struct bindery_thread *thread, bool has_failed)
{
	if (has_failed)
		bindery_complete_and_stop(thread, BR_TRANSACTION_COMPLETE, 0);
	else if (!bindery_complete_directly(thread))
		bindery_complete(thread, BR_TRANSACTION_COMPLETE, BINDERY_WAKE);
}

static noinline void fail_quiet_reply(struct bindery_thread *thread, enum bindery_reason reason)
{
	spin_lock(&thread->proc->lock);
	bindery_complete_and_stop(thread, BR_BINDERY_REPLY_FAILED, reason);
	spin_unlock(&thread->proc->lock);
}

void bindery_send_reply(struct bindery_thread *thread,
			const struct binder_transaction_data_sg *request, bool is_quiet)
{
	struct bindery_transaction *call = bindery_call_being_served(thread);
	struct bindery_envelope envelope = new_envelope(thread, &request->transaction_data,
							BINDERY_REPLY);
	struct send send = { request, .envelope = &envelope, .parcel.sender = thread };
	struct bindery_outcome failure = {};
	enum bindery_reason reason;
	struct bindery_loan loan;

	if (!call) {
		fail(&send, BINDERY_REASON_NO_CALL_TO_ANSWER);
		return;
	}

	reason = address_reply(&send, call) ?: build(&send);
	if (reason)
		failure = record_failure(&send, reason);
	else
		bindery_event_sent(send.parcel.txn);

	/* In one step, so that the completion comes before whatever the call was holding up. */
	spin_lock(&thread->proc->lock);
	if (is_quiet)
		bindery_queue_is_due(thread, BINDERY_WAKE);
	else
		complete_reply(thread, reason);
	bindery_call_leave(thread);
	spin_unlock(&thread->proc->lock);

	/* A real-time caller must be awake before we can be preempted as an ordinary task. */
	loan = call->call.loan;
	bindery_priority_repay_nice(&loan);
	reason = bindery_call_answer(call, reason ? NULL : send.parcel.txn, failure) ?: reason;
	bindery_priority_repay_boost(&loan);
	if (is_quiet && unlikely(reason))
		fail_quiet_reply(thread, reason);
	/* An ordinary reply goes back to userspace here, and makes way for its caller if it must. */
	if (is_quiet)
		cond_resched();
}
