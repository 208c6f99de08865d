/* SPDX-License-Identifier: GPL-2.0 */
/* Gives idle buffer pages back under memory pressure, taking the processes in turn. */
#ifndef BINDERY_SHRINKER_H
#define BINDERY_SHRINKER_H

struct bindery_process;

void bindery_shrinker_add(struct bindery_process *proc);
void bindery_shrinker_remove(struct bindery_process *proc);

int bindery_shrinker_init(void);
void bindery_shrinker_exit(void);

#endif /* BINDERY_SHRINKER_H */
