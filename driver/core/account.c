// SPDX-License-Identifier: GPL-2.0
#include "core/account.h"
#include "core/caches.h"
#include "core/limits.h"
#include "core/transaction.h"

/* Once under a tenth of the space is left for oneway calls, a sender past either is suspect. */
#define SPAM_CALLS		50
#define SPAM_SPACE_DIVISOR	4

/* The reserve's share of the space, and the most that a sender may hold and still use it. */
#define RESERVE_DIVISOR		8
#define MODEST_SENDER_DIVISOR	64

static void keep_as_spare(struct bindery_accounts *accounts, struct bindery_account *account)
{
	if (accounts->spare)
		bindery_free(BINDERY_ACCOUNT, account);
	else
		accounts->spare = account;
}

/* Takes the lock itself. Return: false if memory ran out. */
bool bindery_accounts_add_spare(struct bindery_process *proc)
{
	struct bindery_account *account = bindery_alloc(BINDERY_ACCOUNT, &proc->payer);

	if (!account)
		return false;
	spin_lock(&proc->lock);
	keep_as_spare(&proc->accounts, account);
	spin_unlock(&proc->lock);
	return true;
}

u32 bindery_accounts_bytes_left(const struct bindery_process *proc)
{
	u32 half = proc->space.size / 2;

	return half - min(half, proc->accounts.bytes);
}

static u32 *total_for(struct bindery_accounts *accounts, const struct bindery_envelope *envelope)
{
	return envelope->is_detached ? &accounts->detached_bytes : &accounts->bytes;
}

/* Given what all senders, and this one, would then hold. */
static bool is_within_share(u32 space, u32 total, u32 own)
{
	if (likely(total <= space / 2))
		return own <= space / 2;
	return total <= space / 2 + space / RESERVE_DIVISOR && own <= space / MODEST_SENDER_DIVISOR;
}

static struct bindery_account *open_account(struct bindery_accounts *accounts, u64 sender)
{
	struct bindery_account *account = accounts->spare;

	accounts->spare = NULL;
	account->sender.value = sender;
	INIT_LIST_HEAD(&account->detached);
	bindery_key_add(&accounts->by_sender, &account->sender);
	return account;
}

/* Leaves @buffer without an account if it needs a spare one first. */
enum bindery_reason bindery_account_charge(struct bindery_process *proc,
					   struct bindery_buffer *buffer,
					   const struct bindery_envelope *envelope, u64 sender)
{
	struct bindery_accounts *accounts = &proc->accounts;
	u32 *total = total_for(accounts, envelope), size = buffer->range.size;
	struct bindery_account *account;
	bool is_free;

	lockdep_assert_held(&proc->lock);

	account = bindery_key_owner(bindery_key_find(&accounts->by_sender, sender),
				    struct bindery_account, sender);
	if (!account && !accounts->spare)
		return BINDERY_REASON_NONE;

	is_free = envelope->is_detached && !(account && account->has_free_call);
	if (!is_free && !is_within_share(proc->space.size, *total + size,
					 (account ? account->bytes : 0) + size))
		return envelope->is_detached ? BINDERY_REASON_DETACHED_FULL :
					       BINDERY_REASON_ONEWAY_FULL;
	if (!envelope->is_detached &&
	    (account ? account->calls : 0) >= READ_ONCE(bindery_limits.oneway))
		return BINDERY_REASON_BUFFER_LIMIT;

	account = account ?: open_account(accounts, sender);
	account->calls++;
	buffer->account = account;
	if (is_free) {
		account->has_free_call = true;
		buffer->is_free_call = true;
	} else {
		account->bytes += size;
		*total += size;
	}
	return BINDERY_REASON_NONE;
}

void bindery_account_refund(struct bindery_process *proc, struct bindery_buffer *buffer,
			    const struct bindery_envelope *envelope)
{
	struct bindery_account *account = buffer->account;

	lockdep_assert_held(&proc->lock);

	if (buffer->is_free_call) {
		account->has_free_call = false;
	} else {
		account->bytes -= buffer->range.size;
		*total_for(&proc->accounts, envelope) -= buffer->range.size;
	}
	if (!--account->calls) {
		bindery_key_remove(&proc->accounts.by_sender, &account->sender);
		keep_as_spare(&proc->accounts, account);
	}
}

/* True once for each shortage. */
bool bindery_account_detect_spam(struct bindery_process *proc,
				 const struct bindery_account *account)
{
	u32 size = proc->space.size;

	lockdep_assert_held(&proc->lock);

	if (bindery_accounts_bytes_left(proc) >= size / 10) {
		proc->accounts.spam_reported = false;
		return false;
	}
	if (proc->accounts.spam_reported ||
	    (account->calls <= SPAM_CALLS && account->bytes <= size / SPAM_SPACE_DIVISOR))
		return false;
	proc->accounts.spam_reported = true;
	return true;
}
