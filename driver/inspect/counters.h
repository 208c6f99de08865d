/* SPDX-License-Identifier: GPL-2.0 */
/* How often each command and return has been used since the load, and how many objects exist. */
#ifndef BINDERY_COUNTERS_H
#define BINDERY_COUNTERS_H

#include <linux/types.h>

struct seq_file;

/* Of a BC_ command or a BR_ return that the driver has. */
const char *bindery_code_name(u32 code);
void bindery_counters_show(struct seq_file *file);

#endif /* BINDERY_COUNTERS_H */
