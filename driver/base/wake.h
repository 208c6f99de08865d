/* SPDX-License-Identifier: GPL-2.0 */
/* Waking a task for which the waker is about to make way. */
#ifndef BINDERY_WAKE_H
#define BINDERY_WAKE_H

#include <linux/wait.h>

void bindery_wake_init(void);
void bindery_wake_and_make_way(wait_queue_entry_t *sleeper);

#endif /* BINDERY_WAKE_H */
