// SPDX-License-Identifier: MIT
/*
 * Services that hear when their last client has gone. A manager never lets go of a callback for
 * clients, so a context has just one, and registers it once for each name and manager.
 */
#include <bindery/bindery.h>
#include <stdlib.h>

#include "base/cancel.h"
#include "base/error.h"
#include "object/context.h"
#include "service/client.h"

struct offer {
	bnd_weak *service; /* NULL while it is not added */
	bnd_idle_fn *on_idle;
	void *cookie;
	bool is_registered; /* the callback, with the manager of this epoch */
	unsigned int epoch;
};

/* Lasts as long as the callback, and never moves. */
struct lazy_name {
	struct lazy_name *next;
	struct offer offer;
	char name[];
};

struct lazy_names {
	pthread_mutex_t lock;
	struct lazy_name *first;
};

static struct offer read_offer(struct lazy_names *names, const struct lazy_name *entry,
			       bnd_binder **service)
{
	struct offer offer;

	pthread_mutex_lock(&names->lock);
	offer = entry->offer;
	*service = bnd_weak_promote(offer.service);
	pthread_mutex_unlock(&names->lock);
	return offer;
}

/* Takes the new offer's weak reference, and gives the old one's. */
static struct offer swap_offer(struct lazy_names *names, struct lazy_name *entry,
			       struct offer offer)
{
	struct offer old;

	pthread_mutex_lock(&names->lock);
	old = entry->offer;
	entry->offer = offer;
	pthread_mutex_unlock(&names->lock);
	return old;
}

static struct lazy_name *first_name(struct lazy_names *names)
{
	struct lazy_name *first;

	pthread_mutex_lock(&names->lock);
	first = names->first;
	pthread_mutex_unlock(&names->lock);
	return first;
}

static bnd_status on_clients(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			     uint32_t flags)
{
	BND_NO_CANCEL;
	struct lazy_names *names = bnd_binder_state(self);
	BND_AUTO_BINDER *subject = NULL;
	bool has_clients = true;
	bnd_status status;

	if (code != BND_ON_CLIENTS)
		return BND_UNKNOWN_TRANSACTION;
	status = bnd_read_token(data, BND_CLIENT_CALLBACK_DESCRIPTOR);
	status = status ?: bnd_read_binder(data, &subject) ?: bnd_read_bool(data, &has_clients);
	if (status || has_clients)
		return status;
	for (struct lazy_name *entry = first_name(names); entry; entry = entry->next) {
		BND_AUTO_BINDER *service = NULL;
		const struct offer offer = read_offer(names, entry, &service);

		if (service == subject)
			offer.on_idle(offer.cookie, entry->name);
	}
	return BND_OK;
}

static void destroy_names(void *state)
{
	struct lazy_names *names = state;

	while (names->first) {
		struct lazy_name *entry = names->first;

		names->first = entry->next;
		bnd_weak_unref(entry->offer.service);
		free(entry);
	}
	free(names);
}

/* NULL if memory ran out. */
static bnd_binder *callback_of(bnd_context *context)
{
	static const struct bnd_class type = {
		.size = sizeof(type),
		.descriptor = BND_CLIENT_CALLBACK_DESCRIPTOR,
		.on_transact = on_clients,
		.on_destroy = destroy_names,
	};
	bnd_binder *callback, *none = NULL;
	struct lazy_names *names;

	if (context->lazy_callback)
		return context->lazy_callback;
	names = calloc(1, sizeof(*names));
	callback = names ? bnd_binder_new(&type, names) : NULL;
	if (!callback) {
		free(names);
		return NULL;
	}
	pthread_mutex_init(&names->lock, NULL);
	if (!atomic_compare_exchange_strong(&context->lazy_callback, &none, callback))
		bnd_binder_unref(callback);
	return context->lazy_callback;
}

static struct lazy_name *find_name(struct lazy_names *names, const char *name, bool may_create)
{
	const size_t size = strlen(name) + 1;
	struct lazy_name *entry;

