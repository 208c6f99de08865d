// SPDX-License-Identifier: MIT
#include <search.h>
#include <stdlib.h>

#include "base/counts.h"
#include "base/dialect.h"
#include "object/context.h"

static const struct bnd_defaults *defaults;

void bnd_register_defaults(const struct bnd_defaults *hook)
{
	defaults = hook;
}

struct bnd_format bnd_default_format(void)
{
	return defaults->format();
}

bnd_status bnd_context_resolve(bnd_context **context)
{
	return *context ? bnd_context_check(*context) : defaults->context(context);
}

bnd_status bnd_meet_root(bnd_context *context, bnd_binder *root)
{
	return defaults->meet_root(context, root);
}

bnd_context *bnd_context_new(const char *name, struct bnd_format format)
{
	bnd_context *context = calloc(1, format.transport->context_size);

	if (!context)
		return NULL;
	context->endpoint.name = strdup(name);
	if (!context->endpoint.name) {
		free(context);
		return NULL;
	}
	context->refs = 1;
	context->format = format;
	context->release.named = format.dialect;
	context->release.spoken = format.dialect ?: BND_FALLBACK_DIALECT;
	context->release.is_settled = format.dialect;
	pthread_mutex_init(&context->lock, NULL);
	pthread_cond_init(&context->loop_ended, NULL);
	return context;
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
	bnd_transport_of(context)->destroy(context);
	pthread_mutex_destroy(&context->lock);
	tdestroy(context->census, free);
	free(context->pool);
	free(context->endpoint.name);
	free(context);
}
