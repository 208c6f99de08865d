// SPDX-License-Identifier: MIT
/* What a program keeps with a binder, by key. */
#include <stdlib.h>

#include "base/cancel.h"
#include "base/error.h"
#include "object/binder.h"

struct bnd_attachment {
	struct bnd_attachment *next;
	const void *key;
	void *object;
	void (*cleanup)(void *object);
};

/* Returns the link to the attachment with @key, or the empty one at the end. */
static struct bnd_attachment **find(bnd_binder *binder, const void *key)
{
	struct bnd_attachment **link = &binder->attachments;

	while (*link && (*link)->key != key)
		link = &(*link)->next;
	return link;
}

bnd_status bnd_attach_object(bnd_binder *binder, const void *key, void *object,
			     void (*cleanup)(void *object))
{
	bnd_status status = BND_ALREADY_EXISTS;
	struct bnd_attachment **link;

	if (!binder)
		return bnd_fail_plainly(BND_UNEXPECTED_NULL);
	pthread_mutex_lock(&binder->lock);
	link = find(binder, key);
	if (!*link) {
		*link = malloc(sizeof(**link));
		if (*link)
			**link = (struct bnd_attachment){ NULL, key, object, cleanup };
		status = *link ? BND_OK : BND_NO_MEMORY;
	}
	pthread_mutex_unlock(&binder->lock);
	return status ? bnd_fail_plainly(status) : BND_OK;
}

static void *look_up(bnd_binder *binder, const void *key, bool detach)
{
	struct bnd_attachment **link, *attachment;
	void *object;

	if (!binder)
		return NULL;
	pthread_mutex_lock(&binder->lock);
	link = find(binder, key);
	attachment = *link;
	object = attachment ? attachment->object : NULL;
	if (attachment && detach) {
		*link = attachment->next;
		free(attachment);
	}
	pthread_mutex_unlock(&binder->lock);
	return object;
}

void *bnd_find_object(bnd_binder *binder, const void *key)
{
	return look_up(binder, key, false);
}

void *bnd_detach_object(bnd_binder *binder, const void *key)
{
	return look_up(binder, key, true);
}

static void unlock(void *binder)
{
	pthread_mutex_unlock(&((bnd_binder *)binder)->lock);
}

void bnd_with_lock(bnd_binder *binder, void (*action)(void *argument), void *argument)
{
	pthread_mutex_lock(&binder->lock);
	pthread_cleanup_push(unlock, binder);
	action(argument);
	pthread_cleanup_pop(true);
}

/* With no strong reference left, nobody can hold the lock. */
struct bnd_attachment *bnd_attachments_take(bnd_binder *binder)
{
	struct bnd_attachment *attachments = binder->attachments;

	binder->attachments = NULL;
	return attachments;
}

void bnd_attachments_clean_up(struct bnd_attachment *attachments)
{
	while (attachments) {
		BND_NO_CANCEL;
		struct bnd_attachment *next = attachments->next;

		if (attachments->cleanup)
			attachments->cleanup(attachments->object);
		free(attachments);
		attachments = next;
	}
}
