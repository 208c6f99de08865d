// SPDX-License-Identifier: MIT
#include <search.h>

#include "rpc/limits.h"
#include "rpc/oneway.h"

static int compare_numbers(const void *a, const void *b)
{
	const uint64_t left = ((const struct bnd_message *)a)->call.oneway_number;
	const uint64_t right = ((const struct bnd_message *)b)->call.oneway_number;

	return (left > right) - (left < right);
}

static void line_up(struct bnd_message *message)
{
	struct bnd_node *node = message->target;

	node->next_oneway = message->call.oneway_number + 1;
	if (node->is_in_oneway)
		bnd_list_append(&node->oneways, message, link);
	else
		bnd_list_append(&node->session->hub->calls, message, link);
	node->is_in_oneway = true;
}

static bool line_up_early(struct bnd_node *node)
{
	const struct bnd_message wanted = { .call.oneway_number = node->next_oneway };
	struct bnd_message **slot = tfind(&wanted, &node->early, compare_numbers);
	struct bnd_message *next = slot ? *slot : NULL;

	if (!next)
		return false;
	tdelete(next, &node->early, compare_numbers);
	node->session->early_count--;
	line_up(next);
	return true;
}

void bnd_oneway_restart(struct bnd_node *node)
{
	while (node->next_oneway && line_up_early(node))
		continue;
	node->next_oneway = 0;
}

const char *bnd_oneway_arrive(struct bnd_message *message)
{
	struct bnd_node *node = message->target;
	struct bnd_message **slot;

	node->received++;
	bnd_node_review(node);
	/* The peer may have dropped its proxy while the address was on its way there once more. */
	if (!message->call.oneway_number)
		bnd_oneway_restart(node);
	if (message->call.oneway_number == node->next_oneway) {
		/* These will run whatever else arrives, so their sender can safely be made to wait. */
		message->oneway_weight = message->weight;
		message->connection->oneway_weight += message->weight;
		line_up(message);
		return NULL;
	}
	if (node->session->early_count == MAX_EARLY)
		return "it sent too many oneway calls out of order";
	slot = tsearch(message, &node->early, compare_numbers);
	if (!slot || *slot != message)
		return slot ? "it gave two oneway calls one number" : "memory ran out";
	node->session->early_count++;
	return NULL;
}

void bnd_oneway_advance(struct bnd_node *node)
{
	struct bnd_message *next = node->oneways.first;

	if (next) {
		bnd_list_remove(&node->oneways, next, link);
		bnd_list_append(&node->session->hub->calls, next, link);
		return;
	}
	node->is_in_oneway = false;
	if (!line_up_early(node))
		bnd_oneway_drop_stranded(node);
}

static void drop(void *message)
{
	bnd_message_drop(message);
}

void bnd_oneway_drop_stranded(struct bnd_node *node)
{
	struct bnd_message *message;

	if (!node->session->end || (node->is_in_oneway && !node->session->is_shed))
		return;
	while ((message = node->oneways.first)) {
		bnd_list_remove(&node->oneways, message, link);
		bnd_message_drop(message);
	}
	tdestroy(node->early, drop);
	node->early = NULL;
}
