/* SPDX-License-Identifier: MIT */
/* A proxy's links, over one watch of each kind in the transport. Under the context's lock. */
#ifndef BND_OBJECT_WATCH_H
#define BND_OBJECT_WATCH_H

#include <bindery/link.h>

#include "object/transport.h"

struct bnd_link {
	struct bnd_link *next;
	bnd_recipient *recipient; /* held weakly */
	void *cookie;
	uint32_t flags;
	enum bnd_event told; /* the latest of a freeze link; BND_DIED before the first */
};

struct bnd_links {
	struct bnd_link *lists[BND_WATCH_KINDS]; /* oldest first */
	bool is_watched[BND_WATCH_KINDS];
	bool obituary_sent;
	bool freeze_is_known;
	bool freeze_is_being_told;
	enum bnd_event freeze_state;
};

/*
 * The first link starts the transport's watch, and the last takes it with it. But the end of a watch
 * is news that somebody must read, so a context that nothing serves keeps it for the next link.
 */
bnd_status bnd_links_add(struct bnd_proxy *proxy, enum bnd_watch_kind kind, struct bnd_link *link);
void bnd_links_remove(struct bnd_proxy *proxy, enum bnd_watch_kind kind, struct bnd_link **slot);
/* Ends the watch, if there is one. No link may be left. */
void bnd_links_unwatch(struct bnd_proxy *proxy, enum bnd_watch_kind kind);
void bnd_links_drop(struct bnd_proxy *proxy);

#endif /* BND_OBJECT_WATCH_H */
