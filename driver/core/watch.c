// SPDX-License-Identifier: GPL-2.0
#include "core/caches.h"
#include "core/handle.h"
#include "core/limits.h"
#include "core/thread.h"
#include "core/watch.h"

static struct bindery_watch *watch_of(const struct rb_node *entry)
{
	return rb_entry_safe(entry, struct bindery_watch, unacknowledged);
}

static int compare_cookie(const void *key, const struct rb_node *entry)
{
	binder_uintptr_t cookie = *(const binder_uintptr_t *)key;

	return cookie < watch_of(entry)->cookie ? -1 : cookie > watch_of(entry)->cookie;
}

static bool cookie_less(struct rb_node *a, const struct rb_node *b)
{
	return watch_of(a)->cookie < watch_of(b)->cookie;
}

static void watch_free(struct bindery_process *proc, struct bindery_watch *watch)
{
	lockdep_assert_held(&proc->lock);

	if (watch->state == BINDERY_WATCH_UNACKNOWLEDGED)
		rb_erase(&watch->unacknowledged, &proc->unacknowledged[watch->kind]);
	list_del(&watch->work.entry);
	bindery_free(BINDERY_WATCH, watch);
}

struct bindery_watch *bindery_watch_on(const struct bindery_handle *handle,
				       enum bindery_watch_kind kind)
{
	struct bindery_watch *watch = handle->watches;

	while (watch && watch->kind != kind)
		watch = watch->next;
	return watch;
}

static void part(struct bindery_handle *handle, const struct bindery_watch *watch)
{
	struct bindery_watch **link = &handle->watches;

	while (*link != watch)
		link = &(*link)->next;
	*link = watch->next;
	handle->holding->watches--;
}

static void queue_notice(struct bindery_process *proc, struct bindery_watch *watch)
{
	watch->state = BINDERY_WATCH_QUEUED;
	watch->outdated = false;
	bindery_queue_to_process(proc, &watch->work, BINDERY_WAKE);
}

static void queue_ending(struct bindery_thread *thread, struct bindery_watch *watch)
{
	watch->state = BINDERY_WATCH_ENDING;
	if (watch->kind == BINDERY_WATCH_DEATH && bindery_thread_is_looper(thread))
		bindery_queue_to_thread(thread, &watch->work, BINDERY_WAKE);
	else
		bindery_queue_to_process(thread->proc, &watch->work, BINDERY_WAKE);
}

/*
 * The owner changes its state first, and then comes here under each holder's
 * lock. A new watch comes here under the same lock, so neither can miss the other.
 */
void bindery_watch_refresh(const struct bindery_handle *handle, enum bindery_watch_kind kind)
{
	struct bindery_watch *watch = bindery_watch_on(handle, kind);
	bool value = bindery_handle_is_dead(handle);

	lockdep_assert_held(&handle->proc->lock);

	if (!watch)
		return;
	if (kind == BINDERY_WATCH_DEATH) {
		if (value == watch->value)
			return;
	} else {
		if (value)
			return;
		value = READ_ONCE(handle->node->owner->freeze.announced);
	}

	if (watch->state == BINDERY_WATCH_IDLE)
		queue_notice(handle->proc, watch);
	else if (watch->state == BINDERY_WATCH_UNACKNOWLEDGED && value != watch->value)
		watch->outdated = true;
	watch->value = value;
}

void bindery_watches_tell_of_freeze(struct bindery_node *node)
{
	const struct bindery_handle *handle;

	mutex_lock(&node->owner->holders_lock);
	hlist_for_each_entry(handle, &node->holders, holder) {
		spin_lock(&handle->proc->lock);
		bindery_watch_refresh(handle, BINDERY_WATCH_FREEZE);
		spin_unlock(&handle->proc->lock);
		cond_resched();
	}
	mutex_unlock(&node->owner->holders_lock);
}

