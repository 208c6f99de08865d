/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A process is one open of a device. It owns threads, nodes, handles and a
 * receive buffer, and ->release() is the one place that tears them down. The
 * structure itself lasts while anything points at it, so a peer can always take
 * its lock and find it dead.
 *
 * Lock order. Innermost is bindery_process.lock. It may be taken inside any of
 * these three, none of which is waited for inside another:
 *
 *   bindery_context.lock
 *   bindery_process.holders_lock
 *   the shrinker's list, then bindery_pages.lock
 *
 * The last two, and the process's lock, come after the receiver's mmap_lock, in its
 * own mmap(), munmap() and faults. Reclaim can start under any mutex, so it only tries
 * those two. Otherwise no two locks of one kind are held together: a transaction
 * locks its sender and its receiver in turn. No user memory is touched under any lock.
 */
#ifndef BINDERY_PROCESS_H
#define BINDERY_PROCESS_H

#include <linux/hashtable.h>
#include <linux/kref.h>
#include <linux/rbtree.h>
#include <linux/sched.h>
#include <linux/wait.h>

#include "base/alloc.h"
#include "base/identity.h"
#include "base/number_table.h"
#include "base/range_alloc.h"
#include "base/spares.h"
#include "core/account.h"
#include "core/freeze.h"
#include "core/mapping.h"
#include "core/watch.h"

struct bindery_context;

struct bindery_process {
	/* Fixed at open. */
	struct bindery_context *context;
	struct pid *tgid;
	pid_t pid;			/* in the initial namespace, for diagnostics */
	u32 index;			/* among all that are open */
	int default_nice;
	u64 serial;			/* never used again, unlike its pid and its address */
	const struct cred *cred;
	struct bindery_payer payer;	/* closed with the file */
	struct bindery_identity identity;
	bool has_pid_file;		/* in debugfs */

	struct kref ref;
	atomic_t files_in_calls;	/* on their way in its two-way calls, or in the replies */
	atomic_t own_transactions;	/* those that it pays for itself, spare or not */

	/* Protects the holders list of each of this process's nodes. */
	struct mutex holders_lock;
	struct bindery_mapping mapping;

	/* Protects the rest, and this process's threads, nodes, handles and buffers. */
	spinlock_t lock;
	bool dead;
	bool reaper_is_here;		/* closing waits for it to leave */
	bool was_seen_exiting;
	bool has_lasting_pollers;
	bool has_quiet_replies;		/* it has asked for them; read without the lock */
	struct list_head todo;		/* work for any thread */
	struct list_head idle;		/* threads asleep until there is some */
	struct list_head pollers;	/* see poller.h */
	struct hlist_head unused_pollers;
	unsigned int outstanding;	/* transactions not yet read, calls not yet answered */

	struct bindery_space space;
	struct bindery_accounts accounts;
	struct bindery_spares spares;	/* transactions, to save a warm call the allocation */
	struct list_head incoming_files;

	struct rb_root nodes;		/* by address */
	unsigned int node_count;
	unsigned int unconfirmed_nodes;
	struct bindery_table handles;
	struct rb_root handles_by_node;
	struct rb_root holdings;	/* by owner */
	struct bindery_holding *spare_holding;
	unsigned int handle_count;
	struct rb_root unacknowledged[BINDERY_WATCH_KINDS];	/* watches, by cookie */

	struct bindery_freeze freeze;
	struct bindery_extended_calls *extended;	/* once it has asked for them */

	struct {
		u32 max;
		u32 started;
		bool requested;
	} pool;
	unsigned int thread_count;
	atomic_t threads_draining;	/* gone from the table, but their queues are not yet empty */
	DECLARE_HASHTABLE(threads, 5);	/* by struct pid; readable under RCU */
};

bool bindery_process_reserve_index(struct bindery_process *proc);
void bindery_process_list(struct bindery_process *proc);
void bindery_process_unlist(struct bindery_process *proc);
struct bindery_process *bindery_process_next(struct bindery_process *proc);
void bindery_process_free(struct kref *ref);

/* Holds no lock in the body. To leave early, put @proc. */
#define bindery_for_each_process(proc) \
	for (proc = bindery_process_next(NULL); proc; proc = bindery_process_next(proc))

static inline struct bindery_process *bindery_process_get(struct bindery_process *proc)
{
	kref_get(&proc->ref);
	return proc;
}

static inline void bindery_process_put(struct bindery_process *proc)
{
	kref_put(&proc->ref, bindery_process_free);
}

/* Why a thread of @proc is gone. A process can take any time from its exit to its last close. */
static inline enum bindery_reason bindery_reason_for_exit(const struct bindery_process *proc)
{
	return READ_ONCE(proc->dead) || READ_ONCE(proc->was_seen_exiting) ?
	       BINDERY_REASON_PEER_DEAD : BINDERY_REASON_PEER_THREAD_EXITED;
}

/* For long walks: lets other tasks have the lock and the CPU. */
static inline void bindery_process_yield(struct bindery_process *proc)
	__must_hold(&proc->lock)
{
	spin_unlock(&proc->lock);
	cond_resched();
	spin_lock(&proc->lock);
}

#endif /* BINDERY_PROCESS_H */
