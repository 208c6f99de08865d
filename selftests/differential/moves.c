// SPDX-License-Identifier: GPL-2.0
/*
 * What a step can do. Most moves are sensible and a few are wrong. None goes where
 * docs/compatibility.md says that the drivers differ on purpose.
 */
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "player.h"
#include "selftests/support/os/check.h"
#include "selftests/support/os/dice.h"
#include "selftests/support/raw/returns.h"

#define MOST_HELD_WHEN_CRAMPED 4

static bool succeeds(struct player *player, unsigned int request, void *argument)
{
	const int error = endpoint_ioctl(player->endpoint, request, argument);

	note(player, " -> errno %d", error);
	return !error;
}

/* False if the driver did not take the command, or refused the transaction. */
static bool transact(struct player *player, bool is_reply, uint32_t handle, uint32_t flags)
{
	uint32_t code = is_reply ? BC_REPLY : BC_TRANSACTION;
	struct player_thread *thread = player->thread;
	struct binder_transaction_data_sg sg;
	struct parcel parcel = { 0 };

	flags |= one_in(player, 6) ? 0 : TF_ACCEPT_FDS;
	flags |= one_in(player, 8) ? TF_CLEAR_BUF : 0;
	fill_parcel(player, &parcel);
	sg = parcel_transaction(&parcel, handle, roll(player, 2), flags);
	note(player, " code=%u flags=%#x", sg.transaction_data.code, flags);
	if (one_in(player, 60)) {
		sg.buffers_size = 2 * player->endpoint->map_size;
		note(player, " (too large)");
	} else if (player->table->rules.is_cramped) {
		sg.buffers_size += any_padding(player, flags & TF_ONE_WAY);
		note(player, " (%llu more bytes)", sg.buffers_size);
	}
	if (sg.buffers_size)
		code = is_reply ? BC_REPLY_SG : BC_TRANSACTION_SG;
	if (!write_command(player, code, &sg))
		return false;
	thread->overlaps = thread->waiting;
	thread->is_refused = take_extended_error(player) != BR_OK;
	thread->results_due += is_reply || flags & TF_ONE_WAY || thread->is_refused ? 1 : 2;
	return !thread->is_refused;
}

/* Usually true of a manager that knows nobody else, since it cannot call itself. */
static bool is_pointless(struct player *player, uint32_t handle)
{
	return player->process == MANAGER && !handle && !one_in(player, 10);
}

static void call(struct player *player)
{
	struct player_thread *thread = player->thread;
	const uint32_t handle = any_handle(player);

	if (is_pointless(player, handle) ||
	    (thread->waiting > thread->serving && !one_in(player, 20))) {
		read_some(player);
		return;
	}
	note(player, "call %u:", handle);
	if (transact(player, false, handle, 0)) {
		thread->waiting++;
		thread->relays |= thread->serving > 0;
	}
}

static void oneway(struct player *player)
{
	const uint32_t handle = any_handle(player);

	if (is_pointless(player, handle)) {
		read_some(player);
		return;
	}
	note(player, "oneway %u:", handle);
	transact(player, false, handle, TF_ONE_WAY | (one_in(player, 2) ? TF_UPDATE_TXN : 0));
}

static void reply(struct player *player)
{
	struct player_thread *thread = player->thread;

	if (!thread->serving && !one_in(player, 30)) {
		read_some(player);
		return;
	}
	note(player, "reply:");
	if (transact(player, true, 0, one_in(player, 8) ? TF_STATUS_CODE : 0))
		thread->serving -= !!thread->serving;
}

static void free_any_buffer(struct player *player)
{
	const binder_uintptr_t address = take_any(player, &player->buffers);

	note(player, "free %s", address ? "a buffer" : "NULL");
	if (address)
		note(player, " word=%llu", *(const unsigned long long *)pointer_at(address));
	if (!write_command(player, BC_FREE_BUFFER, &address) && address)
		remember(&player->buffers, address);
}

struct named_command {
	const char *name;
	uint32_t code;
};
#define NAMED(command)                              \
	{                                           \
		.name = #command, .code = (command) \
	}

static void count(struct player *player)
{
	static const struct named_command commands[] = {
		NAMED(BC_INCREFS), NAMED(BC_ACQUIRE), NAMED(BC_ACQUIRE),
		NAMED(BC_RELEASE), NAMED(BC_DECREFS),
	};
	const struct named_command *chosen = &commands[roll(player, ARRAY_SIZE(commands))];
	const uint32_t handle = any_handle(player);

	note(player, "%s %u", chosen->name, handle);
	write_command(player, chosen->code, &handle);
}

