/* SPDX-License-Identifier: MIT */
/*
 * Notices that a proxy's process has died, been frozen or been thawed. They arrive on a thread
 * that serves calls, so the context needs a pool, a joined thread or bnd_dispatch(). Linking and
 * unlinking cost a context that has none nothing that lasts.
 */
#ifndef BINDERY_LINK_H
#define BINDERY_LINK_H

#include <bindery/status.h>

#ifdef __cplusplus
extern "C" {
#endif

enum bnd_event { BND_DIED, BND_FROZEN, BND_THAWED };

/*
 * A callback with its state. Links hold it weakly: after its last reference goes, it is never
 * called again and @destroy, if any, runs. @notify may link, unlink and make calls.
 */
typedef struct bnd_recipient bnd_recipient;
typedef void bnd_notify_fn(void *state, bnd_binder *who, void *cookie, enum bnd_event event);
BND_API bnd_recipient *bnd_recipient_new(bnd_notify_fn *notify, void *state,
					 void (*destroy)(void *state));
BND_API bnd_recipient *bnd_recipient_ref(bnd_recipient *recipient);
BND_API void bnd_recipient_unref(bnd_recipient *recipient);

/*
 * Asks for one BND_DIED. The link ends with the proxy's last strong reference. @flags is only
 * for matching. INVALID_OPERATION for a local object; DEAD_OBJECT if the death was reported.
 */
BND_API bnd_status bnd_link_to_death(bnd_binder *binder, bnd_recipient *recipient, void *cookie,
				     uint32_t flags);
/*
 * Ends the oldest link with these @flags and this @recipient or, if that is NULL, this @cookie.
 * Unless @unlinked is NULL, it gets the recipient, if still alive. NAME_NOT_FOUND if there is no
 * such link; DEAD_OBJECT if the death was, or is being, reported.
 */
BND_API bnd_status bnd_unlink_to_death(bnd_binder *binder, bnd_recipient *recipient, void *cookie,
				       uint32_t flags, bnd_recipient **unlinked);
/* Treats a proxy as dead from now on, and reports that on this thread, unless already reported. */
BND_API void bnd_send_obituary(bnd_binder *binder);

/*
 * Asks for the present state and each change, as BND_FROZEN and BND_THAWED. INVALID_OPERATION for
 * a local object, or if the driver has no freeze notifications. Unlinking is as above. A proxy's
 * notices come one at a time, the first perhaps on this thread, and a brief change may be missed.
 */
BND_API bnd_status bnd_link_to_freeze(bnd_binder *binder, bnd_recipient *recipient, void *cookie);
BND_API bnd_status bnd_unlink_to_freeze(bnd_binder *binder, bnd_recipient *recipient, void *cookie);

#ifdef __cplusplus
}
#endif

#endif /* BINDERY_LINK_H */
