// SPDX-License-Identifier: GPL-2.0
#include "process.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "files.h"

pid_t fork_child(void)
{
	const pid_t parent = getpid(), pid = fork();

	CHECK(pid >= 0);
	if (!pid) {
		CHECK_EQ(0, prctl(PR_SET_PDEATHSIG, SIGKILL));
		/* In a new pid namespace the parent has no pid. */
		if (getppid() && getppid() != parent)
			_exit(1);
	}
	return pid;
}

pid_t spawn(void (*body)(void))
{
	pid_t pid = fork_child();

	if (pid)
		return pid;
	body();
	_exit(0);
}

int wait_for_child(pid_t pid)
{
	int status;

	CHECK_EQ(pid, TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)));
	return status;
}

void reap(pid_t pid)
{
	CHECK_EQ(0, wait_for_child(pid));
}

pthread_t start_thread(void *(*body)(void *), void *argument)
{
	pthread_t thread;

	CHECK_EQ(0, pthread_create(&thread, NULL, body, argument));
	return thread;
}

void *map_shared(size_t size)
{
	void *map = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	CHECK(map != MAP_FAILED);
	return map;
}

bool is_asleep(pid_t tid)
{
	char path[64];

	(void)snprintf(path, sizeof(path), "/proc/%d/status", tid);
	return file_has(path, "State:\tS");
}

static bool is_in_syscall(pid_t tid, long syscall_number)
{
	char path[64], text[512], *end;

	(void)snprintf(path, sizeof(path), "/proc/%d/syscall", tid);
	read_file(path, text, sizeof(text));
	return strtol(text, &end, 10) == syscall_number && end != text;
}

/* The state tells an interruptible sleep from a wait for a lock on the way to it. */
void wait_until_asleep(pid_t tid, long syscall_number)
{
	WAIT_UNTIL(is_in_syscall(tid, syscall_number) && is_asleep(tid));
}

void enter_private_mounts(void)
{
	CHECK_EQ(0, unshare(CLONE_NEWNS));
	CHECK_EQ(0, mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL));
	CHECK_EQ(0, mount("tmpfs", "/tmp", "tmpfs", 0, NULL));
	CHECK_EQ(0, chdir("/tmp"));
}
