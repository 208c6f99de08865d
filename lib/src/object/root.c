// SPDX-License-Identifier: MIT
/* The object that a context starts from, usually its service manager. */
#include <bindery/async.h>
#include <bindery/binder.h>

#include "base/dialect.h"
#include "base/error.h"
#include "base/log.h"
#include "object/context.h"

/* For those who cannot fail, and so must not wait for a stuck manager for ever. */
#define PROBE_TIMEOUT_MS 5000

bnd_status bnd_context_object(bnd_context *context, bnd_binder **object)
{
	bnd_status status = bnd_context_resolve(&context);

	*object = NULL;
	status = status ?: bnd_transport_of(context)->get_root(context, object);
	status = status ?: bnd_meet_root(context, *object);
	if (status) {
		bnd_binder_unref(*object);
		*object = NULL;
	}
	return status;
}

static void look_for_manager(bnd_context *context)
{
	BND_DEADLINE(PROBE_TIMEOUT_MS);
	BND_AUTO_BINDER *root = NULL;
	bnd_status status = bnd_context_object(context, &root);

	if (!status || status == BND_DEAD_OBJECT ||
	    atomic_exchange(&context->release.is_settled, true))
		return;
	if (bnd_error_cause(status))
		bnd_log(status, "assuming Android %s until the service manager of %s answers",
			bnd_dialect_name(context->release.spoken), context->endpoint.name);
}

enum bnd_dialect bnd_context_dialect(bnd_context *context)
{
	struct bnd_story story;

	bnd_story_save(&story);
	if (!bnd_context_resolve(&context) && !context->release.named && context->root_epoch)
		look_for_manager(context);
	bnd_story_restore(&story);
	if (context)
		return context->release.spoken;
	return bnd_default_format().dialect ?: BND_FALLBACK_DIALECT;
}

bnd_status bnd_context_become_manager(bnd_context *context, bnd_binder *object)
{
	bnd_status status = bnd_context_resolve(&context);

	if (status)
		return status;
	if (!bnd_local_binder(object))
		return bnd_fail(BND_BAD_VALUE, 0, "a context manager must be a local object");
	status = bnd_transport_of(context)->set_root(context, object);
	if (!status)
		bnd_context_offers(context);
	return status ?: bnd_meet_root(context, object);
}
