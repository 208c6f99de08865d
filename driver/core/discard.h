/* SPDX-License-Identifier: GPL-2.0 */
/* Emptying the queue of a dead thread or process. Every caller in it gets an answer. */
#ifndef BINDERY_DISCARD_H
#define BINDERY_DISCARD_H

struct bindery_process;
struct list_head;

void bindery_discard_queue(struct bindery_process *proc, struct list_head *queue);

#endif /* BINDERY_DISCARD_H */
