// SPDX-License-Identifier: GPL-2.0
#include <linux/seq_file.h>

#include "base/pages.h"
#include "core/caches.h"
#include "core/events.h"
#include "inspect/counters.h"

DEFINE_PER_CPU(struct bindery_tally, bindery_tally);

#define NAME(code) [_IOC_NR(code)] = #code

static const char *const command_names[] = {
	NAME(BC_TRANSACTION), NAME(BC_REPLY), NAME(BC_FREE_BUFFER), NAME(BC_INCREFS),
	NAME(BC_ACQUIRE), NAME(BC_RELEASE), NAME(BC_DECREFS), NAME(BC_INCREFS_DONE),
	NAME(BC_ACQUIRE_DONE), NAME(BC_REGISTER_LOOPER), NAME(BC_ENTER_LOOPER),
	NAME(BC_EXIT_LOOPER), NAME(BC_REQUEST_DEATH_NOTIFICATION),
	NAME(BC_CLEAR_DEATH_NOTIFICATION), NAME(BC_DEAD_BINDER_DONE), NAME(BC_TRANSACTION_SG),
	NAME(BC_REPLY_SG), NAME(BC_REQUEST_FREEZE_NOTIFICATION),
	NAME(BC_CLEAR_FREEZE_NOTIFICATION), NAME(BC_FREEZE_NOTIFICATION_DONE),
	NAME(BC_BINDERY_DETACH), NAME(BC_BINDERY_CANCEL), NAME(BC_BINDERY_TIMEOUT),
	NAME(BC_BINDERY_DEFER), NAME(BC_BINDERY_RESUME), NAME(BC_BINDERY_QUIET_REPLY),
};

static const char *const return_names[] = {
	NAME(BR_ERROR), NAME(BR_TRANSACTION), NAME(BR_REPLY), NAME(BR_DEAD_REPLY),
	NAME(BR_TRANSACTION_COMPLETE), NAME(BR_INCREFS), NAME(BR_ACQUIRE), NAME(BR_RELEASE),
	NAME(BR_DECREFS), NAME(BR_SPAWN_LOOPER), NAME(BR_DEAD_BINDER),
	NAME(BR_CLEAR_DEATH_NOTIFICATION_DONE), NAME(BR_FAILED_REPLY), NAME(BR_FROZEN_REPLY),
	NAME(BR_ONEWAY_SPAM_SUSPECT), NAME(BR_TRANSACTION_PENDING_FROZEN), NAME(BR_FROZEN_BINDER),
	NAME(BR_CLEAR_FREEZE_NOTIFICATION_DONE), NAME(BR_BINDERY_DETACHED_REPLY),
	NAME(BR_BINDERY_DETACHED_FAILURE), NAME(BR_BINDERY_REPLY_FAILED),
};

const char *bindery_code_name(u32 code)
{
	bool is_command = _IOC_TYPE(code) == _IOC_TYPE(BC_TRANSACTION);

	return (is_command ? command_names : return_names)[_IOC_NR(code)] ?: "unknown";
}

static void show_count(struct seq_file *file, const char *name, unsigned long __percpu *counter)
{
	unsigned long total = 0;
	int cpu;

	for_each_possible_cpu(cpu)
		total += READ_ONCE(*per_cpu_ptr(counter, cpu));
	if (total)
		seq_printf(file, "%s: %lu\n", name, total);
}

void bindery_counters_show(struct seq_file *file)
{
	for (int i = 0; i < ARRAY_SIZE(command_names); i++)
		show_count(file, command_names[i], &bindery_tally.commands[i]);
	for (int i = 0; i < ARRAY_SIZE(return_names); i++)
		show_count(file, return_names[i], &bindery_tally.returns[i]);
	for (int kind = 0; kind < BINDERY_KINDS; kind++) {
		const struct bindery_cache *cache = &bindery_caches[kind];

		seq_printf(file, "%s: active %ld total %ld\n", cache->name + strlen("bindery_"),
			   bindery_cache_live(cache), atomic_long_read(&cache->created));
	}
	seq_printf(file, "pages: %lu\n", bindery_resident_pages());
}
