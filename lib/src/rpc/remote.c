// SPDX-License-Identifier: MIT
#include "base/error.h"
#include "rpc/remote.h"

bnd_status bnd_remote_import(struct bnd_node *node, bnd_binder **binder,
			     struct bnd_census_alarm *alarm)
{
	bnd_context *context = &node->session->hub->context;
	struct bnd_census_entry *entry;
	struct bnd_remote *remote;
	bnd_status status;

	if (node->local || node->remote) {
		*binder = bnd_binder_ref(node->local ?: &node->remote->proxy.binder);
		return BND_OK;
	}
	status = bnd_census_add(context, &entry, alarm);
	if (status)
		return status;
	remote = calloc(1, sizeof(*remote));
	if (!remote) {
		bnd_census_remove(context, entry);
		return bnd_fail_plainly(BND_NO_MEMORY);
	}
	bnd_proxy_init(&remote->proxy, context, entry);
	remote->proxy.is_dead = node->session->end;
	remote->node = node;
	node->remote = remote;
	*binder = &remote->proxy.binder;
	return BND_OK;
}

/*
 * A return must not overtake a call, so it waits for the call's own, which a client that serves
 * nothing may never read. But it can follow oneway calls down their lane. Android's servers might
 * then miss that the numbers start again.
 */
static void return_behind_oneways(struct bnd_node *node)
{
	struct bnd_session *session = node->session;
	struct wire_header header = { WIRE_RETURN, sizeof(struct wire_return), 0 };
	struct wire_return body = { node->address, node->received, 0 };
	const struct iovec parts[] = { { &header, sizeof(header) }, { &body, sizeof(body) } };

	if (!session->server_is_ours || session->end || node->holds || !node->sent ||
	    node->sent != node->sent_oneway || body.amount != node->received)
		return;
	bnd_connection_write(session->lane, parts, 2, false);
	node->received = node->next_oneway = 0;
}

void bnd_remote_forget(struct bnd_proxy *proxy)
{
	struct bnd_node *node = bnd_node_of(proxy);
	struct bnd_session *session = node->session;

	session->refs++;
	node->remote = NULL;
	return_behind_oneways(node);
	bnd_node_review(node);
	bnd_nodes_settle(session, NULL);
	bnd_session_unref(session);
}

static void queue_obituary(struct bnd_remote *remote)
{
	if (!remote->awaits_obituary)
		bnd_list_append(&bnd_as_hub(remote->proxy.context)->obituaries, remote, link);
	remote->awaits_obituary = true;
}

/* Closing our own context is no death of the peer's. */
void bnd_remote_mark_dead(struct bnd_remote *remote)
{
	if (!bnd_context_is_open(remote->proxy.context))
		return;
	remote->proxy.is_dead = true;
	if (remote->proxy.links.lists[BND_WATCH_DEATH])
		queue_obituary(remote);
}

bnd_status bnd_remote_watch(struct bnd_proxy *proxy, enum bnd_watch_kind kind)
{
	if (kind == BND_WATCH_FREEZE)
		return bnd_fail(BND_INVALID_OPERATION, 0,
				"a socket does not tell whether its peer is frozen");
	if (bnd_node_of(proxy)->session->end)
		queue_obituary((struct bnd_remote *)proxy);
	return BND_OK;
}

void bnd_remote_unwatch(struct bnd_proxy *proxy, enum bnd_watch_kind kind)
{
	struct bnd_remote *remote = (struct bnd_remote *)proxy;

	if (remote->awaits_obituary)
		bnd_list_remove(&bnd_as_hub(proxy->context)->obituaries, remote, link);
	remote->awaits_obituary = false;
}

/* A proxy that has links has a strong reference. */
void bnd_remote_tell_death(struct bnd_hub *hub)
{
	struct bnd_proxy *proxy = &hub->obituaries.first->proxy;

	bnd_remote_unwatch(proxy, BND_WATCH_DEATH);
	bnd_binder_ref(&proxy->binder);
	bnd_hub_unlock(hub);
	bnd_send_obituary(&proxy->binder);
	bnd_binder_unref(&proxy->binder);
	bnd_hub_lock(hub);
}
