// SPDX-License-Identifier: GPL-2.0
/* Reading, and learning from what is read. */
#include "player.h"
#include "selftests/support/os/check.h"
#include "selftests/support/raw/returns.h"

uint32_t take_extended_error(struct player *player)
{
	struct binder_extended_error error;

	CHECK_EQ(0, endpoint_ioctl(player->endpoint, BINDER_GET_EXTENDED_ERROR, &error));
	if (error.command != BR_OK || error.param)
		note(player, " [%s, %d]", return_name(error.command), error.param);
	return error.command;
}

/* On purpose, Bindery records a failed reply when it is read, so no later send can hide it. */
static void note_failure(struct player *player)
{
	struct player_thread *thread = player->thread;

	if (thread->is_refused) {
		thread->is_refused = false;
		return;
	}
	thread->waiting -= !!thread->waiting;
	if (!thread->overlaps)
		take_extended_error(player);
}

static void note_transaction(struct player *player, const struct binder_transaction_data *received)
{
	int sender = received->sender_pid ? -2 : -1;

	for (int i = 0; i < PROCESSES; i++) {
		if (player->table->pids[i] == received->sender_pid)
			sender = i;
	}
	note(player, "(%#llx,%#llx code=%u flags=%#x from=%d uid=%u", received->target.ptr,
	     received->cookie, received->code, received->flags, sender, received->sender_euid);
	note_payload(player, received);
	note(player, ")");
	remember(&player->buffers, received->data.ptr.buffer);
}

static void note_return(struct player *player, const struct binder_return *result)
{
	struct player_thread *thread = player->thread;

	note(player, " %s", return_name(result->code));
	if (result->code == BR_ACQUIRE)
		player->acquired |= node_bit(result->node.ptr);
	if (result->code == BR_RELEASE)
		player->acquired &= ~node_bit(result->node.ptr);
	switch (result->code) {
	case BR_TRANSACTION:
		thread->serving += !(result->transaction.flags & TF_ONE_WAY);
		note_transaction(player, &result->transaction);
		break;
	case BR_REPLY:
		note_transaction(player, &result->transaction);
		thread->waiting -= !!thread->waiting;
		break;
	case BR_DEAD_REPLY:
	case BR_FAILED_REPLY:
	case BR_FROZEN_REPLY:
		note_failure(player);
		break;
	case BR_INCREFS:
	case BR_ACQUIRE:
		remember(result->code == BR_INCREFS ? &player->increfs : &player->acquires,
			 result->node.ptr);
		/* fall through */
	case BR_RELEASE:
	case BR_DECREFS:
		note(player, "(%#llx,%#llx)", result->node.ptr, result->node.cookie);
		break;
	case BR_DEAD_BINDER:
		remember(&player->deaths, result->cookie);
		/* fall through */
	case BR_CLEAR_DEATH_NOTIFICATION_DONE:
	case BR_CLEAR_FREEZE_NOTIFICATION_DONE:
		note(player, "(%llu)", result->cookie);
		break;
	case BR_FROZEN_BINDER:
		remember(&player->freezes, result->frozen.cookie);
		note(player, "(%llu,%u)", result->frozen.cookie, result->frozen.is_frozen);
		break;
	default:
		break;
	}
}

/* The node or the watch that a notice is about, or zero for any other return. */
static binder_uintptr_t subject_of(const struct binder_return *result)
{
	switch (result->code) {
	case BR_INCREFS:
	case BR_ACQUIRE:
	case BR_RELEASE:
	case BR_DECREFS:
		return result->node.ptr;
	case BR_DEAD_BINDER:
	case BR_CLEAR_DEATH_NOTIFICATION_DONE:
		return result->cookie;
	default:
		return 0;
	}
}

/* Adjacent notices about different things, such as one death causes, come in no promised order. */
static void insert_in_order(struct binder_return *results, size_t count,
			    const struct binder_return *result)
{
	while (count && subject_of(result) &&
	       subject_of(&results[count - 1]) > subject_of(result)) {
		results[count] = results[count - 1];
		count--;
	}
	results[count] = *result;
}

static bool is_result(uint32_t code)
{
	return code == BR_TRANSACTION_COMPLETE || code == BR_TRANSACTION_PENDING_FROZEN ||
	       code == BR_REPLY || code == BR_FAILED_REPLY || code == BR_DEAD_REPLY ||
	       code == BR_FROZEN_REPLY;
}

/* Whether a further read could give the thread work that is the process's. */
static bool has_all_its_own(const struct player *player)
{
	const struct endpoint *endpoint = player->endpoint;

	return !player->thread->results_due && endpoint->returns_taken == endpoint->returns_size;
}

/* Reads up to a transaction or a reply, or until there is nothing. Returns how many returns. */
static size_t read_batch(struct player *player, bool only_its_own)
{
	struct binder_return results[128], result;
	bool has_buffer = false, is_cut_short = false;
	size_t count = 0;

	while (!has_buffer && !is_cut_short && try_return(player->endpoint, &result)) {
		CHECK(count < ARRAY_SIZE(results));
		insert_in_order(results, count++, &result);
		has_buffer = result.code == BR_TRANSACTION || result.code == BR_REPLY;
		player->thread->results_due -=
			player->thread->results_due && is_result(result.code);
		is_cut_short = only_its_own && has_all_its_own(player);
	}
	note(player, "read:");
	for (size_t i = 0; i < count; i++)
		note_return(player, &results[i]);
	if (!has_buffer && !is_cut_short && !player->thread->waiting)
		player->thread->offered = 0;
	return count;
}

size_t read_even_if_hermit(struct player *player)
{
	return read_batch(player, false);
}

/* Once in a while a hermit reads all that has piled up, so that this is compared too. */
size_t read_some(struct player *player)
{
	if (!is_hermit(player) || one_in(player, 40))
		return read_batch(player, false);
	if (!has_all_its_own(player))
		return read_batch(player, true);
	note(player, "does not read");
	return 0;
}
