/* SPDX-License-Identifier: MIT */
/* Telling recipients what a transport has noticed. For a death, that is bnd_send_obituary(). */
#ifndef BND_OBJECT_LINK_H
#define BND_OBJECT_LINK_H

#include "object/proxy.h"

/* The caller holds the context's lock for the first, and not for the second. */
void bnd_set_freeze_state(struct bnd_proxy *proxy, enum bnd_event state);
void bnd_tell_freeze_state(struct bnd_proxy *proxy);

#endif /* BND_OBJECT_LINK_H */
