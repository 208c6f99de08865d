// SPDX-License-Identifier: MIT
#include "lazy.h"

#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <uapi/binder.h>

#include "lib/src/service/manager_protocol.h"

/*
 * Until a server has dealt with the news that its service is idle, that news holds the service as a
 * client would. It is given this long.
 */
#define NEWS_SECONDS 5

static time_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec;
}

bool same_owner(const struct entry *one, const struct entry *other)
{
	return one->pid == other->pid && one->uid == other->uid;
}

/* Whether it has more than @known holders, a call on its way included. True if there is no telling. */
static bool is_held(const struct lazy *lazy, bnd_binder *service, unsigned int known)
{
	BND_AUTO_PARCEL *parcel = bnd_parcel_new(service);
	struct binder_node_info_for_ref info = { 0 };
	struct flat_binder_object flat;

	/* A proxy shows its handle only on the wire. */
	if (!bnd_remote_binder(service) || bnd_write_binder(parcel, service) ||
	    bnd_parcel_size(parcel) < sizeof(flat))
		return true;
	memcpy(&flat, bnd_parcel_data(parcel), sizeof(flat));
	info.handle = flat.handle;
	return ioctl(lazy->device, BINDER_GET_NODE_INFO_FOR_REF, &info) ||
	       info.strong_count > known;
}

/* Android's servers abort if they are told the same twice, or of a service that is not theirs. */
static void tell(const struct lazy *lazy, struct entry *service, bool has_clients)
{
	size_t end;

	for (size_t i = table_range(&lazy->callbacks, service->name, &end); i < end; i++) {
		struct entry *callback = lazy->callbacks.entries[i];
		BND_AUTO_PARCEL *data = NULL;

		if (callback->has_clients == has_clients || !same_owner(callback, service) ||
		    !bnd_remote_binder(callback->binder))
			continue;
		data = bnd_parcel_new(callback->binder);
		bnd_write_token(data, BND_CLIENT_CALLBACK_DESCRIPTOR);
		bnd_write_binder(data, service->binder);
		bnd_write_bool(data, has_clients);
		/* What cannot be sent now is sent at the next turn. */
		if (bnd_transact(callback->binder, BND_ON_CLIENTS, data, NULL, BND_FLAG_ONEWAY))
			continue;
		callback->has_clients = has_clients;
		service->news_until = has_clients ? 0 : now() + NEWS_SECONDS;
	}
}

void lazy_note_client(const struct lazy *lazy, struct entry *service)
{
	service->is_promised = true;
	tell(lazy, service, true);
}

bool lazy_is_in_use(const struct lazy *lazy, struct entry *service)
{
	const unsigned int known = service->news_until ? 2 : 1;

	if (!service->is_promised && !is_held(lazy, service->binder, known))
		return false;
	tell(lazy, service, true);
	return true;
}

void lazy_take_turn(const struct lazy *lazy, const struct table *services)
{
	for (size_t i = 0; i < services->count; i++) {
		struct entry *service = services->entries[i];

		if (!table_find(&lazy->callbacks, service->name))
			continue;
		if (service->news_until < now())
			service->news_until = 0;
		if (!lazy_is_in_use(lazy, service))
			tell(lazy, service, false);
		service->is_promised = false;
	}
}
