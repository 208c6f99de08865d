// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/cancel.h"
#include "base/error.h"
#include "object/link.h"
#include "object/recipient.h"

/* Spends the reference to @recipient. */
static void notify(bnd_recipient *recipient, struct bnd_proxy *proxy, void *cookie,
		   enum bnd_event event)
{
	BND_NO_CANCEL;

	if (recipient)
		recipient->notify(recipient->state, &proxy->binder, cookie, event);
	bnd_recipient_unref(recipient);
}

static bnd_status check_proxy(const bnd_binder *binder)
{
	if (!binder)
		return bnd_fail_plainly(BND_UNEXPECTED_NULL);
	if (!binder->is_proxy)
		return bnd_fail(BND_INVALID_OPERATION, 0, "only a proxy can be linked to");
	return bnd_context_check(bnd_as_proxy(binder)->context);
}

void bnd_set_freeze_state(struct bnd_proxy *proxy, enum bnd_event state)
{
	proxy->links.freeze_is_known = true;
	proxy->links.freeze_state = state;
}

static struct bnd_link *find_untold(const struct bnd_links *links)
{
	struct bnd_link *link = links->freeze_is_known ? links->lists[BND_WATCH_FREEZE] : NULL;

	while (link && link->told == links->freeze_state)
		link = link->next;
	return link;
}

/* One thread at a time tells the links, so that old news cannot arrive after new. */
void bnd_tell_freeze_state(struct bnd_proxy *proxy)
{
	struct bnd_links *links = &proxy->links;
	struct bnd_link *link;

	bnd_binder_ref(&proxy->binder);
	pthread_mutex_lock(&proxy->context->lock);
	while (!links->freeze_is_being_told && (link = find_untold(links))) {
		bnd_recipient *recipient = bnd_recipient_promote(link->recipient);
		enum bnd_event state = link->told = links->freeze_state;
		void *cookie = link->cookie;

		links->freeze_is_being_told = true;
		pthread_mutex_unlock(&proxy->context->lock);
		notify(recipient, proxy, cookie, state);
		pthread_mutex_lock(&proxy->context->lock);
		links->freeze_is_being_told = false;
	}
	pthread_mutex_unlock(&proxy->context->lock);
	bnd_binder_unref(&proxy->binder);
}

static bnd_status link_to(bnd_binder *binder, enum bnd_watch_kind kind, struct bnd_link wanted)
{
	struct bnd_proxy *proxy = bnd_as_proxy(binder);
	bnd_status status = check_proxy(binder);
	struct bnd_link *link;

	if (status)
		return status;
	if (!wanted.recipient)
		return bnd_fail(BND_UNEXPECTED_NULL, 0, "the recipient is NULL");
	link = malloc(sizeof(*link));
	if (!link)
		return bnd_fail_plainly(BND_NO_MEMORY);
	*link = wanted;

	pthread_mutex_lock(&proxy->context->lock);
	status = bnd_links_add(proxy, kind, link);
	pthread_mutex_unlock(&proxy->context->lock);

	if (status)
		free(link);
	else if (kind == BND_WATCH_FREEZE) /* Only a new watch is told how things stand. */
		bnd_tell_freeze_state(proxy);
	return status;
}

static bool matches(const struct bnd_link *link, const struct bnd_link *wanted)
{
	return link->flags == wanted->flags &&
	       (wanted->recipient ? link->recipient == wanted->recipient :
				    link->cookie == wanted->cookie);
}

static bnd_status unlink_from(bnd_binder *binder, enum bnd_watch_kind kind, struct bnd_link wanted,
			      bnd_recipient **unlinked)
{
	struct bnd_proxy *proxy = bnd_as_proxy(binder);
	bnd_status status = check_proxy(binder);
	struct bnd_link **slot;

	if (unlinked)
		*unlinked = NULL;
	if (status)
		return status;

	pthread_mutex_lock(&proxy->context->lock);
	for (slot = &proxy->links.lists[kind]; *slot && !matches(*slot, &wanted);)
		slot = &(*slot)->next;
	if (kind == BND_WATCH_DEATH && proxy->links.obituary_sent)
		status = BND_DEAD_OBJECT;
	else if (!*slot)
		status = BND_NAME_NOT_FOUND;
	if (!status && unlinked)
		*unlinked = bnd_recipient_promote((*slot)->recipient);
	if (!status)
		bnd_links_remove(proxy, kind, slot);
	pthread_mutex_unlock(&proxy->context->lock);
	return status ? bnd_fail_plainly(status) : BND_OK;
}

bnd_status bnd_link_to_death(bnd_binder *binder, bnd_recipient *recipient, void *cookie,
			     uint32_t flags)
{
	return link_to(binder, BND_WATCH_DEATH,
		       (struct bnd_link){ NULL, recipient, cookie, flags, 0 });
}

bnd_status bnd_unlink_to_death(bnd_binder *binder, bnd_recipient *recipient, void *cookie,
			       uint32_t flags, bnd_recipient **unlinked)
{
	return unlink_from(binder, BND_WATCH_DEATH,
			   (struct bnd_link){ NULL, recipient, cookie, flags, 0 }, unlinked);
}

bnd_status bnd_link_to_freeze(bnd_binder *binder, bnd_recipient *recipient, void *cookie)
{
	return link_to(binder, BND_WATCH_FREEZE,
		       (struct bnd_link){ NULL, recipient, cookie, 0, 0 });
}

bnd_status bnd_unlink_to_freeze(bnd_binder *binder, bnd_recipient *recipient, void *cookie)
{
	return unlink_from(binder, BND_WATCH_FREEZE,
			   (struct bnd_link){ NULL, recipient, cookie, 0, 0 }, NULL);
}

void bnd_send_obituary(bnd_binder *binder)
{
	struct bnd_proxy *proxy = bnd_as_proxy(binder);

	if (!bnd_remote_binder(binder))
		return;
	/* A recipient may drop what was the last other reference. */
	bnd_binder_ref(binder);
	proxy->is_dead = true;
	pthread_mutex_lock(&proxy->context->lock);
	proxy->links.obituary_sent = true;
	for (struct bnd_link **first = &proxy->links.lists[BND_WATCH_DEATH]; *first;) {
		bnd_recipient *recipient = bnd_recipient_promote((*first)->recipient);
		void *cookie = (*first)->cookie;

		bnd_links_remove(proxy, BND_WATCH_DEATH, first);
		pthread_mutex_unlock(&proxy->context->lock);
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): promoting took a reference */
		notify(recipient, proxy, cookie, BND_DIED);
		pthread_mutex_lock(&proxy->context->lock);
	}
	pthread_mutex_unlock(&proxy->context->lock);
	bnd_binder_unref(binder);
}
