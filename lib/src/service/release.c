// SPDX-License-Identifier: MIT
/*
 * A probe must be harmless whichever method its code turns out to be. So its code is getService in
 * no release, and it has no binder, without which no method that changes anything will run.
 */
#include <bindery/bindery.h>

#include "base/dialect.h"
#include "base/error.h"
#include "object/context.h"
#include "service/manager_protocol.h"
#include "service/release.h"

/* Each is as many words of zero. */
enum arguments { NO_ARGUMENTS, NO_PRIORITIES, EMPTY_NAME };

struct probe {
	bnd_binder *root;
	bnd_status failure; /* to get any answer, which ends the probing */
	bnd_parcel *reply;
};

/* Returns the status that the root answered with. */
static bnd_status send_probe(struct probe *probe, uint32_t code, enum arguments arguments)
{
	BND_AUTO_PARCEL *data = NULL;
	enum bnd_cause cause;
	bnd_status status;

	if (probe->failure)
		return probe->failure;
	data = bnd_parcel_new(probe->root);
	if (code != BND_INTERFACE_TRANSACTION)
		bnd_write_token(data, BND_MANAGER_DESCRIPTOR);
	for (unsigned int i = 0; i < arguments; i++)
		bnd_write_int32(data, 0);
	bnd_parcel_free(probe->reply);
	status = bnd_transact(probe->root, code, data, &probe->reply, 0);
	cause = bnd_error_cause(status);
	if (status == BND_NO_MEMORY || status == BND_NO_INIT ||
	    (status && cause && cause != BND_CAUSE_REPLY_TOO_LARGE))
		probe->failure = status;
	return status;
}

static bool is_service_manager(struct probe *probe)
{
	const uint16_t *units;
	size_t length;

	return !send_probe(probe, BND_INTERFACE_TRANSACTION, NO_ARGUMENTS) &&
	       !bnd_read_string16(probe->reply, &units, &length) && units &&
	       bnd_utf16_equals(units, length, BND_MANAGER_DESCRIPTOR);
}

/* Whether the method took these arguments, even if it then refused us or had too much to say. */
static bool has_method(struct probe *probe, enum bnd_dialect dialect,
		       enum bnd_manager_method method, enum arguments arguments)
{
	bnd_status status = send_probe(probe, bnd_manager_code(dialect, method), arguments);

	if (status)
		return bnd_error_cause(status) == BND_CAUSE_REPLY_TOO_LARGE;
	status = bnd_read_exception(probe->reply, NULL);
	return !status || status == BND_PERMISSION_DENIED;
}

/* No service is a bare null binder; or follows 1 and a union's tag; or those and a parcelable's 1. */
static enum bnd_dialect judge_look_up(bnd_parcel *reply)
{
	int32_t words[3];

	for (size_t i = 0; i < 3; i++)
		if (bnd_read_int32(reply, &words[i]))
			return BND_ANDROID_DEFAULT;
	if (words[0] != 1)
		return BND_ANDROID_16;
	return words[2] == 1 ? BND_ANDROID_15_R20 : BND_ANDROID_15_R6;
}

/* The default means that it is no manager that we know. */
static enum bnd_dialect identify(struct probe *probe)
{
	/* Oldest first, so as not to reach methods that a vendor has appended. */
	static const enum bnd_dialect older[] = { BND_ANDROID_12, BND_ANDROID_13, BND_ANDROID_14 };

	if (!is_service_manager(probe))
		return BND_ANDROID_DEFAULT;
	/* A look-up from 15r6 on. Before that it is addService, which misses its binder. */
	if (has_method(probe, BND_ANDROID_16, BND_CHECK_SERVICE, EMPTY_NAME))
		return judge_look_up(probe->reply);
	for (size_t i = 0; i < sizeof(older) / sizeof(older[0]); i++)
		if (has_method(probe, older[i], BND_GET_SERVICE_DEBUG_INFO, NO_ARGUMENTS))
			return older[i];
	return has_method(probe, BND_ANDROID_11, BND_LIST_SERVICES, NO_PRIORITIES) ?
		       BND_ANDROID_11 :
		       BND_ANDROID_DEFAULT;
}

bnd_status bnd_release_find(bnd_context *context, bnd_binder *root)
{
	const unsigned int epoch = context->root_epoch;
	struct bnd_release *release = &context->release;
	struct probe probe = { .root = root };
	enum bnd_dialect found = BND_ANDROID_DEFAULT;
	struct bnd_story story;

	if (epoch == release->epoch)
		return BND_OK;
	bnd_story_save(&story);
	if (bnd_remote_binder(root))
		found = identify(&probe);
	bnd_parcel_free(probe.reply);
	if (probe.failure)
		return probe.failure;
	bnd_story_restore(&story);

	/* Threads may probe side by side, and a slow one must not undo a later manager's result. */
	pthread_mutex_lock(&context->lock);
	if (epoch == context->root_epoch) {
		release->found = found;
		release->spoken = release->named ?: found ?: BND_FALLBACK_DIALECT;
		release->is_settled = true;
		release->epoch = epoch;
	}
	pthread_mutex_unlock(&context->lock);
	return BND_OK;
}

bnd_status bnd_release_check(bnd_context *context)
{
	const enum bnd_dialect named = context->release.named, found = context->release.found;

	if (!named || !found || found == (named == BND_ANDROID_15 ? BND_ANDROID_14 : named))
		return BND_OK;
	return bnd_fail(BND_BAD_VALUE, BND_CAUSE_WRONG_RELEASE,
			"Android %s was named, but the service manager of %s speaks Android %s%s: "
			"name that, or none (see BINDERY_ANDROID)",
			bnd_dialect_name(named), context->endpoint.name, bnd_dialect_name(found),
			found == BND_ANDROID_14 ? " or 15" : "");
}
