// SPDX-License-Identifier: GPL-2.0
#include "peer.h"

#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "process.h"

struct peer peer_start(void (*function)(const struct peer *parent, void *argument), void *argument)
{
	int ends[2];
	pid_t pid;

	CHECK_EQ(0, socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends));
	pid = fork_child();
	if (!pid) {
		close(ends[0]);
		function(&(struct peer){ .pid = getppid(), .channel = ends[1] }, argument);
		_exit(0);
	}
	close(ends[1]);
	return (struct peer){ .pid = pid, .channel = ends[0] };
}

void peer_signal(const struct peer *peer)
{
	if (send(peer->channel, "", 1, MSG_NOSIGNAL) != 1)
		FAIL("the peer has gone");
}

void peer_wait(const struct peer *peer)
{
	char event;

	if (TEMP_FAILURE_RETRY(read(peer->channel, &event, 1)) != 1)
		FAIL("the peer has gone");
}

static int wait_and_close(const struct peer *peer)
{
	const int status = wait_for_child(peer->pid);

	close(peer->channel);
	return status;
}

void peer_join(const struct peer *peer)
{
	CHECK_EQ(W_EXITCODE(0, 0), wait_and_close(peer));
}

void peer_kill(const struct peer *peer)
{
	CHECK_EQ(0, kill(peer->pid, SIGKILL));
	CHECK_EQ(W_EXITCODE(0, SIGKILL), wait_and_close(peer));
}
