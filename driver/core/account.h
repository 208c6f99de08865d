/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Oneway calls may fill half of a receiver's space. So may detached ones, and so
 * may one sender with both together. Each sender has an account there, so that
 * limiting it and blaming it need no search. The ABI lets one sender take the whole
 * half, so beyond it lies a reserve for senders that hold little.
 *
 * All of this is under the receiver's lock.
 */
#ifndef BINDERY_ACCOUNT_H
#define BINDERY_ACCOUNT_H

#include <linux/atomic.h>
#include <linux/list.h>
#include <uapi/bindery.h>

#include "base/key_tree.h"

struct bindery_buffer;
struct bindery_envelope;
struct bindery_process;

struct bindery_account {
	struct bindery_key sender;	/* its identity, which all its opens share */
	u32 calls;
	u32 bytes;
	atomic_t files;
	/* One detached call at a time is free of charge, so that it can be as large as any call. */
	bool has_free_call;

	bool has_detached_ahead;	/* in the receiver's queue */
	struct list_head detached;	/* the others, which wait here for their turn */
	struct rb_root updates;		/* its TF_UPDATE_TXN calls that wait for theirs */
};

struct bindery_accounts {
	struct rb_root by_sender;
	struct bindery_account *spare;
	u32 bytes;		/* in oneway calls */
	u32 detached_bytes;
	bool spam_reported;	/* and the space has been short ever since */
	bool wants_spam_notice;	/* when this process is the sender; read without the lock */
};

bool bindery_accounts_add_spare(struct bindery_process *proc);
u32 bindery_accounts_bytes_left(const struct bindery_process *proc);
enum bindery_reason bindery_account_charge(struct bindery_process *proc,
					   struct bindery_buffer *buffer,
					   const struct bindery_envelope *envelope, u64 sender);
void bindery_account_refund(struct bindery_process *proc, struct bindery_buffer *buffer,
			    const struct bindery_envelope *envelope);
bool bindery_account_detect_spam(struct bindery_process *proc,
				 const struct bindery_account *account);

#endif /* BINDERY_ACCOUNT_H */
