/* SPDX-License-Identifier: MIT */
/* A callback with its state, which links hold weakly. */
#ifndef BND_OBJECT_RECIPIENT_H
#define BND_OBJECT_RECIPIENT_H

#include <bindery/link.h>

#include "base/counts.h"

struct bnd_recipient {
	struct bnd_counts counts;
	bnd_notify_fn *notify;
	void *state;
	void (*destroy)(void *state);
	bool is_internal; /* as a binder may be */
};

/* NULL if its last strong reference has gone. */
bnd_recipient *bnd_recipient_promote(bnd_recipient *recipient);
void bnd_recipient_unref_weak(bnd_recipient *recipient);

#endif /* BND_OBJECT_RECIPIENT_H */
