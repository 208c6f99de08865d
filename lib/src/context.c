// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <uapi/binder.h>
#include <unistd.h>

#include "call.h"
#include "context.h"
#include "counts.h"
#include "error.h"
#include "export.h"

#define DEFAULT_BUFFER_SIZE ((size_t)1016 * 1024)
#define MAX_BUFFER_SIZE ((size_t)4096 * 1024)

/* Held across fork(), so that the child finds the list whole. */
static pthread_mutex_t open_lock = PTHREAD_MUTEX_INITIALIZER;
static bnd_context *open_contexts;
static _Atomic(bnd_context *) default_context;

bnd_status bnd_copy_sized(void *ours, size_t our_size, const void *theirs)
{
	size_t their_size = *(const size_t *)theirs;

	if (their_size < sizeof(size_t))
		return bnd_fail(BND_BAD_VALUE, 0, "the struct's size member is not set");
	for (size_t i = our_size; i < their_size; i++)
		if (((const char *)theirs)[i])
			return bnd_fail(BND_BAD_VALUE, 0, "an option needs a newer libbindery");
	memset(ours, 0, our_size);
	memcpy(ours, theirs, their_size < our_size ? their_size : our_size);
	return BND_OK;
}

static const struct {
	const char *name;
	enum bnd_dialect dialect;
} dialects[] = {
	{ "11", BND_ANDROID_11 },	 { "12", BND_ANDROID_12 }, { "13", BND_ANDROID_13 },
	{ "14", BND_ANDROID_14 },	 { "15", BND_ANDROID_15 }, { "15r6", BND_ANDROID_15_R6 },
	{ "15r20", BND_ANDROID_15_R20 }, { "16", BND_ANDROID_16 },
};

#define DIALECTS (sizeof(dialects) / sizeof(dialects[0]))

bnd_status bnd_dialect_parse(const char *name, enum bnd_dialect *dialect)
{
	for (size_t i = 0; name && i < DIALECTS; i++) {
		if (!strcmp(name, dialects[i].name)) {
			*dialect = dialects[i].dialect;
			return BND_OK;
		}
	}
	return bnd_fail(BND_BAD_VALUE, 0,
			"'%s' is not an Android release: use 11 to 16, 15r6 or 15r20",
			name ? name : "");
}

static bnd_status choose_dialect(enum bnd_dialect wanted, enum bnd_dialect *dialect)
{
	const char *name = secure_getenv("BINDERY_ANDROID");

	if (!wanted)
		return bnd_dialect_parse(name && *name ? name : "16", dialect);
	for (size_t i = 0; i < DIALECTS; i++)
		if (dialects[i].dialect == wanted)
			return bnd_dialect_parse(dialects[i].name, dialect);
	return bnd_fail(BND_BAD_VALUE, 0, "%d is not a dialect", wanted);
}

static const char *default_device(void)
{
	const char *device = secure_getenv("BINDERY_DEVICE");

	return device && *device ? device : "/dev/binder";
}

static bool is_vendor_device(const char *device)
{
	return strstr(basename(device), "vndbinder");
}

/* Opens nothing: local objects work without a device. A bad variable is reported at open. */
struct bnd_format bnd_default_format(void)
{
	const bnd_context *context = default_context;
	struct bnd_format format = { BND_ANDROID_16, false };

	if (context)
		return context->format;
	choose_dialect(BND_ANDROID_DEFAULT, &format.dialect);
	format.is_vendor = is_vendor_device(default_device());
	return format;
}

static bnd_status explain_open_failure(const char *device, int error)
{
	if (error == ENOENT || error == ENODEV || error == ENXIO)
		return bnd_fail(BND_NO_INIT, BND_CAUSE_NO_DEVICE,
				"there is no %s: load the driver with 'modprobe bindery', "
				"or name another device in BINDERY_DEVICE",
				device);
	if (error == EACCES || error == EPERM)
		return bnd_fail(BND_PERMISSION_DENIED, BND_CAUSE_DEVICE_FORBIDDEN,
				"this user may not open %s: as root, run 'chmod 666 %s' "
				"or install Bindery's udev rule",
				device, device);
	return bnd_fail(-error, 0, "cannot open %s: %s", device, bnd_status_name(-error));
}

static bnd_status connect_to_driver(bnd_context *context)
{
	struct binder_version version = { 0 };

	context->fd = open(context->device, O_RDWR | O_CLOEXEC);
	if (context->fd < 0)
		return explain_open_failure(context->device, errno);
	if (ioctl(context->fd, BINDER_VERSION, &version) ||
	    version.protocol_version != BINDER_CURRENT_PROTOCOL_VERSION)
		return bnd_fail(BND_NO_INIT, BND_CAUSE_NO_DEVICE,
				"%s is not a binder device of protocol %d", context->device,
				BINDER_CURRENT_PROTOCOL_VERSION);

	context->buffer = mmap(NULL, context->buffer_size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE,
			       context->fd, 0);
	if (context->buffer == MAP_FAILED)
		return bnd_fail(-errno, 0, "cannot map %s: %m", context->device);
	return BND_OK;
}

/*
 * Lets go of the device, but not yet of its descriptor number and addresses: a straggler that
 * uses them must fail, or read zeroes, and not reach whatever would take their place.
 */
