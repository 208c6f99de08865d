// SPDX-License-Identifier: MIT
#include <bindery/bindery.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/error.h"
#include "base/list.h"
#include "parcel/parcel.h"
#include "service/directory.h"
#include "service/manager_protocol.h"

/* Beyond this the oldest is forgotten, and its waiter finds out by asking again. */
#define MAX_WATCHERS 1024

struct entry {
	BND_LINK(entry) link;
	char *name;
	bnd_binder *binder;
};

struct entries {
	struct entry *first, *last;
};

struct directory {
	enum bnd_dialect dialect;
	pthread_mutex_t lock;	 /* nothing is called or released under it */
	struct entries services; /* by name */
	struct entries watchers; /* oldest first */
	pthread_rwlock_t news;	 /* read-locked by each add, until it has told remote watchers */
};

static void free_entries(struct entries *entries)
{
	for (struct entry *entry = entries->first, *next; entry; entry = next) {
		next = entry->link.next;
		bnd_binder_unref(entry->binder);
		free(entry->name);
		free(entry);
	}
}

static void move(struct entry *entry, struct entries *from, struct entries *to)
{
	bnd_list_remove(from, entry, link);
	bnd_list_append(to, entry, link);
}

/* The last whose name does not come after @name. */
static struct entry *find_place(const struct directory *directory, const char *name)
{
	struct entry *entry = directory->services.last;

	while (entry && strcmp(entry->name, name) > 0)
		entry = entry->link.previous;
	return entry;
}

static bnd_binder *look_up(struct directory *directory, const char *name)
{
	const struct entry *entry;
	bnd_binder *service;

	pthread_mutex_lock(&directory->lock);
	entry = find_place(directory, name);
	service = entry && !strcmp(entry->name, name) ? bnd_binder_ref(entry->binder) : NULL;
	pthread_mutex_unlock(&directory->lock);
	return service;
}

/* Oneway, so that no client can hold us up. */
static void announce(bnd_binder *watcher, const char *name, bnd_binder *service)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(watcher);

	bnd_write_token(data, BND_CALLBACK_DESCRIPTOR);
	bnd_write_string(data, name);
	bnd_write_binder(data, service);
	bnd_transact(watcher, BND_ON_REGISTRATION, data, NULL, BND_FLAG_ONEWAY);
}

static void add(struct directory *directory, struct entries *request, const char *name)
{
	struct entry *service = request->first, *entry;
	BND_AUTO_BINDER *binder = bnd_binder_ref(service->binder);
	bnd_binder *watchers[MAX_WATCHERS];
	size_t count = 0;

	bnd_list_remove(request, service, link);
	pthread_rwlock_rdlock(&directory->news);
	pthread_mutex_lock(&directory->lock);
	entry = find_place(directory, name);
	bnd_list_insert(&directory->services, entry, service, link);
	if (entry && !strcmp(entry->name, name))
		move(entry, &directory->services, request);
	bnd_list_for_each(entry, &directory->watchers, link)
		if (!strcmp(entry->name, name))
			watchers[count++] = bnd_binder_ref(entry->binder);
	pthread_mutex_unlock(&directory->lock);

	for (size_t i = 0; i < count; i++)
		if (bnd_remote_binder(watchers[i]))
			announce(watchers[i], name, binder);
	pthread_rwlock_unlock(&directory->news);

	/* A local watcher's handler runs at once, and may block or call. */
	while (count--) {
		if (!bnd_remote_binder(watchers[count]))
			announce(watchers[count], name, binder);
		bnd_binder_unref(watchers[count]);
	}
}

/* A client that has ended its watch may never read again, and late news would hold the service. */
static void await_news(struct directory *directory)
{
	pthread_rwlock_wrlock(&directory->news);
	pthread_rwlock_unlock(&directory->news);
}

/* Ends the watch like the one in @request, and starts that if @is_wanted. Leaves the ended there. */
static void set_watch(struct directory *directory, struct entries *request, bool is_wanted)
{
	struct entry *watcher = request->first;
	size_t count = is_wanted;

	pthread_mutex_lock(&directory->lock);
	for (struct entry *entry = directory->watchers.last, *older; entry; entry = older) {
		older = entry->link.previous;
		if (!bnd_is_alive(entry->binder) ||
		    (entry->binder == watcher->binder && !strcmp(entry->name, watcher->name)) ||
		    ++count > MAX_WATCHERS)
			move(entry, &directory->watchers, request);
	}
	if (is_wanted)
		move(watcher, request, &directory->watchers);
	pthread_mutex_unlock(&directory->lock);
}

static bool is_valid_name(const char *name)
{
	const size_t length =
		strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_./-");

	return length && length <= 127 && !name[length];
}

