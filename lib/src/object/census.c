// SPDX-License-Identifier: MIT
#include <bindery/binder.h>
#include <search.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/sized.h"
#include "object/census.h"
#include "object/context.h"

struct bnd_census_entry {
	uid_t uid;
	unsigned int count;
	bool is_over;
};

static int compare(const void *a, const void *b)
{
	uid_t left = ((const struct bnd_census_entry *)a)->uid;
	uid_t right = ((const struct bnd_census_entry *)b)->uid;

	return (left > right) - (left < right);
}

static struct bnd_census_entry *find(bnd_context *context, uid_t uid)
{
	struct bnd_census_entry **slot =
		tfind(&(struct bnd_census_entry){ .uid = uid }, &context->census, compare);

	return slot ? *slot : NULL;
}

bnd_status bnd_census_add(bnd_context *context, struct bnd_census_entry **counted,
			  struct bnd_census_alarm *alarm)
{
	const struct bnd_proxy_limits *limits = &context->limits;
	struct bnd_census_entry *entry;
	uid_t uid;

	*counted = NULL;
	if (!limits->high)
		return BND_OK;
	uid = bnd_calling_uid();
	entry = find(context, uid);
	if (!entry) {
		entry = calloc(1, sizeof(*entry));
		if (entry)
			entry->uid = uid;
		if (!entry || !tsearch(entry, &context->census, compare)) {
			free(entry);
			return bnd_fail_plainly(BND_NO_MEMORY);
		}
	}

	if (entry->is_over && limits->refuse)
		return bnd_fail(BND_NO_MEMORY, 0, "uid %u has sent too many objects", uid);
	if (++entry->count >= limits->high && !entry->is_over) {
		entry->is_over = true;
		*alarm = (struct bnd_census_alarm){ limits->on_limit, limits->state, uid };
	}
	*counted = entry;
	return BND_OK;
}

void bnd_census_remove(bnd_context *context, struct bnd_census_entry *entry)
{
	if (!entry)
		return;
	if (--entry->count <= context->limits.low)
		entry->is_over = false;
	if (!entry->count) {
		tdelete(entry, &context->census, compare);
		free(entry);
	}
}

bnd_status bnd_set_proxy_limits(bnd_context *context, const struct bnd_proxy_limits *limits)
{
	struct bnd_proxy_limits ours;
	bnd_status status =
		bnd_context_resolve(&context) ?: bnd_copy_sized(&ours, sizeof(ours), limits);

	if (status)
		return status;
	if (ours.high && ours.low >= ours.high)
		return bnd_fail(BND_BAD_VALUE, 0, "the low watermark must be below the high one");
	pthread_mutex_lock(&context->lock);
	context->limits = ours;
	pthread_mutex_unlock(&context->lock);
	return BND_OK;
}

unsigned int bnd_proxy_count(bnd_context *context, uid_t uid)
{
	const struct bnd_census_entry *entry;
	unsigned int count;

	if (bnd_context_resolve(&context))
		return 0;
	pthread_mutex_lock(&context->lock);
	entry = find(context, uid);
	count = entry ? entry->count : 0;
	pthread_mutex_unlock(&context->lock);
	return count;
}
