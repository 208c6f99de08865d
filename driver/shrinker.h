/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Gives idle buffer pages back when the machine, or the cgroup that pays for them,
 * is short of memory. A page is listed for all of its life, idle or not: to tell
 * the two apart here would cost every call.
 */
#ifndef BINDERY_SHRINKER_H
#define BINDERY_SHRINKER_H

#include <linux/types.h>

struct bindery_process;
struct page;

bool bindery_shrinker_add(struct page *page, struct bindery_process *proc, pgoff_t index);
void bindery_shrinker_remove(struct page *page);

int bindery_shrinker_init(void);
void bindery_shrinker_exit(void);

#endif /* BINDERY_SHRINKER_H */
