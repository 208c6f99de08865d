/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A watch tells a handle's process when the node's owner dies, or is frozen or
 * thawed. Both kinds follow one cycle, under the watching process's lock:
 *
 *   IDLE --news--> QUEUED --read--> UNACKNOWLEDGED --BC_*_DONE--> IDLE
 *
 * Clearing a watch parts it from its handle. It finishes any notice under way,
 * then goes through the queue once more, as ENDING, to say that it is gone.
 * Only while it is on a handle does it count against the limit.
 */
#ifndef BINDERY_WATCH_H
#define BINDERY_WATCH_H

#include <linux/rbtree.h>
#include <uapi/binder.h>

#include "core/queue.h"

struct bindery_handle;
struct bindery_node;

enum bindery_watch_kind {
	BINDERY_WATCH_DEATH,
	BINDERY_WATCH_FREEZE,
	BINDERY_WATCH_KINDS
};

enum bindery_watch_state {
	BINDERY_WATCH_IDLE,
	BINDERY_WATCH_QUEUED,
	BINDERY_WATCH_UNACKNOWLEDGED,
	BINDERY_WATCH_ENDING,
};

struct bindery_watch {
	struct bindery_work work;
	struct rb_node unacknowledged;
	struct bindery_watch *next;	/* on the same handle */
	binder_uintptr_t cookie;
	enum bindery_watch_kind kind;
	enum bindery_watch_state state;
	bool value;		/* the owner is dead, or frozen */
	bool outdated;		/* the value changed after the notice was read */
	bool cleared;
};

struct bindery_watch_news {
	binder_uintptr_t cookie;
	enum bindery_watch_kind kind;
	bool value;
	bool has_ended;
};

int bindery_watch_request(struct bindery_thread *thread, enum bindery_watch_kind kind,
			  const struct binder_handle_cookie *request);
int bindery_watch_clear(struct bindery_thread *thread, enum bindery_watch_kind kind,
			const struct binder_handle_cookie *request);
int bindery_watch_acknowledge(struct bindery_thread *thread, enum bindery_watch_kind kind,
			      binder_uintptr_t cookie);
struct bindery_watch_news bindery_watch_take_news(struct bindery_process *proc,
						  struct bindery_watch *watch);
void bindery_watch_discard(struct bindery_process *proc, struct bindery_watch *watch);

struct bindery_watch *bindery_watch_on(const struct bindery_handle *handle,
				       enum bindery_watch_kind kind);
void bindery_watch_refresh(const struct bindery_handle *handle, enum bindery_watch_kind kind);
void bindery_watches_tell_of_freeze(struct bindery_node *node);
void bindery_watches_cancel(struct bindery_handle *handle);
void bindery_watches_release(struct bindery_process *proc);

#endif /* BINDERY_WATCH_H */
