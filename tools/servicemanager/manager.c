// SPDX-License-Identifier: MIT
#include "manager.h"

#include <stdlib.h>
#include <string.h>

#include "lib/src/service/manager_protocol.h"
#include "table.h"

struct manager {
	struct manager_config config;
	struct table services;
	struct table callbacks;
};

/* The arguments of any method, which come in this order. */
struct request {
	char *name;
	bnd_binder *binder;
	bool allow_isolated;
	int32_t priority;
};

enum { NAME = 1, BINDER = 2, ALLOW_ISOLATED = 4, PRIORITY = 8 };

/* Android gives each of its users 100,000 uids, and sandboxes run in the last 10,000. */
static bool may_see(uid_t uid, const struct entry *service)
{
	return service->allow_isolated || uid % 100000 < 90000 || uid == service->uid;
}

static const struct entry *find_service(const struct manager *manager, const char *name)
{
	const struct entry *service = table_find(&manager->services, name);

	return service && may_see(bnd_calling_uid(), service) ? service : NULL;
}

static bnd_status get_service(struct manager *manager, const struct request *request,
			      bnd_parcel *reply)
{
	const struct entry *service = find_service(manager, request->name);

	bnd_write_no_exception(reply);
	return bnd_write_binder(reply, service ? service->binder : NULL);
}

static bnd_status get_service_union(struct manager *manager, const struct request *request,
				    bnd_parcel *reply)
{
	const struct entry *service = find_service(manager, request->name);
	bnd_binder *binder = service ? service->binder : NULL;
	size_t mark;

	bnd_write_no_exception(reply);
	bnd_write_int32(reply, 1); /* not null */
	bnd_write_int32(reply, 0); /* the union's tag */
	if (manager->config.dialect == BND_ANDROID_15_R6)
		return bnd_write_binder(reply, binder);
	bnd_write_parcelable_begin(reply, &mark);
	bnd_write_binder(reply, binder);
	bnd_write_bool(reply, false); /* isLazyService */
	return bnd_write_parcelable_end(reply, mark);
}

/* Oneway, so that no client can hold the manager up. One that cannot take it loses it. */
static void announce(const struct entry *service, const struct entry *callback)
{
	BND_AUTO_PARCEL *data = NULL;

	if (!may_see(callback->uid, service) || !bnd_remote_binder(callback->binder))
		return;
	data = bnd_parcel_new(callback->binder);
	bnd_write_token(data, BND_CALLBACK_DESCRIPTOR);
	bnd_write_string(data, service->name);
	bnd_write_binder(data, service->binder);
	bnd_transact(callback->binder, BND_ON_REGISTRATION, data, NULL, BND_FLAG_ONEWAY);
}

/* Gives the new entry, or else NULL with an exception in @reply. */
static struct entry *file_request(struct table *table, size_t limit, const struct request *request,
				  bnd_parcel *reply)
{
	struct entry *entry = NULL;
	bnd_status status;

	if (!is_valid_name(request->name)) {
		bnd_write_exception(reply, BND_EX_ILLEGAL_ARGUMENT, NAME_RULE);
	} else if (table_count_owned(table, bnd_calling_uid()) >= limit) {
		bnd_write_exception(reply, BND_EX_ILLEGAL_STATE,
				    "this user has reached the service manager's --limit");
	} else {
		status = table_add(table, request->name, request->binder, &entry);
		if (status)
			bnd_write_exception(reply, BND_EX_ILLEGAL_STATE, bnd_error_message(status));
	}
	return entry;
}

static bnd_status add_service(struct manager *manager, const struct request *request,
			      bnd_parcel *reply)
{
	const struct entry *old = table_find(&manager->services, request->name);
	uid_t uid = bnd_calling_uid();
	bool is_own = old && old->uid == uid;
	struct entry *service;
	size_t end;

	if (old && !is_own && uid != 0)
		return bnd_write_exception(reply, BND_EX_SECURITY, "another user has this name");
	/* The old entry goes only once the new one is in, so a failure loses nothing. */
	service = file_request(&manager->services, manager->config.limit + is_own, request, reply);
	if (!service)
		return BND_OK;
	service->allow_isolated = request->allow_isolated;
	service->priority = request->priority;
	if (old)
		table_remove(&manager->services,
			     table_range(&manager->services, request->name, &end));

	for (size_t i = table_range(&manager->callbacks, request->name, &end); i < end; i++)
		announce(service, manager->callbacks.entries[i]);
	return bnd_write_no_exception(reply);
}

static bool is_listed(const struct entry *service, int32_t priorities)
{
	return (service->priority & priorities) && may_see(bnd_calling_uid(), service);
}

static bnd_status list_services(struct manager *manager, const struct request *request,
				bnd_parcel *reply)
{
	const struct table *services = &manager->services;
	ssize_t count = 0;

	for (size_t i = 0; i < services->count; i++)
		count += is_listed(services->entries[i], request->priority);
	bnd_write_no_exception(reply);
	bnd_write_count(reply, count);
	for (size_t i = 0; i < services->count; i++)
		if (is_listed(services->entries[i], request->priority))
			bnd_write_string(reply, services->entries[i]->name);
	return bnd_parcel_status(reply);
}

