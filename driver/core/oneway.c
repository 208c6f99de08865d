// SPDX-License-Identifier: GPL-2.0
#include "core/oneway.h"
#include "core/transaction.h"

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
