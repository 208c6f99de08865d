// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <time.h>

#include "base/compiler.h"
#include "base/signals.h"

/* If one of these is blocked, the kernel kills the process without running its handler. */
static const int crashes[] = { SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT };

static sigset_t all_but_crashes;

BND_ON_LOAD static void fill_set(void)
{
	sigfillset(&all_but_crashes);
	for (size_t i = 0; i < sizeof(crashes) / sizeof(crashes[0]); i++)
		sigdelset(&all_but_crashes, crashes[i]);
}

void bnd_signals_block(sigset_t *previous)
{
	pthread_sigmask(SIG_SETMASK, &all_but_crashes, previous);
}

static sigset_t only_sigpipe(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGPIPE);
	return set;
}

void bnd_sigpipe_hold(sigset_t *previous)
{
	const sigset_t sigpipe = only_sigpipe();

	pthread_sigmask(SIG_BLOCK, &sigpipe, previous);
}

void bnd_sigpipe_discard(const sigset_t *previous)
{
	const sigset_t sigpipe = only_sigpipe();

	if (!sigismember(previous, SIGPIPE))
		sigtimedwait(&sigpipe, NULL, &(struct timespec){ 0 });
	pthread_sigmask(SIG_SETMASK, previous, NULL);
}
