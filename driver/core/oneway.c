// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/limits.h"
#include "core/oneway.h"
#include "core/transaction.h"

/* Once under a tenth of the space is left for oneway calls, a sender past either is suspect. */
#define SPAM_CALLS		50
#define SPAM_SPACE_DIVISOR	4

/* The reserve's share of the space, and the most that a sender may hold and still use it. */
#define RESERVE_DIVISOR		8
#define MODEST_SENDER_DIVISOR	64

static struct bindery_oneway_account *account_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_oneway_account, entry);
}

static int compare_sender(const void *sender, const struct rb_node *entry)
{
	return *(const pid_t *)sender - account_of(entry)->sender;
}

static bool sender_less(struct rb_node *a, const struct rb_node *b)
{
	return account_of(a)->sender < account_of(b)->sender;
}

static void keep_as_spare(struct bindery_oneway *oneway, struct bindery_oneway_account *account)
{
	if (oneway->spare)
		bindery_free(BINDERY_ONEWAY_ACCOUNT, account);
	else
		oneway->spare = account;
}

/* Takes the lock itself. Return: false if memory ran out. */
bool bindery_oneway_add_spare(struct bindery_process *proc)
{
	struct bindery_oneway_account *account = bindery_alloc(BINDERY_ONEWAY_ACCOUNT, NULL);

	if (!account)
		return false;
	spin_lock(&proc->lock);
	keep_as_spare(&proc->oneway, account);
	spin_unlock(&proc->lock);
	return true;
}

u32 bindery_oneway_bytes_left(const struct bindery_process *proc)
{
	u32 half = proc->space.size / 2;

	return half - min(half, proc->oneway.bytes);
}

static bool has_room(const struct bindery_process *proc,
		     const struct bindery_oneway_account *account, u32 size)
{
	u32 space = proc->space.size, total = proc->oneway.bytes + size;

	if (likely(total <= space / 2))
		return true;
	return total <= space / 2 + space / RESERVE_DIVISOR &&
	       (account ? account->bytes : 0) + size <= space / MODEST_SENDER_DIVISOR;
}

/* Leaves @buffer without an account if it needs a spare one first. */
enum bindery_reason bindery_oneway_charge(struct bindery_process *proc,
					  struct bindery_buffer *buffer, pid_t sender)
{
	struct bindery_oneway *oneway = &proc->oneway;
	struct bindery_oneway_account *account;

	lockdep_assert_held(&proc->lock);

	account = account_of(rb_find(&sender, &oneway->accounts, compare_sender));
	if (!account && !oneway->spare)
		return BINDERY_REASON_NONE;
	if (!has_room(proc, account, buffer->range.size))
		return BINDERY_REASON_ONEWAY_FULL;
	if ((account ? account->calls : 0) >= READ_ONCE(bindery_limits.oneway))
		return BINDERY_REASON_BUFFER_LIMIT;

	if (!account) {
		swap(account, oneway->spare);
		account->sender = sender;
		rb_add(&account->entry, &oneway->accounts, sender_less);
	}
	account->calls++;
	account->bytes += buffer->range.size;
	oneway->bytes += buffer->range.size;
	buffer->account = account;
	return BINDERY_REASON_NONE;
}

void bindery_oneway_refund(struct bindery_process *proc, struct bindery_buffer *buffer)
{
	struct bindery_oneway_account *account = buffer->account;

	lockdep_assert_held(&proc->lock);

	proc->oneway.bytes -= buffer->range.size;
	account->bytes -= buffer->range.size;
	if (!--account->calls) {
		rb_erase(&account->entry, &proc->oneway.accounts);
		keep_as_spare(&proc->oneway, account);
	}
}

/* True once for each shortage. */
bool bindery_oneway_detect_spam(struct bindery_process *proc,
				const struct bindery_oneway_account *account)
{
	u32 size = proc->space.size;

	lockdep_assert_held(&proc->lock);

	if (bindery_oneway_bytes_left(proc) >= size / 10) {
		proc->oneway.spam_reported = false;
		return false;
	}
	if (proc->oneway.spam_reported ||
	    (account->calls <= SPAM_CALLS && account->bytes <= size / SPAM_SPACE_DIVISOR))
		return false;
	proc->oneway.spam_reported = true;
	return true;
}

static struct bindery_transaction *update_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_transaction, buffer.update_entry);
}

/* One of a sender's calls replaces another that has the same target, code and flags. */
static int compare_update(const void *key, const struct rb_node *entry)
{
	const struct bindery_transaction *a = key, *b = update_of(entry);

	if (a->buffer.target != b->buffer.target)
		return a->buffer.target < b->buffer.target ? -1 : 1;
	if (a->envelope.code != b->envelope.code)
		return a->envelope.code < b->envelope.code ? -1 : 1;
	return a->envelope.flags < b->envelope.flags ? -1 : a->envelope.flags > b->envelope.flags;
}

static bool update_less(struct rb_node *a, const struct rb_node *b)
{
	return compare_update(update_of(a), b) < 0;
}

static void leave_queue(struct bindery_transaction *txn)
{
	list_del_init(&txn->work.entry);
	if (unlikely(txn->envelope.flags & TF_UPDATE_TXN))
		rb_erase(&txn->buffer.update_entry, &txn->buffer.account->updates);
}

/* Return: the oldest call that @update replaces, out of its queue, or NULL. */
static noinline struct bindery_transaction *add_update(struct bindery_transaction *update)
{
	struct rb_root *updates = &update->buffer.account->updates;
	struct bindery_transaction *outdated = NULL;

	if (update->to->freeze.frozen)
		outdated = update_of(rb_find_first(update, updates, compare_update));
	if (outdated) {
		leave_queue(outdated);
		bindery_transaction_settled(outdated->to);
	}
	rb_add(&update->buffer.update_entry, updates, update_less);
	return outdated;
}

static void send_ahead(struct bindery_transaction *txn)
{
	txn->buffer.leads_oneway = true;
	bindery_queue_to_process(txn->to, &txn->work, BINDERY_WAKE);
}

/* Return: a call that @txn has replaced, for the caller to drop, or NULL. */
struct bindery_transaction *bindery_oneway_queue(struct bindery_transaction *txn)
{
	struct bindery_node *node = txn->buffer.target;

	lockdep_assert_held(&txn->to->lock);

	if (!node->oneway_busy) {
		node->oneway_busy = true;
		send_ahead(txn);
		return NULL;
	}
	list_add_tail(&txn->work.entry, &node->oneway_queue);
	return txn->envelope.flags & TF_UPDATE_TXN ? add_update(txn) : NULL;
}

void bindery_oneway_advance(struct bindery_node *node)
{
	struct bindery_transaction *next;

	lockdep_assert_held(&node->owner->lock);

	next = list_first_entry_or_null(&node->oneway_queue, typeof(*next), work.entry);
	if (!next) {
		node->oneway_busy = false;
		return;
	}
	leave_queue(next);
	send_ahead(next);
}
