/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A process's read-only mapping of its receive buffer. The driver owns the pages:
 * a sender allocates and fills them through the kernel's own mapping, and the
 * receiver maps them by faulting. No task ever touches another's address space.
 *
 * A page stays as long as a range overlaps it. Idle pages stay too, until the
 * shrinker wants them.
 */
#ifndef BINDERY_MAPPING_H
#define BINDERY_MAPPING_H

#include <linux/fs.h>

#include "base/pages.h"

struct bindery_process;

struct bindery_mapping {
	/* Set by mmap(), under the process's lock. */
	struct bindery_pages pages;
	unsigned long base;
	const struct mm_struct *mm;	/* compared, never followed */

	bool is_live;			/* under the process's lock */
	struct list_head shrinker_entry;

	/* The file's own, so that unmapping a page affects this process alone. */
	struct address_space address_space;
};

void bindery_mapping_init(struct bindery_mapping *mapping, struct file *file);
int bindery_mapping_mmap(struct bindery_process *proc, struct vm_area_struct *vma);
void bindery_mapping_destroy(struct bindery_process *proc);

#endif /* BINDERY_MAPPING_H */
