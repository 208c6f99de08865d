/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The pages behind a process's receive buffer. The driver owns them: a sender
 * allocates and fills them through the kernel's own mapping, and the receiver
 * maps them by faulting. No task ever touches another's address space.
 *
 * A page stays as long as a range overlaps it, so the owner of a range uses its
 * pages without a lock. Idle pages stay too, until the shrinker wants them.
 */
#ifndef BINDERY_MAPPING_H
#define BINDERY_MAPPING_H

#include <linux/fs.h>
#include <linux/mutex.h>

struct bindery_process;

struct bindery_mapping {
	/* Set by mmap(), under the process's lock. */
	struct page **pages;
	unsigned long base;
	const struct mm_struct *mm;	/* compared, never followed */

	bool is_live;			/* under the process's lock */

	/* Orders putting a page in @pages, or in the page tables, against reclaiming it. */
	struct mutex lock;
	u32 backed;			/* every byte below this offset has its page */
	struct list_head shrinker_entry;

	/* The file's own, so that unmapping a page affects this process alone. */
	struct address_space address_space;
};

void bindery_mapping_init(struct bindery_mapping *mapping, struct file *file);
int bindery_mapping_mmap(struct bindery_process *proc, struct vm_area_struct *vma);
void bindery_mapping_destroy(struct bindery_process *proc);

bool bindery_mapping_populate(struct bindery_process *proc, u32 offset, u32 size);
bool bindery_mapping_copy_from_user(const struct bindery_mapping *mapping, u32 offset,
				    const void __user *source, u32 size);
void bindery_mapping_write(const struct bindery_mapping *mapping, u32 offset, const void *source,
			   u32 size);
void bindery_mapping_clear(const struct bindery_mapping *mapping, u32 offset, u32 size);

unsigned long bindery_mapping_resident_pages(void);
unsigned long bindery_mapping_reclaim(struct bindery_process *proc, unsigned long *budget);

#endif /* BINDERY_MAPPING_H */
