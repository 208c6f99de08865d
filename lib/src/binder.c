// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "binder.h"
#include "error.h"
#include "parcel.h"
#include "proxy.h"

void bnd_binder_init(bnd_binder *binder, bool is_proxy)
{
	bnd_counts_init(&binder->counts);
	binder->is_proxy = is_proxy;
	binder->lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
}

void bnd_binder_free(bnd_binder *binder)
{
	pthread_mutex_destroy(&binder->lock);
	free(binder);
}

struct flat_binder_object bnd_binder_flatten(const bnd_binder *binder)
{
	struct flat_binder_object flat = { .hdr.type = BINDER_TYPE_BINDER };

	if (binder && binder->is_proxy) {
		flat.hdr.type = BINDER_TYPE_HANDLE;
		flat.handle = bnd_as_proxy(binder)->handle;
	} else if (binder) {
		flat.flags = bnd_local_flags(bnd_as_local(binder));
		flat.binder = flat.cookie = (uintptr_t)binder;
	}
	return flat;
}

bnd_binder *bnd_binder_ref(bnd_binder *binder)
{
	if (binder)
		bnd_count_up(&binder->counts.strong);
	return binder;
}

void bnd_binder_unref(bnd_binder *binder)
{
	if (!binder)
		return;
	if (binder->is_proxy) {
		bnd_proxy_unref(bnd_as_proxy(binder));
	} else if (bnd_count_down(&binder->counts.strong)) {
		const struct bnd_local *local = bnd_as_local(binder);

		bnd_attachments_clean_up(bnd_attachments_take(binder));
		if (local->type.on_destroy)
			local->type.on_destroy(local->state);
		bnd_weak_unref((bnd_weak *)binder);
	}
}

bnd_weak *bnd_weak_new(bnd_binder *binder)
{
	if (binder)
		bnd_count_up(&binder->counts.weak);
	return (bnd_weak *)binder;
}

bnd_binder *bnd_weak_promote(bnd_weak *weak)
{
	bnd_binder *binder = (bnd_binder *)weak;

	return binder && bnd_count_add_unless(&binder->counts.strong, 1, 0) ? binder : NULL;
}

void bnd_weak_unref(bnd_weak *weak)
{
	bnd_binder *binder = (bnd_binder *)weak;

	if (!binder)
		return;
	if (binder->is_proxy)
		bnd_proxy_unref_weak(bnd_as_proxy(binder));
	else if (bnd_count_down(&binder->counts.weak))
		bnd_binder_free(binder);
}

bnd_binder *bnd_local_binder(bnd_binder *binder)
{
	return binder && !binder->is_proxy ? binder : NULL;
}

bnd_binder *bnd_remote_binder(bnd_binder *binder)
{
	return binder && binder->is_proxy ? binder : NULL;
}

bnd_status bnd_transact(bnd_binder *binder, uint32_t code, bnd_parcel *data, bnd_parcel **reply,
			uint32_t flags)
{
	bnd_parcel *received = NULL;
	bnd_status status;

	if (!binder)
		status = bnd_fail(BND_UNEXPECTED_NULL, 0, "the binder to call is NULL");
	else if (flags & ~(BND_FLAG_ONEWAY | BND_FLAG_CLEAR_BUF))
		status = bnd_fail(BND_BAD_VALUE, 0, "unknown transaction flags %#x", flags);
	else
		status = bnd_parcel_status(data);

	if (!status) {
		data->is_sensitive |= flags & BND_FLAG_CLEAR_BUF;
		status = binder->is_proxy ?
				 bnd_proxy_transact(bnd_as_proxy(binder), code, data, &received,
						    flags) :
				 bnd_local_transact(binder, code, data, &received, flags);
	}
	if (reply)
		*reply = received;
	else
		bnd_parcel_free(received);
	return status;
}

bnd_status bnd_ping(bnd_binder *binder)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(binder);

	return bnd_transact(binder, BND_PING_TRANSACTION, data, NULL, 0);
}

bool bnd_is_alive(const bnd_binder *binder)
{
	return binder && !(binder->is_proxy && bnd_as_proxy(binder)->is_dead);
}

bnd_status bnd_get_descriptor(bnd_binder *binder, const char **descriptor)
{
	*descriptor = NULL;
	if (!binder)
		return bnd_fail_plainly(BND_UNEXPECTED_NULL);
	if (binder->is_proxy)
		return bnd_proxy_descriptor(bnd_as_proxy(binder), descriptor);
	*descriptor = bnd_as_local(binder)->descriptor;
	return BND_OK;
}

bnd_status bnd_dump(bnd_binder *binder, int fd, size_t argc, const char *const *argv)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(binder);

	bnd_write_fd(data, fd);
	bnd_write_count(data, (ssize_t)argc);
	for (size_t i = 0; i < argc; i++)
		bnd_write_string(data, argv[i]);
	return bnd_transact(binder, BND_DUMP_TRANSACTION, data, NULL, 0);
}

bnd_status bnd_get_extension(bnd_binder *binder, bnd_binder **extension)
{
	BND_AUTO_PARCEL *data = bnd_parcel_new(binder), *reply = NULL;

	*extension = NULL;
	return bnd_transact(binder, BND_EXTENSION_TRANSACTION, data, &reply, 0) ?:
		       bnd_read_nullable_binder(reply, extension);
}