static bnd_status change(struct directory *directory, enum bnd_manager_method method,
			 const char *name, bnd_parcel *data, bnd_parcel *reply)
{
	BND_AUTO_BINDER *binder = NULL, *service = NULL;
	bnd_status status = bnd_read_binder(data, &binder);
	struct entries request = { 0 };
	struct entry *entry;

	if (status)
		return status;
	if (method == BND_ADD_SERVICE && (data->source || bnd_remote_binder(binder)))
		return bnd_write_exception(
			reply, BND_EX_SECURITY,
			"a socket offers only the objects of the process that listens: "
			"a server puts listen: before an address of its own");
	if (!is_valid_name(name))
		return bnd_write_exception(reply, BND_EX_ILLEGAL_ARGUMENT,
					   "a name is 1 to 127 characters of A-Z a-z 0-9 _ . / -");
	entry = calloc(1, sizeof(*entry));
	if (!entry || !(entry->name = strdup(name))) {
		free(entry);
		return bnd_fail_plainly(BND_NO_MEMORY);
	}
	entry->binder = bnd_binder_ref(binder);
	bnd_list_append(&request, entry, link);
	if (method == BND_ADD_SERVICE)
		add(directory, &request, name);
	else
		set_watch(directory, &request, method == BND_REGISTER_FOR_NOTIFICATIONS);
	free_entries(&request);
	if (method == BND_UNREGISTER_FOR_NOTIFICATIONS && bnd_remote_binder(binder))
		await_news(directory);
	if (method == BND_REGISTER_FOR_NOTIFICATIONS && (service = look_up(directory, name)))
		announce(binder, name, service);
	return bnd_write_no_exception(reply);
}

static bnd_status list(struct directory *directory, bool has_pids, bnd_parcel *reply)
{
	const struct entry *entry;
	ssize_t count = 0;
	size_t mark = 0;

	pthread_mutex_lock(&directory->lock);
	bnd_list_for_each(entry, &directory->services, link)
		count++;
	bnd_write_no_exception(reply);
	bnd_write_count(reply, count);
	bnd_list_for_each(entry, &directory->services, link) {
		if (has_pids)
			bnd_write_parcelable_begin(reply, &mark);
		bnd_write_string(reply, entry->name);
		if (has_pids && !bnd_write_int32(reply, getpid()))
			bnd_write_parcelable_end(reply, mark);
	}
	pthread_mutex_unlock(&directory->lock);
	return BND_OK;
}

static bnd_status answer_look_up(struct directory *directory, bool is_union, const char *name,
				 bnd_parcel *reply)
{
	BND_AUTO_BINDER *service = look_up(directory, name);
	size_t mark;

	bnd_write_no_exception(reply);
	if (is_union)
		bnd_write_raw(reply, (const int32_t[]){ 1, 0 },
			      8); /* not null, and the first member */
	if (!is_union || directory->dialect == BND_ANDROID_15_R6)
		return bnd_write_binder(reply, service);
	bnd_write_parcelable_begin(reply, &mark);
	bnd_write_binder(reply, service);
	bnd_write_bool(reply, false); /* not lazy */
	return bnd_write_parcelable_end(reply, mark);
}

static bnd_status serve_name(struct directory *directory, enum bnd_manager_method method,
			     const char *name, bnd_parcel *data, bnd_parcel *reply)
{
	switch (method) {
	case BND_GET_SERVICE:
	case BND_CHECK_SERVICE:
		return answer_look_up(directory, false, name, reply);
	case BND_GET_SERVICE_2:
	case BND_CHECK_SERVICE_2:
		return answer_look_up(directory, true, name, reply);
	case BND_ADD_SERVICE:
	case BND_REGISTER_FOR_NOTIFICATIONS:
	case BND_UNREGISTER_FOR_NOTIFICATIONS:
		return change(directory, method, name, data, reply);
	case BND_IS_DECLARED:
		return bnd_write_no_exception(reply) ?: bnd_write_bool(reply, false);
	default:
		return bnd_write_exception(
			reply, BND_EX_UNSUPPORTED_OPERATION,
			"a socket's own service manager does not have this method");
	}
}

static bnd_status on_transact(bnd_binder *self, uint32_t code, bnd_parcel *data, bnd_parcel *reply,
			      uint32_t flags)
{
	struct directory *directory = bnd_binder_state(self);
	enum bnd_manager_method method = 0;
	char *name = NULL;
	bnd_status status;

	while (method < BND_MANAGER_METHODS && bnd_manager_code(directory->dialect, method) != code)
		method++;
	if (!code || method == BND_MANAGER_METHODS)
		return BND_UNKNOWN_TRANSACTION;
	status = bnd_read_token(data, BND_MANAGER_DESCRIPTOR);
	if (status)
		return status;
	if (method == BND_LIST_SERVICES || method == BND_GET_SERVICE_DEBUG_INFO)
		return list(directory, method == BND_GET_SERVICE_DEBUG_INFO, reply);
	status = bnd_read_string(data, &name) ?: serve_name(directory, method, name, data, reply);
	free(name);
	return status;
}

static void destroy(void *state)
{
	struct directory *directory = state;

	free_entries(&directory->services);
	free_entries(&directory->watchers);
	free(directory);
}

bnd_status bnd_directory_install(bnd_context *context)
{
	static const struct bnd_class type = {
		.size = sizeof(type),
		.descriptor = BND_MANAGER_DESCRIPTOR,
		.on_transact = on_transact,
		.on_destroy = destroy,
	};
	struct directory *directory = malloc(sizeof(*directory));
	BND_AUTO_BINDER *binder = directory ? bnd_binder_new(&type, directory) : NULL;

	if (!binder) {
		free(directory);
		return bnd_fail_plainly(BND_NO_MEMORY);
	}
	*directory = (struct directory){ .dialect = bnd_context_dialect(context),
					 .lock = PTHREAD_MUTEX_INITIALIZER,
					 .news = PTHREAD_RWLOCK_INITIALIZER };
	return bnd_context_become_manager(context, binder);
}
