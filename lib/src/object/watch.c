// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/error.h"
#include "object/proxy.h"
#include "object/recipient.h"
#include "object/watch.h"

bnd_status bnd_links_add(struct bnd_proxy *proxy, enum bnd_watch_kind kind, struct bnd_link *link)
{
	struct bnd_link **slot = &proxy->links.lists[kind];

	if (proxy->links.obituary_sent || proxy->is_retired)
		return bnd_fail(BND_DEAD_OBJECT, BND_CAUSE_PEER_DEAD, "the peer has died");
	if (!proxy->links.is_watched[kind]) {
		bnd_status status = bnd_transport_of(proxy->context)->watch(proxy, kind);

		if (status)
			return status;
		proxy->links.is_watched[kind] = true;
	}
	if (!link->recipient->is_internal)
		proxy->context->has_audience = true;
	while (*slot)
		slot = &(*slot)->next;
	*slot = link;
	bnd_count_up(&link->recipient->counts.weak);
	return BND_OK;
}

void bnd_links_remove(struct bnd_proxy *proxy, enum bnd_watch_kind kind, struct bnd_link **slot)
{
	struct bnd_link *link = *slot;

	*slot = link->next;
	bnd_recipient_unref_weak(link->recipient);
	free(link);
	if (!proxy->links.lists[kind] && proxy->context->will_be_served)
		bnd_links_unwatch(proxy, kind);
}

void bnd_links_unwatch(struct bnd_proxy *proxy, enum bnd_watch_kind kind)
{
	if (!proxy->links.is_watched[kind])
		return;
	proxy->links.is_watched[kind] = false;
	bnd_transport_of(proxy->context)->unwatch(proxy, kind);
	bnd_context_litter(proxy->context);
	if (kind == BND_WATCH_FREEZE)
		proxy->links.freeze_is_known = false;
}

void bnd_links_drop(struct bnd_proxy *proxy)
{
	for (enum bnd_watch_kind kind = 0; kind < BND_WATCH_KINDS; kind++) {
		while (proxy->links.lists[kind])
			bnd_links_remove(proxy, kind, &proxy->links.lists[kind]);
		bnd_links_unwatch(proxy, kind);
	}
}
