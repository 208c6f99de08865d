// SPDX-License-Identifier: MIT
#include "manager.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "lazy.h"
#include "request.h"

struct manager {
	struct manager_config config;
	struct table services;
	struct table callbacks;
	struct lazy lazy;
	int64_t birth_ms;
	int64_t next_turn_ms; /* zero while there are no lazy services */
};

/* Android gives each of its users 100,000 uids, and sandboxes run in the last 10,000. */
static bool may_see(uid_t uid, const struct entry *service)
{
	return service->allow_isolated || uid % 100000 < 90000 || uid == service->uid;
}

static const struct entry *hand_out(const struct manager *manager, const char *name)
{
	struct entry *service = table_find(&manager->services, name);

	if (!service || !may_see(bnd_calling_uid(), service))
		return NULL;
	lazy_note_client(&manager->lazy, service);
	return service;
}

static bnd_status get_service(struct manager *manager, const struct request *request,
			      bnd_parcel *reply)
{
	const struct entry *service = hand_out(manager, request->name);

	bnd_write_no_exception(reply);
	return bnd_write_binder(reply, service ? service->binder : NULL);
}

static bnd_status get_service_union(struct manager *manager, const struct request *request,
				    bnd_parcel *reply)
{
	const struct entry *service = hand_out(manager, request->name);
	bnd_binder *binder = service ? service->binder : NULL;
	size_t mark;

	bnd_write_no_exception(reply);
	bnd_write_int32(reply, 1); /* not null */
	bnd_write_int32(reply, 0); /* the union's tag */
	if (manager->config.dialect == BND_ANDROID_15_R6)
		return bnd_write_binder(reply, binder);
	bnd_write_parcelable_begin(reply, &mark);
	bnd_write_binder(reply, binder);
	bnd_write_bool(reply, service && (service->priority & BND_PRIORITY_IS_LAZY));
	return bnd_write_parcelable_end(reply, mark);
}

/* Oneway, so that no client can hold the manager up. One that cannot take it loses it. */
static void announce(const struct manager *manager, struct entry *service,
		     const struct entry *callback)
{
	BND_AUTO_PARCEL *data = NULL;

	if (!may_see(callback->uid, service) || !bnd_remote_binder(callback->binder))
		return;
	lazy_note_client(&manager->lazy, service);
	data = bnd_parcel_new(callback->binder);
	bnd_write_token(data, BND_CALLBACK_DESCRIPTOR);
	bnd_write_string(data, service->name);
	bnd_write_binder(data, service->binder);
	bnd_transact(callback->binder, BND_ON_REGISTRATION, data, NULL, BND_FLAG_ONEWAY);
}

