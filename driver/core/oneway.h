/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Oneway calls may fill half of a receiver's space, and reach each node one at a
 * time: the next is delivered when the buffer of the one before is freed. Each
 * sender has an account, so that limiting it and blaming it need no search.
 * The ABI lets one sender take the whole half, so beyond it lies a reserve for
 * senders that hold little.
 *
 * All of this is under the receiver's lock.
 */
#ifndef BINDERY_ONEWAY_H
#define BINDERY_ONEWAY_H

#include <linux/atomic.h>
#include <linux/rbtree.h>
#include <uapi/bindery.h>

struct bindery_buffer;
struct bindery_node;
struct bindery_process;
struct bindery_transaction;

struct bindery_oneway_account {
	struct rb_node entry;
	struct rb_root updates;		/* its TF_UPDATE_TXN calls that wait their turn */
	pid_t sender;
	u32 calls;
	u32 bytes;
	atomic_t files;
};

struct bindery_oneway {
	struct rb_root accounts;
	struct bindery_oneway_account *spare;
	u32 bytes;
	bool spam_reported;	/* and the space has been short ever since */
	bool wants_spam_notice;	/* when this process is the sender; read without the lock */
};

bool bindery_oneway_add_spare(struct bindery_process *proc);
u32 bindery_oneway_bytes_left(const struct bindery_process *proc);
enum bindery_reason bindery_oneway_charge(struct bindery_process *proc,
					  struct bindery_buffer *buffer, pid_t sender);
void bindery_oneway_refund(struct bindery_process *proc, struct bindery_buffer *buffer);
bool bindery_oneway_detect_spam(struct bindery_process *proc,
				const struct bindery_oneway_account *account);

struct bindery_transaction *bindery_oneway_queue(struct bindery_transaction *txn);
void bindery_oneway_advance(struct bindery_node *node);

#endif /* BINDERY_ONEWAY_H */
