// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "context.h"
#include "error.h"
#include "proxy.h"
#include "thread.h"

struct bnd_recipient {
	struct bnd_counts counts;
	bnd_notify_fn *notify;
	void *state;
	void (*destroy)(void *state);
};

struct bnd_link {
	struct bnd_link *next;
	bnd_recipient *recipient; /* held weakly */
	void *cookie;
	uint32_t flags;
	enum bnd_event told; /* the latest of a freeze link; BND_DIED before the first */
};

bnd_recipient *bnd_recipient_new(bnd_notify_fn *notify, void *state, void (*destroy)(void *state))
{
	bnd_recipient *recipient = notify ? malloc(sizeof(*recipient)) : NULL;

	if (recipient) {
		*recipient =
			(bnd_recipient){ .notify = notify, .state = state, .destroy = destroy };
		bnd_counts_init(&recipient->counts);
	}
	return recipient;
}

bnd_recipient *bnd_recipient_ref(bnd_recipient *recipient)
{
	if (recipient)
		bnd_count_up(&recipient->counts.strong);
	return recipient;
}

static bnd_recipient *promote(bnd_recipient *recipient)
{
	return bnd_count_add_unless(&recipient->counts.strong, 1, 0) ? recipient : NULL;
}

static void unref_weak(bnd_recipient *recipient)
{
	if (bnd_count_down(&recipient->counts.weak))
		free(recipient);
}

void bnd_recipient_unref(bnd_recipient *recipient)
{
	if (!recipient || !bnd_count_down(&recipient->counts.strong))
		return;
	if (recipient->destroy)
		recipient->destroy(recipient->state);
	unref_weak(recipient);
}

/* Spends the reference to @recipient. */
static void notify(bnd_recipient *recipient, struct bnd_proxy *proxy, void *cookie,
		   enum bnd_event event)
{
	if (recipient)
		recipient->notify(recipient->state, &proxy->binder, cookie, event);
	bnd_recipient_unref(recipient);
}

/* The last link takes the driver's watch with it. */
static void remove_link(struct bnd_proxy *proxy, struct bnd_watch *watch, struct bnd_link **slot)
{
	struct bnd_link *link = *slot;
	bool is_death = watch == &proxy->links.death;

	*slot = link->next;
	unref_weak(link->recipient);
	free(link);
	if (watch->links)
		return;
	bnd_proxy_command(proxy,
			  is_death ? BC_CLEAR_DEATH_NOTIFICATION : BC_CLEAR_FREEZE_NOTIFICATION,
			  watch->cookie);
	watch->cookie = 0;
	if (!is_death)
		proxy->links.freeze_is_known = false;
}

void bnd_links_drop(struct bnd_proxy *proxy)
{
	struct bnd_links *links = &proxy->links;

	while (links->death.links)
		remove_link(proxy, &links->death, &links->death.links);
	while (links->freeze.links)
		remove_link(proxy, &links->freeze, &links->freeze.links);
}

static uint32_t next_serial(bnd_context *context)
{
	return ++context->last_watch ?: ++context->last_watch;
}

static bnd_status add_link(struct bnd_proxy *proxy, struct bnd_watch *watch, struct bnd_link *link)
{
	bool is_death = watch == &proxy->links.death;
	struct bnd_link **slot = &watch->links;

	if (proxy->links.obituary_sent || proxy->is_retired)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "the peer has died");
	if (!*slot) {
		uint64_t cookie = (uint64_t)proxy->handle << 32 | next_serial(proxy->context);
		bnd_status status = bnd_proxy_command(proxy,
						      is_death ? BC_REQUEST_DEATH_NOTIFICATION :
								 BC_REQUEST_FREEZE_NOTIFICATION,
						      cookie);

		if (status == BND_BAD_VALUE)
			return bnd_fail(BND_INVALID_OPERATION, 0,
					"this driver has no freeze notifications");
		if (status)
			return status;
		watch->cookie = cookie;
	}
	while (*slot)
		slot = &(*slot)->next;
	*slot = link;
	bnd_count_up(&link->recipient->counts.weak);
	return BND_OK;
}

static bnd_status check_proxy(const bnd_binder *binder)
{
	if (!binder)
		return bnd_fail_plainly(BND_UNEXPECTED_NULL);
	if (!binder->is_proxy)
		return bnd_fail(BND_INVALID_OPERATION, 0, "only a proxy can be linked to");
	return bnd_context_check(bnd_as_proxy(binder)->context);
}

static struct bnd_link *find_untold(const struct bnd_links *links)
{
	struct bnd_link *link = links->freeze_is_known ? links->freeze.links : NULL;

	while (link && link->told == links->freeze_state)
		link = link->next;
	return link;
}