static void disconnect(bnd_context *context, enum bnd_context_state state)
{
	int placeholder = open("/", O_PATH | O_CLOEXEC);

	context->state = state;
	if (placeholder < 0 || dup3(placeholder, context->fd, O_CLOEXEC) < 0)
		close(atomic_exchange(&context->fd, -1));
	if (placeholder >= 0)
		close(placeholder);
	(void)mmap(context->buffer, context->buffer_size, PROT_READ,
		   MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void lock_open_contexts(void)
{
	pthread_mutex_lock(&open_lock);
}

static void unlock_open_contexts(void)
{
	pthread_mutex_unlock(&open_lock);
}

/* A child that kept the descriptors would also hide its parent's death. */
static void disown_in_child(void)
{
	for (bnd_context *context = open_contexts; context; context = context->next_open) {
		pthread_mutex_init(&context->lock, NULL);
		disconnect(context, BND_CONTEXT_FORKED);
	}
	open_contexts = NULL;
	default_context = NULL;
	unlock_open_contexts();
}

__attribute__((constructor)) static void watch_for_forks(void)
{
	pthread_atfork(lock_open_contexts, unlock_open_contexts, disown_in_child);
}

static bnd_status open_locked(const struct bnd_options *options, bnd_context **opened)
{
	bnd_context *context = calloc(1, sizeof(*context));
	bnd_status status = BND_NO_MEMORY;

	if (!context)
		return status;
	context->refs = 1;
	context->users = 1;
	context->fd = -1;
	context->buffer = MAP_FAILED;
	context->buffer_size = options->buffer_size ? options->buffer_size : DEFAULT_BUFFER_SIZE;
	context->device = strdup(options->device ? options->device : default_device());
	pthread_mutex_init(&context->lock, NULL);
	pthread_cond_init(&context->loop_ended, NULL);

	if (context->device) {
		context->format.is_vendor = is_vendor_device(context->device);
		status = choose_dialect(options->dialect, &context->format.dialect) ?:
				 connect_to_driver(context);
	}
	if (status) {
		bnd_context_unref(context);
		return status;
	}
	context->next_open = open_contexts;
	open_contexts = context;
	*opened = context;
	return BND_OK;
}

bnd_status bnd_context_open(const struct bnd_options *options, bnd_context **context)
{
	struct bnd_options ours = { 0 };
	bnd_status status = options ? bnd_copy_sized(&ours, sizeof(ours), options) : BND_OK;

	*context = NULL;
	if (status)
		return status;
	if (ours.buffer_size > MAX_BUFFER_SIZE)
		return bnd_fail(BND_BAD_VALUE, 0, "a binder buffer is at most 4 MiB");
	lock_open_contexts();
	status = open_locked(&ours, context);
	unlock_open_contexts();
	return status;
}

bnd_status bnd_context_default(bnd_context **context)
{
	bnd_status status = BND_OK;

	lock_open_contexts();
	*context = default_context;
	if (!*context)
		status = open_locked(&(struct bnd_options){ 0 }, context);
	default_context = *context;
	unlock_open_contexts();
	return status;
}

void bnd_context_close(bnd_context *context)
{
	if (!context || context == default_context)
		return;
	if (context->state == BND_CONTEXT_OPEN) {
		bnd_context **link = &open_contexts;
		bool has_stopped = !bnd_pool_stop(context);

		context->stopping = true;
		lock_open_contexts();
		while (*link != context)
			link = &(*link)->next_open;
		*link = context->next_open;
		disconnect(context, BND_CONTEXT_CLOSED);
		unlock_open_contexts();
		/* Disconnecting woke the threads, even if no descriptor was left to do it with. */
		if (!has_stopped)
			bnd_pool_await(context);
		bnd_context_drop_user(context);
	}
	bnd_context_unref(context);
	bnd_thread_forget_closed();
}

void bnd_context_drop_user(bnd_context *context)
{
	if (bnd_count_down(&context->users))
		bnd_exports_release(context);
}

bnd_context *bnd_context_ref(bnd_context *context)
{
	bnd_count_up(&context->refs);
	return context;
}

void bnd_context_unref(bnd_context *context)
{
	if (!bnd_count_down(&context->refs))
		return;
	if (context->buffer != MAP_FAILED)
		munmap(context->buffer, context->buffer_size);
	if (context->fd >= 0)
		close(context->fd);
	pthread_mutex_destroy(&context->lock);
	tdestroy(context->census, free);
	free((void *)context->proxies);
	free(context->pool);
	free(context->device);
	free(context);
}

void bnd_context_explain(const bnd_context *context)
{
	if (context->state == BND_CONTEXT_FORKED)
		bnd_record_failure(
			BND_NO_INIT, BND_CAUSE_FORKED,
			"%s was opened before fork(): the child must open its own context",
			context->device);
	else
		bnd_record_failure(BND_NO_INIT, 0, "the context for %s is closed", context->device);
}

bnd_status bnd_context_resolve(bnd_context **context)
{
	return *context ? bnd_context_check(*context) : bnd_context_default(context);
}

enum bnd_dialect bnd_context_dialect(bnd_context *context)
{
	return context ? context->format.dialect : bnd_default_format().dialect;
}
