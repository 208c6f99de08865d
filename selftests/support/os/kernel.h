/* SPDX-License-Identifier: GPL-2.0 */
/* The guest's kernel as a whole: its caches and the module. */
#ifndef SUPPORT_KERNEL_H
#define SUPPORT_KERNEL_H

void run_shrinkers(void);
/* Every mount and every open file holds the module. */
long module_users(void);

#endif /* SUPPORT_KERNEL_H */