/* Strong ones first, or the in-tree driver queues empty news, whose place later news inherits. */
static void acknowledge_count(struct player *player)
{
	const bool is_strong = player->acquires.count;
	struct memory *pending = is_strong ? &player->acquires : &player->increfs;
	struct binder_ptr_cookie node;

	node.ptr = take_any(player, pending);
	node.cookie = cookie_of(node.ptr);
	note(player, "%s %#llx", is_strong ? "BC_ACQUIRE_DONE" : "BC_INCREFS_DONE", node.ptr);
	if (!write_command(player, is_strong ? BC_ACQUIRE_DONE : BC_INCREFS_DONE, &node) &&
	    node.ptr)
		remember(pending, node.ptr);
}

static void watch(struct player *player)
{
	static const struct named_command commands[] = {
		NAMED(BC_REQUEST_DEATH_NOTIFICATION),
		NAMED(BC_CLEAR_DEATH_NOTIFICATION),
		NAMED(BC_REQUEST_FREEZE_NOTIFICATION),
		NAMED(BC_CLEAR_FREEZE_NOTIFICATION),
	};
	const struct named_command *chosen = &commands[roll(player, ARRAY_SIZE(commands))];
	struct binder_handle_cookie request = { .handle = any_handle(player) };

	request.cookie = 100 + request.handle + (one_in(player, 20) ? 100 : 0);
	note(player, "%s %u cookie=%llu", chosen->name, request.handle, request.cookie);
	write_command(player, chosen->code, &request);
}

static void acknowledge_notice(struct player *player)
{
	const bool is_death = one_in(player, 2);
	const binder_uintptr_t cookie =
		take_any(player, is_death ? &player->deaths : &player->freezes);
	const struct named_command done[] = {
		NAMED(BC_FREEZE_NOTIFICATION_DONE),
		NAMED(BC_DEAD_BINDER_DONE),
	};

	note(player, "%s %llu", done[is_death].name, cookie);
	write_command(player, done[is_death].code, &cookie);
}

/* A second freeze that fails is one of the deliberate differences, so a frozen process thaws. */
static void freeze_or_thaw(struct player *player)
{
	const unsigned int target = roll(player, PROCESSES);
	bool *frozen = &player->table->frozen[target];
	struct binder_freeze_info request = {
		.pid = player->table->pids[target],
		.enable = !*frozen && one_in(player, 2),
	};

	note(player, "%s %u", request.enable ? "freeze" : "thaw", target);
	if (succeeds(player, BINDER_FREEZE, &request))
		*frozen = request.enable;
}

static void ask_if_frozen(struct player *player)
{
	const unsigned int target = roll(player, PROCESSES);
	struct binder_frozen_status_info status = { .pid = player->table->pids[target] };

	note(player, "frozen info %u", target);
	if (succeeds(player, BINDER_GET_FROZEN_INFO, &status))
		note(player, " sync=%u async=%u", status.sync_recv, status.async_recv);
}

static void list_nodes(struct player *player)
{
	struct binder_node_debug_info node = { 0 };

	note(player, "nodes");
	while (succeeds(player, BINDER_GET_NODE_DEBUG_INFO, &node) && node.ptr)
		note(player, " %#llx strong=%u weak=%u", node.ptr, node.has_strong_ref,
		     node.has_weak_ref);
}

/* On purpose, Bindery counts only the asker's handle to an object whose owner has died. */
static void ask_for_counts(struct player *player)
{
	struct binder_node_info_for_ref info = { .handle = any_handle(player) };

	note(player, "counts of %u", info.handle);
	if (succeeds(player, BINDER_GET_NODE_INFO_FOR_REF, &info) &&
	    !player->table->has_seen_a_death)
		note(player, " strong=%u weak=%u", info.strong_count, info.weak_count);
}

/* The in-tree driver is sometimes ready with nothing to read, so that case is not compared. */
static void poll_and_read(struct player *player)
{
	const bool is_ready = is_readable(player->endpoint);

	if (read_some(player))
		note(player, ", after poll said %d", is_ready);
}

static void just_read(struct player *player)
{
	read_some(player);
}

/* A hermit sleeps only for a reply. */
static void go_to_sleep(struct player *player)
{
	const bool polls = one_in(player, 2);

	if (is_hermit(player) && !player->thread->waiting) {
		read_some(player);
		return;
	}
	note(player, polls ? "sleep in poll" : "sleep in a read");
	player->thread->sequel = polls ? SLEEP_IN_POLL : SLEEP_IN_READ;
}

static void renice(struct player *player)
{
	note(player, "renice");
	CHECK_EQ(0, setpriority(PRIO_PROCESS, 0, (int)roll(player, 40) - 20));
}

