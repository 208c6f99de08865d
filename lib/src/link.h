/* SPDX-License-Identifier: MIT */
/*
 * A proxy's recipients, over one driver watch of each kind. A watch's cookie is the handle and a
 * serial number, so a late notice finds nothing if the handle has since been reused.
 */
#ifndef BND_LINK_H
#define BND_LINK_H

#include <bindery/link.h>

struct bnd_proxy;
struct bnd_thread;

struct bnd_watch {
	uint64_t cookie; /* zero while there are no links */
	struct bnd_link *links;
};

struct bnd_links {
	struct bnd_watch death;
	struct bnd_watch freeze;
	bool obituary_sent;
	bool freeze_is_known;
	bool freeze_is_being_told;
	enum bnd_event freeze_state;
};

void bnd_links_notice(struct bnd_thread *thread, uint64_t cookie, enum bnd_event event);
/* The caller holds the context's lock. */
void bnd_links_drop(struct bnd_proxy *proxy);

#endif /* BND_LINK_H */