/* One thread at a time tells the links, so that old news cannot arrive after new. */
static void tell_freeze_state(struct bnd_proxy *proxy)
{
	struct bnd_links *links = &proxy->links;
	struct bnd_link *link;

	bnd_binder_ref(&proxy->binder);
	pthread_mutex_lock(&proxy->context->lock);
	while (!links->freeze_is_being_told && (link = find_untold(links))) {
		bnd_recipient *recipient = promote(link->recipient);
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

static bnd_status link_to(bnd_binder *binder, bool is_death, struct bnd_link wanted)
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
	status = add_link(proxy, is_death ? &proxy->links.death : &proxy->links.freeze, link);
	pthread_mutex_unlock(&proxy->context->lock);

	if (status)
		free(link);
	else if (!is_death) /* The driver tells only the first recipient how things stand. */
		tell_freeze_state(proxy);
	return status;
}

static bool matches(const struct bnd_link *link, const struct bnd_link *wanted)
{
	return link->flags == wanted->flags &&
	       (wanted->recipient ? link->recipient == wanted->recipient :
				    link->cookie == wanted->cookie);
}

static bnd_status unlink_from(bnd_binder *binder, bool is_death, struct bnd_link wanted,
			      bnd_recipient **unlinked)
{
	struct bnd_proxy *proxy = bnd_as_proxy(binder);
	bnd_status status = check_proxy(binder);
	struct bnd_watch *watch;
	struct bnd_link **slot;

	if (unlinked)
		*unlinked = NULL;
	if (status)
		return status;

	pthread_mutex_lock(&proxy->context->lock);
	watch = is_death ? &proxy->links.death : &proxy->links.freeze;
	for (slot = &watch->links; *slot && !matches(*slot, &wanted);)
		slot = &(*slot)->next;
	if (is_death && proxy->links.obituary_sent)
		status = BND_DEAD_OBJECT;
	else if (!*slot)
		status = BND_NAME_NOT_FOUND;
	if (!status && unlinked)
		*unlinked = promote((*slot)->recipient);
	if (!status)
		remove_link(proxy, watch, slot);
	pthread_mutex_unlock(&proxy->context->lock);
	return status ? bnd_fail_plainly(status) : BND_OK;
}

bnd_status bnd_link_to_death(bnd_binder *binder, bnd_recipient *recipient, void *cookie,
			     uint32_t flags)
{
	return link_to(binder, true, (struct bnd_link){ NULL, recipient, cookie, flags, 0 });
}

bnd_status bnd_unlink_to_death(bnd_binder *binder, bnd_recipient *recipient, void *cookie,
			       uint32_t flags, bnd_recipient **unlinked)
{
	return unlink_from(binder, true, (struct bnd_link){ NULL, recipient, cookie, flags, 0 },
			   unlinked);
}

bnd_status bnd_link_to_freeze(bnd_binder *binder, bnd_recipient *recipient, void *cookie)
{
	return link_to(binder, false, (struct bnd_link){ NULL, recipient, cookie, 0, 0 });
}

bnd_status bnd_unlink_to_freeze(bnd_binder *binder, bnd_recipient *recipient, void *cookie)
{
	return unlink_from(binder, false, (struct bnd_link){ NULL, recipient, cookie, 0, 0 }, NULL);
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
	for (struct bnd_watch *watch = &proxy->links.death; watch->links;) {
		bnd_recipient *recipient = promote(watch->links->recipient);
		void *cookie = watch->links->cookie;

		remove_link(proxy, watch, &watch->links);
		pthread_mutex_unlock(&proxy->context->lock);
		/* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): promote() took a reference */
		notify(recipient, proxy, cookie, BND_DIED);
		pthread_mutex_lock(&proxy->context->lock);
	}
	pthread_mutex_unlock(&proxy->context->lock);
	bnd_binder_unref(binder);
}

void bnd_links_notice(struct bnd_thread *thread, uint64_t cookie, enum bnd_event event)
{
	const struct __attribute__((packed)) {
		uint32_t code;
		uint64_t cookie;
	} done = { event == BND_DIED ? BC_DEAD_BINDER_DONE : BC_FREEZE_NOTIFICATION_DONE, cookie };
	bnd_context *context = thread->context;
	size_t handle = cookie >> 32;
	struct bnd_proxy *proxy;

	pthread_mutex_lock(&context->lock);
	proxy = handle < context->proxy_capacity ? context->proxies[handle] : NULL;
	if (proxy &&
	    cookie == (event == BND_DIED ? proxy->links.death : proxy->links.freeze).cookie)
		bnd_binder_ref(&proxy->binder);
	else
		proxy = NULL;
	if (proxy && event != BND_DIED) {
		proxy->links.freeze_is_known = true;
		proxy->links.freeze_state = event;
	}
	pthread_mutex_unlock(&context->lock);

	if (proxy && event == BND_DIED)
		bnd_send_obituary(&proxy->binder);
	else if (proxy)
		tell_freeze_state(proxy);
	/* Only now, so that the next change cannot overtake this one on another thread. */
	bnd_thread_write(thread, &done, sizeof(done));
	if (proxy)
		bnd_binder_unref(&proxy->binder);
}
