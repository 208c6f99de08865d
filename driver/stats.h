/* SPDX-License-Identifier: GPL-2.0 */
/* How often each command and return has been used, since the module was loaded. */
#ifndef BINDERY_STATS_H
#define BINDERY_STATS_H

#include <linux/percpu.h>
#include <uapi/binder.h>

struct seq_file;

struct bindery_stats {
	unsigned long commands[_IOC_NR(BC_FREEZE_NOTIFICATION_DONE) + 1];
	unsigned long returns[_IOC_NR(BR_CLEAR_FREEZE_NOTIFICATION_DONE) + 1];
};

DECLARE_PER_CPU(struct bindery_stats, bindery_stats);

void bindery_stats_show(struct seq_file *file);

static inline void bindery_count_command(u32 code)
{
	this_cpu_inc(bindery_stats.commands[_IOC_NR(code)]);
}

static inline void bindery_count_return(u32 code)
{
	this_cpu_inc(bindery_stats.returns[_IOC_NR(code)]);
}

#endif /* BINDERY_STATS_H */
