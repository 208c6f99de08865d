// SPDX-License-Identifier: GPL-2.0
#include "player.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "selftests/support/os/check.h"
#include "selftests/support/os/dice.h"
#include "selftests/support/raw/commands.h"

#define MAP_SIZE (64 * PAGE_BYTES)

unsigned int roll(struct player *player, unsigned int sides)
{
	return draw(&player->dice, sides);
}

bool one_in(struct player *player, unsigned int times)
{
	return !roll(player, times);
}

void note(struct player *player, const char *format, ...)
{
	struct transcript *transcript = player->transcript;
	va_list arguments;

	va_start(arguments, format);
	transcript->size +=
		vsnprintf(transcript->text + transcript->size,
			  sizeof(transcript->text) - transcript->size, format, arguments);
	va_end(arguments);
	CHECK(transcript->size < sizeof(transcript->text));
}

/* False if the driver did not take it, as happens while an error waits to be read. */
bool write_command(struct player *player, uint32_t code, const void *argument)
{
	struct commands commands = { 0 };
	size_t consumed;
	int error;

	commands_add(&commands, code, argument);
	error = commands_write(player->endpoint, &commands, &consumed);
	if (consumed != commands.size || error)
		note(player, " -> errno %d, consumed %zu", error, consumed);
	return consumed;
}

void remember(struct memory *memory, uint64_t value)
{
	if (memory->count == ARRAY_SIZE(memory->values))
		memmove(memory->values, memory->values + 1, --memory->count * sizeof(value));
	memory->values[memory->count++] = value;
}

/* Forgets the value that it returns. With none to choose from, it returns zero. */
uint64_t take_any(struct player *player, struct memory *memory)
{
	uint64_t *chosen, value;

	if (!memory->count)
		return 0;
	chosen = &memory->values[roll(player, memory->count)];
	value = *chosen;
	*chosen = memory->values[--memory->count];
	return value;
}

uint32_t any_handle(struct player *player)
{
	if (one_in(player, 20))
		return roll(player, 8);
	if (!player->handles.count || (player->process != MANAGER && one_in(player, 5)))
		return 0;
	return player->handles.values[roll(player, player->handles.count)];
}

binder_uintptr_t any_node(struct player *player)
{
	return 0x100 * (player->process + 1) + 0x10 * roll(player, 6);
}

unsigned int node_bit(binder_uintptr_t ptr)
{
	return 1U << (ptr / 0x10 % 0x10);
}

bool is_hermit(const struct player *player)
{
	return player->table->rules.has_hermit && player->process == HERMIT;
}

void player_open(struct player *player)
{
	*player = (struct player){
		.table = player->table,
		.process = player->process,
		.thread = player->thread,
		.transcript = player->transcript,
		.endpoint = endpoint_open_at(player->table->device, MAP_SIZE),
	};
	player->table->frozen[player->process] = false;
	if (player->process == MANAGER)
		become_manager(player->endpoint, &(struct flat_binder_object){
							 .flags = DEFAULT_NODE_FLAGS,
						 });
}

static void close_until_forgotten(const struct table *table, struct endpoint *endpoint)
{
	struct binder_frozen_status_info status = { .pid = getpid() };

	endpoint_close(endpoint);
	WAIT_UNTIL(endpoint_ioctl(table->observer, BINDER_GET_FROZEN_INFO, &status) == EINVAL);
}

/* The in-tree driver releases in the background, one at a time: when the next begins, it is over. */
void player_close(struct player *player)
{
	close_until_forgotten(player->table, player->endpoint);
	close_until_forgotten(player->table, endpoint_open_at(player->table->device, 0));
}
