/* SPDX-License-Identifier: GPL-2.0 */
/* How often each command and return has been used since the load, and how many objects exist. */
#ifndef BINDERY_COUNTERS_H
#define BINDERY_COUNTERS_H

struct seq_file;

void bindery_counters_show(struct seq_file *file);

#endif /* BINDERY_COUNTERS_H */
