// SPDX-License-Identifier: GPL-2.0
/* What other ways of waking a process cost. */

#include <linux/futex.h>
#include <selftests/support/os/check.h>
#include <selftests/support/os/peer.h>
#include <selftests/support/os/process.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "measure.h"

static void echo(const struct peer *parent, void *socket)
{
	char message[64];

	while (read(*(int *)socket, message, sizeof(message)) > 0)
		CHECK(write(*(int *)socket, message, 4) == 4);
}

static void ask(void *socket)
{
	static char message[64];

	CHECK(write(*(int *)socket, message, sizeof(message)) == sizeof(message));
	CHECK(read(*(int *)socket, message, sizeof(message)) == 4);
}

void measure_socket(const char *name)
{
	int sockets[2];

	CHECK(!socketpair(AF_UNIX, SOCK_SEQPACKET, 0, sockets));
	peer_start(echo, &sockets[1]);
	measure(name, &(struct step){ ask, 1, 1, .states = { &sockets[0] } });
}

static void take_turn(atomic_int *turn, int mine)
{
	*turn = !mine;
	syscall(SYS_futex, turn, FUTEX_WAKE, 1, NULL);
	while (*turn != mine)
		syscall(SYS_futex, turn, FUTEX_WAIT, !mine, NULL);
}

static void pong(const struct peer *parent, void *turn)
{
	for (;;)
		take_turn(turn, 1);
}

static void ping(void *turn)
{
	take_turn(turn, 0);
}

void measure_futex(const char *name)
{
	atomic_int *turn = map_shared(sizeof(*turn));

	peer_start(pong, turn);
	measure(name, &(struct step){ ping, 1, 1, .states = { turn } });
}
