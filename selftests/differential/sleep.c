// SPDX-License-Identifier: GPL-2.0
/* Threads that sleep in the driver across steps, in a read or in poll(). */
#include <poll.h>
#include <sys/resource.h>

#include "player.h"
#include "selftests/support/os/check.h"
#include "selftests/support/raw/returns.h"

static long switches_so_far(void)
{
	struct rusage usage;

	CHECK_EQ(0, getrusage(RUSAGE_THREAD, &usage));
	return usage.ru_nvcsw;
}

/* What it reads is left for its next turn, since the step in hand is another thread's. */
void sleep_in_driver(struct player *player, int index)
{
	_Atomic enum wakefulness *state = &player->table->states[player->process][index];
	struct player_thread *thread = &player->threads[index];
	const long switches = switches_so_far();
	int error;

	thread->view = endpoint_view(player->endpoint);
	*state = ASLEEP;
	if (thread->sequel == SLEEP_IN_POLL) {
		error = error_of(poll(&(struct pollfd){ thread->view.fd, POLLIN, 0 }, 1, -1));
	} else {
		endpoint_set_blocking(&thread->view, true);
		error = read_returns(&thread->view);
	}
	/* Another thread's step makes the descriptor non-blocking again. */
	CHECK(!error || error == EINTR || error == EAGAIN);
	thread->was_interrupted = error == EINTR;
	player->table->wake_ups += switches_so_far() - switches;
	*state = WOKEN;
}

/* False if it was woken for nothing. */
bool get_up(struct player *player)
{
	struct player_thread *thread = player->thread;

	*player->endpoint = thread->view;
	if (thread->was_interrupted) {
		player->endpoint->returns_taken = player->endpoint->returns_size;
		note(player, "is interrupted");
		return true;
	}
	note(player, "wakes, ");
	return read_even_if_hermit(player);
}

int count_sleepers(const struct table *table, int process)
{
	int count = 0;

	for (int i = 0; i < THREADS; i++)
		count += table->states[process][i] != AWAKE;
	return count;
}
