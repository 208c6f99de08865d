/* SPDX-License-Identifier: GPL-2.0 */
/* What the soak reads from the kernel. */
#ifndef SOAK_GAUGES_H
#define SOAK_GAUGES_H

/* Has the kernel finish what it has put off, and give back what it merely caches. */
void let_kernel_settle(void);
long kernel_memory_kib(void);
long dying_cgroups(void);
/* From the battery clock, since the guest's own counts instructions. */
long real_seconds(void);

#endif /* SOAK_GAUGES_H */
