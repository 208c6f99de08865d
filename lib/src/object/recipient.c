// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/cancel.h"
#include "base/error.h"
#include "object/recipient.h"

bnd_recipient *bnd_recipient_new(bnd_notify_fn *notify, void *state, void (*destroy)(void *state))
{
	bnd_recipient *recipient = notify ? malloc(sizeof(*recipient)) : NULL;

	if (recipient) {
		*recipient =
			(bnd_recipient){ .notify = notify, .state = state, .destroy = destroy };
		bnd_counts_init(&recipient->counts);
	} else {
		bnd_forget_failure();
	}
	return recipient;
}

bnd_recipient *bnd_recipient_ref(bnd_recipient *recipient)
{
	if (recipient)
		bnd_count_up(&recipient->counts.strong);
	return recipient;
}

bnd_recipient *bnd_recipient_promote(bnd_recipient *recipient)
{
	return bnd_count_add_unless(&recipient->counts.strong, 1, 0) ? recipient : NULL;
}

void bnd_recipient_unref_weak(bnd_recipient *recipient)
{
	if (bnd_count_down(&recipient->counts.weak))
		free(recipient);
}

void bnd_recipient_unref(bnd_recipient *recipient)
{
	if (!recipient || !bnd_count_down(&recipient->counts.strong))
		return;
	if (recipient->destroy) {
		BND_NO_CANCEL;

		recipient->destroy(recipient->state);
	}
	bnd_recipient_unref_weak(recipient);
}
