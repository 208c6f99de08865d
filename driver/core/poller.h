/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where one thread waits in poll(), so that its own work wakes no other. An epoll
 * set may stay on it after the thread has gone, and mainline gives a module no way
 * to take it off. So it lasts as long as the file, and later threads use it again.
 */
#ifndef BINDERY_POLLER_H
#define BINDERY_POLLER_H

#include <linux/poll.h>

#include "core/queue.h"

struct bindery_poller {
	wait_queue_head_t wait;
	struct list_head entry;		/* in the process's pollers, while it may have waiters */
	struct hlist_node unused_entry;	/* or else in its unused_pollers */
	struct bindery_thread *thread;	/* NULL once that has gone */
	bool is_lasting;		/* has had a waiter like epoll, which any thread may use */
};

bool bindery_poll_wait(struct bindery_thread *thread, struct file *file, poll_table *table);
void bindery_pollers_free(struct bindery_process *proc);

/* Under the process's lock. */
void bindery_poller_detach(struct bindery_thread *thread);
void bindery_wake_poller(struct bindery_thread *thread, enum bindery_wake wake);
void bindery_wake_available_pollers(struct bindery_process *proc, enum bindery_wake wake);

#endif /* BINDERY_POLLER_H */