	if (!names)
		return NULL;
	pthread_mutex_lock(&names->lock);
	for (entry = names->first; entry && strcmp(entry->name, name) != 0;)
		entry = entry->next;
	if (!entry && may_create && (entry = calloc(1, sizeof(*entry) + size))) {
		memcpy(entry->name, name, size);
		entry->next = names->first;
		names->first = entry;
	}
	pthread_mutex_unlock(&names->lock);
	return entry;
}

static bnd_status unregister(const struct bnd_manager *manager, const char *name,
			     bnd_binder *service)
{
	BND_AUTO_PARCEL *reply = NULL;
	bnd_status status = bnd_manager_ask(manager, BND_TRY_UNREGISTER_SERVICE,
					    bnd_manager_request(manager, name, service), &reply);
	int32_t exception;

	if (status != BND_INVALID_OPERATION || bnd_parcel_seek(reply, 0) ||
	    bnd_read_int32(reply, &exception))
		return status;
	if (exception == BND_EX_ILLEGAL_STATE)
		return bnd_fail(BND_WOULD_BLOCK, 0, "'%s' has a client, or is about to", name);
	return bnd_fail(BND_NAME_NOT_FOUND, 0, "another process has taken the name '%s'", name);
}

static bnd_status register_callback(const struct bnd_manager *manager, const char *name,
				    bnd_binder *service)
{
	bnd_parcel *data = bnd_manager_request(manager, name, service);
	struct bnd_story story;
	bnd_status status;

	bnd_write_binder(data, manager->context->lazy_callback);
	status = bnd_manager_ask(manager, BND_REGISTER_CLIENT_CALLBACK, data, NULL);
	if (status) {
		bnd_story_save(&story);
		unregister(manager, name, service);
		bnd_story_restore(&story);
	}
	return status;
}

bnd_status bnd_add_lazy_service(bnd_context *context, const char *name, bnd_binder *service,
				bool allow_isolated, bnd_idle_fn *on_idle, void *cookie)
{
	bnd_status status = bnd_manager_prepare(&context, name);
	BND_AUTO_MANAGER manager = { 0 };
	struct lazy_names *names;
	struct lazy_name *entry;
	struct offer old;

	if (!status && !on_idle)
		status = bnd_fail(BND_UNEXPECTED_NULL, 0,
				  "the function for an idle service is NULL");
	if (!status && !bnd_local_binder(service))
		status = bnd_fail(BND_BAD_VALUE, 0, "a lazy service must be a local object");
	status = status ?: bnd_manager_await(context, &manager);
	if (status)
		return status;
	names = bnd_binder_state(callback_of(context));
	entry = find_name(names, name, true);
	if (!entry)
		return bnd_fail_plainly(BND_NO_MEMORY);

	/* First, since the news may come to another thread before the manager's answer. */
	old = swap_offer(
		names, entry,
		(struct offer){ bnd_weak_new(service), on_idle, cookie, true, manager.epoch });
	status = bnd_manager_add(&manager, name, service, allow_isolated,
				 BND_PRIORITY_DEFAULT | BND_PRIORITY_IS_LAZY);
	if (!status && (!old.is_registered || old.epoch != manager.epoch))
		status = register_callback(&manager, name, service);
	if (status)
		old = swap_offer(names, entry, old);
	bnd_weak_unref(old.service);
	return status;
}

bnd_status bnd_remove_lazy_service(bnd_context *context, const char *name)
{
	BND_AUTO_MANAGER manager = { 0 };
	bnd_status status =
		bnd_manager_prepare(&context, name) ?: bnd_manager_find(context, &manager);
	BND_AUTO_BINDER *service = NULL;
	struct offer offer = { 0 };
	struct lazy_names *names;
	struct lazy_name *entry;

	if (status)
		return status;
	names = bnd_binder_state(context->lazy_callback);
	entry = find_name(names, name, false);
	if (entry)
		offer = read_offer(names, entry, &service);
	if (!service || offer.epoch != manager.epoch)
		return bnd_fail(BND_NAME_NOT_FOUND, 0,
				"the manager has no lazy service of this context called '%s'",
				name);
	status = unregister(&manager, name, service);
	if (!status || status == BND_NAME_NOT_FOUND) {
		offer.service = NULL;
		bnd_weak_unref(swap_offer(names, entry, offer).service);
	}
	return status;
}
