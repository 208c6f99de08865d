/* SPDX-License-Identifier: GPL-2.0 */
/* The guest's kernel as a whole: its age, its caches and the module. */
#ifndef SUPPORT_KERNEL_H
#define SUPPORT_KERNEL_H

#include <stdbool.h>

/* Whether it is older than that release. Tests use it for what docs/kernels.md lists as absent. */
bool kernel_is_before(unsigned long major, unsigned long minor);
#define CAN_LEND_REAL_TIME (!kernel_is_before(5, 14))
#define CAN_HAND_OFF (!kernel_is_before(6, 6))
#define CAN_CHARGE_BUFFERS (!kernel_is_before(5, 11))

void run_shrinkers(void);
/* Every mount and every open file holds the module. */
long module_users(void);

#endif /* SUPPORT_KERNEL_H */