static bnd_status get_debug_info(struct manager *manager, const struct request *request,
				 bnd_parcel *reply)
{
	const struct table *services = &manager->services;
	uid_t uid = bnd_calling_uid();
	ssize_t count = 0;
	size_t mark;

	for (size_t i = 0; i < services->count; i++)
		count += may_see(uid, services->entries[i]);
	bnd_write_no_exception(reply);
	bnd_write_count(reply, count);
	for (size_t i = 0; i < services->count; i++) {
		if (!may_see(uid, services->entries[i]))
			continue;
		bnd_write_parcelable_begin(reply, &mark);
		bnd_write_string(reply, services->entries[i]->name);
		bnd_write_int32(reply, services->entries[i]->pid);
		bnd_write_parcelable_end(reply, mark);
	}
	return bnd_parcel_status(reply);
}

static bnd_status register_callback(struct manager *manager, const struct request *request,
				    bnd_parcel *reply)
{
	const struct entry *service = table_find(&manager->services, request->name);
	const struct entry *callback =
		file_request(&manager->callbacks, manager->config.limit, request, reply);

	if (!callback)
		return BND_OK;
	if (service)
		announce(service, callback);
	return bnd_write_no_exception(reply);
}

static bnd_status unregister_callback(struct manager *manager, const struct request *request,
				      bnd_parcel *reply)
{
	struct table *callbacks = &manager->callbacks;
	size_t before = callbacks->count;
	size_t end, first = table_range(callbacks, request->name, &end);

	while (end-- > first)
		if (callbacks->entries[end]->binder == request->binder)
			table_remove(callbacks, end);
	if (callbacks->count == before)
		return bnd_write_exception(reply, BND_EX_ILLEGAL_STATE,
					   "this callback is not registered for this name");
	return bnd_write_no_exception(reply);
}

static bnd_status is_declared(struct manager *manager, const struct request *request,
			      bnd_parcel *reply)
{
	bool found = false;

	for (size_t i = 0; i < manager->config.declared_count && !found; i++)
		found = !strcmp(manager->config.declared[i], request->name);
	bnd_write_no_exception(reply);
	return bnd_write_bool(reply, found);
}

static const struct method {
	bnd_status (*serve)(struct manager *manager, const struct request *request,
			    bnd_parcel *reply);
	unsigned int arguments;
} methods[BND_MANAGER_METHODS] = {
	[BND_GET_SERVICE] = { get_service, NAME },
	[BND_GET_SERVICE_2] = { get_service_union, NAME },
	[BND_CHECK_SERVICE] = { get_service, NAME },
	[BND_CHECK_SERVICE_2] = { get_service_union, NAME },
	[BND_ADD_SERVICE] = { add_service, NAME | BINDER | ALLOW_ISOLATED | PRIORITY },
	[BND_LIST_SERVICES] = { list_services, PRIORITY },
	[BND_REGISTER_FOR_NOTIFICATIONS] = { register_callback, NAME | BINDER },
	[BND_UNREGISTER_FOR_NOTIFICATIONS] = { unregister_callback, NAME | BINDER },
	[BND_IS_DECLARED] = { is_declared, NAME },
	[BND_GET_SERVICE_DEBUG_INFO] = { get_debug_info, 0 },
};

static const struct method *find_method(enum bnd_dialect dialect, uint32_t code)
{
	for (enum bnd_manager_method i = 0; i < BND_MANAGER_METHODS; i++)
		if (bnd_manager_code(dialect, i) == code)
			return &methods[i];
	return NULL;
}

static bnd_status read_request(bnd_parcel *data, unsigned int arguments, struct request *request)
{
	bnd_status status = BND_OK;

	if (arguments & NAME)
		status = bnd_read_string(data, &request->name);
	if (!status && (arguments & BINDER))
		status = bnd_read_binder(data, &request->binder);
	if (!status && (arguments & ALLOW_ISOLATED))
		status = bnd_read_bool(data, &request->allow_isolated);
	if (!status && (arguments & PRIORITY))
		status = bnd_read_int32(data, &request->priority);
	return status;
}

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	struct manager *manager = bnd_binder_state(self);
	const struct method *method;
	struct request request = { 0 };
	bnd_status status;

	if (code < BND_FIRST_CALL_TRANSACTION || code > BND_LAST_CALL_TRANSACTION)
		return BND_UNKNOWN_TRANSACTION;
	status = bnd_read_token(data, BND_MANAGER_DESCRIPTOR);
	if (status)
		return status;
	method = find_method(manager->config.dialect, code);
	if (!method)
		return bnd_write_exception(reply, BND_EX_UNSUPPORTED_OPERATION,
					   "bindery-servicemanager does not have this method");

	status = read_request(data, method->arguments, &request);
	if (!status && manager->config.dialect >= BND_ANDROID_13)
		status = bnd_read_end(data);
	if (!status)
		status = method->serve(manager, &request, reply);
	free(request.name);
	bnd_binder_unref(request.binder);
	return status;
}

static void destroy(void *state)
{
	struct manager *manager = state;

	table_destroy(&manager->services);
	table_destroy(&manager->callbacks);
	free(manager);
}

bnd_binder *manager_new(const struct manager_config *config)
{
	static const struct bnd_class class = {
		.size = sizeof(class),
		.descriptor = BND_MANAGER_DESCRIPTOR,
		.on_transact = on_transact,
		.on_destroy = destroy,
	};
	struct manager *manager = calloc(1, sizeof(*manager));
	bnd_binder *binder = NULL;

	if (!manager)
		return NULL;
	manager->config = *config;
	if (!table_init(&manager->services) && !table_init(&manager->callbacks))
		binder = bnd_binder_new(&class, manager);
	if (!binder)
		destroy(manager);
	return binder;
}
