// SPDX-License-Identifier: GPL-2.0
/* What a warm call costs: allocations by the linker's --wrap, and every system call by ptrace. */
#include <signal.h>
#include <stdio.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

#include "raw.h"
#include "selftests/support/harness.h"

#define CALLS 200

static atomic_int *allocations;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#define COUNTED(name, parameters, arguments)    \
	void *__real_##name parameters;         \
	void *__wrap_##name parameters;         \
	void *__wrap_##name parameters          \
	{                                       \
		if (allocations)                \
			++*allocations;         \
		return __real_##name arguments; \
	}

COUNTED(malloc, (size_t size), (size))
COUNTED(calloc, (size_t count, size_t size), (count, size))
COUNTED(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static bnd_status echo_bytes(bnd_binder *self, bnd_parcel *data, bnd_parcel *reply)
{
	return bnd_write_raw(reply, bnd_parcel_data(data), bnd_parcel_size(data));
}

static void make_calls(bnd_binder *peer)
{
	static const char filling[64 - sizeof(handler_fn *)];

	for (int i = 0; i < CALLS; i++) {
		bnd_parcel *data = request(peer, echo_bytes);

		bnd_write_raw(data, filling, sizeof(filling));
		OK(call(peer, data, NULL));
	}
}

SOCKET_TEST(warm_call_allocates_nothing_on_either_side)
{
	BND_AUTO_BINDER *peer = NULL;

	allocations = map_shared(sizeof(*allocations));
	start_lone_peer();
	peer = find("peer");
	make_calls(peer);
	CHECK(atomic_exchange(allocations, 0) > 0);
	make_calls(peer);
	CHECK_EQ(0, *allocations);
}

static void call_when_told(void)
{
	bnd_binder *peer = find("peer");

	make_calls(peer);
	hold(NULL, NULL, NULL);
	make_calls(peer);
}

static void trace(pid_t pid)
{
	if (ptrace(PTRACE_SEIZE, pid, NULL, (long)PTRACE_O_TRACESYSGOOD) && errno == EPERM)
		skip_test("ptrace is not allowed");
	CHECK_EQ(0, ptrace(PTRACE_INTERRUPT, pid, NULL, NULL));
	CHECK_EQ(pid, waitpid(pid, NULL, 0));
	CHECK_EQ(0, ptrace(PTRACE_SYSCALL, pid, NULL, NULL));
}

/* It takes five. A call that the machine holds up for long takes a look around, and so more. */
SOCKET_TEST(warm_call_makes_at_most_six_system_calls_over_both)
{
	const pid_t server = start_lone_peer(), client = spawn(call_when_told);
	int stops = 0, status;
	pid_t pid;

	AWAIT(ENTERED);
	trace(server);
	trace(client);
	post(PROCEED);
	while ((pid = wait(&status)) > 0 && WIFSTOPPED(status)) {
		stops += WSTOPSIG(status) == (SIGTRAP | 0x80);
		CHECK_EQ(0, ptrace(PTRACE_SYSCALL, pid, NULL, NULL));
	}
	CHECK(pid == client && !status);
	dprintf(STDERR_FILENO, "# %d system calls for %d calls\n", stops / 2, CALLS);
	CHECK(stops / 2 >= 4 * CALLS && stops / 2 <= 6 * CALLS);
}

TEST_HARNESS_MAIN