int bindery_watch_request(struct bindery_thread *thread, enum bindery_watch_kind kind,
			  const struct binder_handle_cookie *request)
{
	struct bindery_watch *watch = bindery_alloc(BINDERY_WATCH, NULL);
	struct bindery_process *proc = thread->proc;
	struct bindery_handle *handle;
	bool is_valid, has_room;

	if (!watch)
		return bindery_thread_refuse(thread, BINDERY_REASON_NO_MEMORY);
	bindery_work_init(&watch->work, BINDERY_WORK_WATCH);
	watch->cookie = request->cookie;
	watch->kind = kind;

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, request->handle);
	is_valid = handle && !bindery_watch_on(handle, kind);
	has_room = is_valid && handle->holding->watches < READ_ONCE(bindery_limits.watches);
	if (has_room) {
		watch->next = handle->watches;
		handle->watches = watch;
		handle->holding->watches++;
		bindery_watch_refresh(handle, kind);
	}
	spin_unlock(&proc->lock);
	if (has_room)
		return 0;

	bindery_free(BINDERY_WATCH, watch);
	return is_valid ? bindery_thread_refuse(thread, BINDERY_REASON_WATCH_LIMIT) : -EINVAL;
}

int bindery_watch_clear(struct bindery_thread *thread, enum bindery_watch_kind kind,
			const struct binder_handle_cookie *request)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_handle *handle;
	struct bindery_watch *watch;
	int err = -EINVAL;

	spin_lock(&proc->lock);
	handle = bindery_table_get(&proc->handles, request->handle);
	watch = handle ? bindery_watch_on(handle, kind) : NULL;
	if (watch && watch->cookie == request->cookie) {
		part(handle, watch);
		watch->cleared = true;
		if (watch->state == BINDERY_WATCH_IDLE)
			queue_ending(thread, watch);
		/* By the ABI, an unread freeze notice is withdrawn; an unread death is not. */
		else if (watch->state == BINDERY_WATCH_QUEUED && kind == BINDERY_WATCH_FREEZE)
			watch->state = BINDERY_WATCH_ENDING;
		err = 0;
	}
	spin_unlock(&proc->lock);
	return err;
}

int bindery_watch_acknowledge(struct bindery_thread *thread, enum bindery_watch_kind kind,
			      binder_uintptr_t cookie)
{
	struct bindery_process *proc = thread->proc;
	struct bindery_watch *watch;

	spin_lock(&proc->lock);
	watch = watch_of(rb_find_first(&cookie, &proc->unacknowledged[kind], compare_cookie));
	if (watch) {
		rb_erase(&watch->unacknowledged, &proc->unacknowledged[kind]);
		watch->state = BINDERY_WATCH_IDLE;
		if (watch->cleared)
			queue_ending(thread, watch);
		else if (watch->outdated)
			queue_notice(proc, watch);
	}
	spin_unlock(&proc->lock);
	return watch ? 0 : -EINVAL;
}

/* For a watch that has left the queue. Frees one that has ended. */
struct bindery_watch_news bindery_watch_take_news(struct bindery_process *proc,
						  struct bindery_watch *watch)
{
	const struct bindery_watch_news news = {
		.cookie = watch->cookie,
		.kind = watch->kind,
		.value = watch->value,
		.has_ended = watch->state == BINDERY_WATCH_ENDING,
	};

	lockdep_assert_held(&proc->lock);

	if (news.has_ended) {
		watch_free(proc, watch);
	} else {
		watch->state = BINDERY_WATCH_UNACKNOWLEDGED;
		rb_add(&watch->unacknowledged, &proc->unacknowledged[watch->kind], cookie_less);
	}
	return news;
}

/* Its reader is gone. A watch that still has a handle goes with the handle. */
void bindery_watch_discard(struct bindery_process *proc, struct bindery_watch *watch)
{
	if (watch->cleared)
		watch_free(proc, watch);
}

/* Watches end silently with their handle. */
void bindery_watches_cancel(struct bindery_handle *handle)
{
	struct bindery_watch *watch;

	while ((watch = handle->watches)) {
		part(handle, watch);
		watch_free(handle->proc, watch);
	}
}

/* With the handles and queues gone, only cleared watches that await a BC_*_DONE are left. */
void bindery_watches_release(struct bindery_process *proc)
{
	spin_lock(&proc->lock);
	for (int kind = 0; kind < BINDERY_WATCH_KINDS; kind++) {
		while (!RB_EMPTY_ROOT(&proc->unacknowledged[kind])) {
			watch_free(proc, watch_of(proc->unacknowledged[kind].rb_node));
			bindery_process_yield(proc);
		}
	}
	spin_unlock(&proc->lock);
}