/* Gives the new entry, or else NULL with an exception in @reply. */
static struct entry *file_request(struct table *table, size_t limit, const char *name,
				  bnd_binder *binder, bnd_parcel *reply)
{
	struct entry *entry = NULL;
	bnd_status status;

	if (!is_valid_name(name)) {
		bnd_write_exception(reply, BND_EX_ILLEGAL_ARGUMENT, NAME_RULE);
	} else if (table_count_owned(table, bnd_calling_uid()) >= limit) {
		bnd_write_exception(reply, BND_EX_ILLEGAL_STATE,
				    "this user has reached the service manager's --limit");
	} else {
		status = table_add(table, name, binder, &entry);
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
	service = file_request(&manager->services, manager->config.limit + is_own, request->name,
			       request->binder, reply);
	if (!service)
		return BND_OK;
	service->allow_isolated = request->allow_isolated;
	service->priority = request->priority;
	if (old)
		table_remove(&manager->services,
			     table_range(&manager->services, request->name, &end));

	for (size_t i = table_range(&manager->callbacks, request->name, &end); i < end; i++)
		announce(manager, service, manager->callbacks.entries[i]);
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
	struct entry *service = table_find(&manager->services, request->name);
	const struct entry *callback = file_request(&manager->callbacks, manager->config.limit,
						    request->name, request->callback, reply);

	if (!callback)
		return BND_OK;
	if (service)
		announce(manager, service, callback);
	return bnd_write_no_exception(reply);
}

static bnd_status unregister_callback(struct manager *manager, const struct request *request,
				      bnd_parcel *reply)
{
	struct table *callbacks = &manager->callbacks;
	size_t before = callbacks->count;
	size_t end, first = table_range(callbacks, request->name, &end);

	while (end-- > first)
		if (callbacks->entries[end]->binder == request->callback)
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

/* A declared name is "INTERFACE/INSTANCE". Gives NULL if it is of another interface. */
static const char *instance_of(const char *declared, const char *interface)
{
	size_t length = strlen(interface);

	if (strncmp(declared, interface, length) != 0 || declared[length] != '/')
		return NULL;
	return declared + length + 1;
}

static bnd_status get_declared_instances(struct manager *manager, const struct request *request,
					 bnd_parcel *reply)
{
	const struct manager_config *config = &manager->config;
	ssize_t count = 0;

	for (size_t i = 0; i < config->declared_count; i++)
		count += instance_of(config->declared[i], request->name) != NULL;
	bnd_write_no_exception(reply);
	bnd_write_count(reply, count);
	for (size_t i = 0; i < config->declared_count; i++)
		if (instance_of(config->declared[i], request->name))
			bnd_write_string(reply, instance_of(config->declared[i], request->name));
	return bnd_parcel_status(reply);
}

static int64_t now_ms(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

int manager_count_clients(bnd_binder *self)
{
	struct manager *manager = bnd_binder_state(self);
	const int64_t now = now_ms();

	if (!manager->lazy.callbacks.count) {
		manager->next_turn_ms = 0;
		return -1;
	}
	if (manager->next_turn_ms > now)
		return (int)(manager->next_turn_ms - now);
	if (manager->next_turn_ms)
		lazy_take_turn(&manager->lazy, &manager->services);
	manager->next_turn_ms = now + manager->config.lazy_interval_ms;
	return manager->config.lazy_interval_ms;
}

/* Gives the caller's own service, or else NULL with an exception in @reply. */
static struct entry *own_service(const struct manager *manager, const struct request *request,
				 enum bnd_exception_code if_absent, bnd_parcel *reply)
{
	const struct entry caller = { .pid = bnd_calling_pid(), .uid = bnd_calling_uid() };
	struct entry *service = table_find(&manager->services, request->name);

	if (service && !same_owner(service, &caller))
		bnd_write_exception(reply, BND_EX_UNSUPPORTED_OPERATION,
				    "another process added this service");
	else if (!service || service->binder != request->binder)
		bnd_write_exception(reply, if_absent, "this object does not have this name");
	else
		return service;
	return NULL;
}

static bnd_status register_client_callback(struct manager *manager, const struct request *request,
					   bnd_parcel *reply)
{
	struct table *callbacks = &manager->lazy.callbacks;
	size_t end;

	if (!own_service(manager, request, BND_EX_ILLEGAL_ARGUMENT, reply))
		return BND_OK;
	for (size_t i = table_range(callbacks, request->name, &end); i < end; i++)
		if (callbacks->entries[i]->binder == request->callback)
			return bnd_write_no_exception(reply);
	if (!file_request(callbacks, manager->config.limit, request->name, request->callback,
			  reply))
		return BND_OK;
	return bnd_write_no_exception(reply);
}

static bnd_status try_unregister(struct manager *manager, const struct request *request,
				 bnd_parcel *reply)
{
	struct entry *service = own_service(manager, request, BND_EX_ILLEGAL_STATE, reply);
	size_t end;

	if (!service)
		return BND_OK;
	/* No turn would ever end the promise. Whoever had the service by it is counted by now. */
	if (!table_find(&manager->lazy.callbacks, request->name))
		service->is_promised = false;
	if (lazy_is_in_use(&manager->lazy, service))
		return bnd_write_exception(reply, BND_EX_ILLEGAL_STATE, "the service has a client");
	table_remove(&manager->services, table_range(&manager->services, request->name, &end));
	return bnd_write_no_exception(reply);
}

static bnd_status (*const methods[BND_MANAGER_METHODS])(struct manager *manager,
							const struct request *request,
							bnd_parcel *reply) = {
	[BND_GET_SERVICE] = get_service,
	[BND_GET_SERVICE_2] = get_service_union,
	[BND_CHECK_SERVICE] = get_service,
	[BND_CHECK_SERVICE_2] = get_service_union,
	[BND_ADD_SERVICE] = add_service,
	[BND_LIST_SERVICES] = list_services,
	[BND_REGISTER_FOR_NOTIFICATIONS] = register_callback,
	[BND_UNREGISTER_FOR_NOTIFICATIONS] = unregister_callback,
	[BND_IS_DECLARED] = is_declared,
	[BND_GET_DECLARED_INSTANCES] = get_declared_instances,
	[BND_REGISTER_CLIENT_CALLBACK] = register_client_callback,
	[BND_TRY_UNREGISTER_SERVICE] = try_unregister,
	[BND_GET_SERVICE_DEBUG_INFO] = get_debug_info,
};

static void report_stranger(const struct manager_config *config, bnd_parcel *data, size_t start,
			    uint32_t code)
{
	char releases[RELEASE_LIST_SIZE];

	if (guess_releases(data, start, code, config->dialect, releases))
		config->on_stranger(releases, config->dialect);
}

static bnd_status serve(struct manager *manager, uint32_t code, bnd_parcel *data, bnd_parcel *reply)
{
	const enum bnd_manager_method method = method_of(manager->config.dialect, code);
	const size_t start = bnd_parcel_position(data);
	struct request request = { 0 };
	bnd_status status, surplus;

	if (method == BND_MANAGER_METHODS) {
		/* Those that are lacking take a name alone, and then nothing is amiss. */
		if (request_read(data, BND_IS_DECLARED, &request) || bnd_read_end(data))
			report_stranger(&manager->config, data, start, code);
		request_clear(&request);
		return bnd_write_exception(reply, BND_EX_UNSUPPORTED_OPERATION,
					   "bindery-servicemanager does not have this method");
	}
	status = request_read(data, method, &request);
	surplus = bnd_read_end(data);
	if (status || surplus)
		report_stranger(&manager->config, data, start, code);
	if (!status && manager->config.dialect >= BND_ANDROID_13)
		status = surplus;
	status = status ?: methods[method](manager, &request, reply);
	request_clear(&request);
	return status;
}

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	struct manager *manager = bnd_binder_state(self);

	/* The second word tells this manager from a forerunner that had the same pid. */
	if (code == BND_DEBUG_PID_TRANSACTION)
		return bnd_write_int32(reply, getpid()) ?:
			       bnd_write_int32(reply, (int32_t)manager->birth_ms);
	if (code < BND_FIRST_CALL_TRANSACTION || code > BND_LAST_CALL_TRANSACTION)
		return BND_UNKNOWN_TRANSACTION;
	return bnd_read_token(data, BND_MANAGER_DESCRIPTOR) ?: serve(manager, code, data, reply);
}

static void destroy(void *state)
{
	struct manager *manager = state;

	table_destroy(&manager->services);
	table_destroy(&manager->callbacks);
	table_destroy(&manager->lazy.callbacks);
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
	bnd_binder *self = NULL;

	if (!manager)
		return NULL;
	manager->config = *config;
	manager->lazy.device = config->device;
	manager->birth_ms = now_ms();
	if (!table_init(&manager->services) && !table_init(&manager->callbacks) &&
	    !table_init(&manager->lazy.callbacks))
		self = bnd_binder_new(&class, manager);
	if (!self)
		destroy(manager);
	return self;
}
