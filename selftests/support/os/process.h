/* SPDX-License-Identifier: GPL-2.0 */
/* Processes and threads. peer.h has a process that keeps in step with the test. */
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* A fork() whose child is killed when the calling thread ends. */
pid_t fork_child(void);
/* Such a child, which runs the function and exits with 0. */
pid_t spawn(void (*body)(void));
/* Returns its wait status. */
int wait_for_child(pid_t pid);
/* Waits for a child, which must exit with 0. */
void reap(pid_t pid);

pthread_t start_thread(void *(*body)(void *), void *argument);

/* Zeroed memory that later children share. */
void *map_shared(size_t size);

/* Whether a thread of any process is in an interruptible sleep. */
bool is_asleep(pid_t tid);
/* Waits until it is asleep in that system call, such as SYS_ioctl. */
void wait_until_asleep(pid_t tid, long syscall_number);

/* Moves to an empty directory in a new mount namespace, so that mounts end with the process. */
void enter_private_mounts(void);

#endif /* SUPPORT_PROCESS_H */