static void join_pool(struct player *player)
{
	static const struct named_command commands[] = {
		NAMED(BC_ENTER_LOOPER),
		NAMED(BC_REGISTER_LOOPER),
		NAMED(BC_EXIT_LOOPER),
	};
	const struct named_command *chosen = &commands[roll(player, ARRAY_SIZE(commands))];
	uint32_t max_threads = roll(player, 3);

	if (is_hermit(player)) {
		read_some(player);
		return;
	}
	note(player, "max threads %u", max_threads);
	succeeds(player, BINDER_SET_MAX_THREADS, &max_threads);
	note(player, ", %s", chosen->name);
	write_command(player, chosen->code, NULL);
}

/*
 * On purpose, Bindery reports a death in mid-chain sooner, saves a leaving thread's news, and frees
 * what it left unread. It also fails the calls of a task that ends without a word.
 */
static void exit_thread(struct player *player)
{
	struct player_thread *thread = player->thread;
	const bool task_ends = !one_in(player, 3);

	if (read_even_if_hermit(player) || thread->relays || thread->offered)
		return;
	note(player, " nothing");
	if (!task_ends || thread->serving || thread->waiting || one_in(player, 2)) {
		note(player, "; thread exit");
		succeeds(player, BINDER_THREAD_EXIT, NULL);
	} else {
		player->lost_a_thread = true;
	}
	if (task_ends)
		note(player, "; the task ends");
	*thread = (struct player_thread){ .sequel = task_ends ? END_TASK : CARRY_ON };
}

/* The in-tree driver tells of a death piecemeal, so two sleepers would share the news by chance. */
static bool may_die(const struct player *player)
{
	for (int process = 0; process < PROCESSES; process++) {
		if (count_sleepers(player->table, process) > (process != player->process))
			return false;
	}
	for (int i = 0; i < THREADS; i++) {
		if (player->threads[i].relays)
			return false;
	}
	return true;
}

static void die_and_restart(struct player *player)
{
	if (!may_die(player)) {
		read_some(player);
		return;
	}
	note(player, "close and reopen");
	player->table->has_seen_a_death = true;
	player_close(player);
	player_open(player);
}

static const struct move {
	void (*make)(struct player *player);
	unsigned int weight;
} moves[] = {
	{ just_read, 44 },
	{ call, 24 },
	{ oneway, 12 },
	{ reply, 30 },
	{ free_any_buffer, 16 },
	{ count, 12 },
	{ acknowledge_count, 12 },
	{ watch, 14 },
	{ acknowledge_notice, 6 },
	{ freeze_or_thaw, 4 },
	{ ask_if_frozen, 2 },

	{ list_nodes, 2 },
	{ ask_for_counts, 3 },
	{ poll_and_read, 20 },
	{ join_pool, 2 },
	{ go_to_sleep, 8 },
	{ renice, 4 },
	{ exit_thread, 4 },
	{ die_and_restart, 2 },
};

uint8_t choose_move(unsigned int *seed)
{
	unsigned int total = 0, ticket;
	uint8_t move = 0;

	for (size_t i = 0; i < ARRAY_SIZE(moves); i++)
		total += moves[i].weight;
	for (ticket = draw(seed, total); ticket >= moves[move].weight; move++)
		ticket -= moves[move].weight;
	return move;
}

static void make_move(struct player *player, const struct step *step)
{
	struct player_thread *thread = player->thread;

	thread->sequel = CARRY_ON;
	if (!thread->serving && !thread->waiting)
		thread->relays = false;
	/* Or a buffer would soon be full for good. */
	if (player->table->rules.is_cramped && player->buffers.count > MOST_HELD_WHEN_CRAMPED)
		free_any_buffer(player);
	else
		moves[step->move].make(player);
}

enum sequel play(struct player *player, int index, const struct step *step)
{
	_Atomic enum wakefulness *state = &player->table->states[player->process][index];
	struct transcript *transcript = player->transcript;
	const size_t start = transcript->size;

	player->thread = &player->threads[index];
	player->dice = step->dice;
	endpoint_set_blocking(player->endpoint, false);
	note(player, "%s%d.%d ", start ? "; " : "", player->process, index);
	if (atomic_exchange(state, AWAKE) == AWAKE) {
		make_move(player, step);
	} else if (get_up(player)) {
		player->thread->sequel = CARRY_ON;
	} else {
		/* Woken for nothing: that is counted, not compared, and it goes back to sleep. */
		transcript->text[transcript->size = start] = '\0';
		return player->thread->sequel;
	}
	note(player, " {nice %d}", getpriority(PRIO_PROCESS, 0));
	return player->thread->sequel;
}
