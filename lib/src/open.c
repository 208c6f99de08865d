// SPDX-License-Identifier: MIT
/* The entry point: opening and closing contexts. Only this file names a transport. */
#include <bindery/binder.h>
#include <stdlib.h>
#include <string.h>

#include "base/cancel.h"
#include "base/compiler.h"
#include "base/dialect.h"
#include "base/error.h"
#include "base/sized.h"
#include "kernel/kernel.h"
#include "object/context.h"
#include "object/pool.h"
#include "rpc/address.h"
#include "rpc/rpc.h"
#include "service/directory.h"
#include "service/release.h"

/* Held across fork(), so that the child finds the list whole. */
static pthread_mutex_t open_lock = PTHREAD_MUTEX_INITIALIZER;
static bnd_context *open_contexts;
static _Atomic(bnd_context *) default_context;
/* The process that is forking, and what the next default context is forked from. */
static struct bnd_origin forking, origin;

static const char *default_device(void)
{
	const char *device = secure_getenv("BINDERY_DEVICE");

	return device && *device ? device : "/dev/binder";
}

/* All that a device's name decides. */
static struct bnd_format format_for(const char *device)
{
	const bool is_rpc = bnd_is_address(device);

	return (struct bnd_format){
		.transport = is_rpc ? &bnd_rpc_transport : &bnd_kernel_transport,
		.is_rpc = is_rpc,
		.is_vendor = !is_rpc && strstr(basename(device), "vndbinder"),
	};
}

/* Opens nothing: local objects work without a device. A bad variable is reported at open. */
static struct bnd_format default_format(void)
{
	const bnd_context *context = default_context;
	struct bnd_format format;

	if (context)
		return context->release.is_settled ? bnd_format_of(context) : context->format;
	format = format_for(default_device());
	bnd_dialect_choose(BND_ANDROID_DEFAULT, &format.dialect);
	return format;
}

static void disconnect(bnd_context *context, enum bnd_endpoint_state state)
{
	context->endpoint.state = state;
	bnd_transport_of(context)->disconnect(context);
}

static void lock_open_contexts(void)
{
	pthread_mutex_lock(&open_lock);
}

static void unlock_open_contexts(void)
{
	pthread_mutex_unlock(&open_lock);
}

static void prepare_fork(void)
{
	lock_open_contexts();
	forking = (struct bnd_origin){ .parent = getpid(), .session = getsid(0) };
	/* A child must find every socket in its context's table, to close it. */
	for (bnd_context *context = open_contexts; context; context = context->next_open)
		if (context->format.is_rpc)
			pthread_mutex_lock(&context->lock);
}

static void resume_parent(void)
{
	for (bnd_context *context = open_contexts; context; context = context->next_open)
		if (context->format.is_rpc)
			pthread_mutex_unlock(&context->lock);
	unlock_open_contexts();
}

/* A child that kept the descriptors would also hide its parent's death. */
static void disown_in_child(void)
{
	BND_NO_CANCEL;

	if (default_context && default_context->has_audience) {
		origin = forking;
		origin.had_services = default_context->has_services;
	} else if (origin.parent) {
		origin.parent = forking.parent;
	}
	for (bnd_context *context = open_contexts; context; context = context->next_open) {
		if (context->format.is_rpc)
			pthread_mutex_unlock(&context->lock);
		else
			pthread_mutex_init(&context->lock, NULL);
		disconnect(context, BND_ENDPOINT_FORKED);
	}
	open_contexts = NULL;
	default_context = NULL;
	unlock_open_contexts();
}

BND_ON_LOAD static void set_up(void)
{
	static const struct bnd_defaults defaults = { bnd_context_default, default_format,
						      bnd_release_find };

	bnd_register_defaults(&defaults);
	pthread_atfork(prepare_fork, resume_parent, disown_in_child);
}

static bnd_status open_locked(const struct bnd_options *options, bnd_context **opened)
{
	BND_NO_CANCEL;
	const char *device = options->device ?: default_device();
	struct bnd_format format = format_for(device);
	bnd_status status = bnd_dialect_choose(options->dialect, &format.dialect);
	bnd_context *context;

	if (status)
		return status;
	context = bnd_context_new(device, format);
	if (!context)
		return bnd_fail_plainly(BND_NO_MEMORY);
	status = format.transport->connect(context, options);
	if (!status && bnd_is_listening_address(device))
		status = bnd_directory_install(context);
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
	if (!*context) {
		status = open_locked(&(struct bnd_options){ 0 }, context);
		if (!status)
			(*context)->forked_from = origin;
	}
	default_context = *context;
	unlock_open_contexts();
	return status;
}

void bnd_context_close(bnd_context *context)
{
	BND_NO_CANCEL;

	if (!context || context == default_context)
		return;
	if (bnd_context_is_open(context)) {
		bnd_context **link = &open_contexts;
		bool has_stopped = !bnd_pool_stop(context);

		context->stopping = true;
		bnd_flights_abort(context);
		lock_open_contexts();
		while (*link != context)
			link = &(*link)->next_open;
		*link = context->next_open;
		disconnect(context, BND_ENDPOINT_CLOSED);
		unlock_open_contexts();
		/* Disconnecting woke the threads, even if no descriptor was left to do it with. */
		if (!has_stopped)
			bnd_pool_await(context);
	}
	bnd_transport_of(context)->close(context);
	bnd_binder_unref(atomic_exchange(&context->lazy_callback, NULL));
	bnd_context_unref(context);
}
