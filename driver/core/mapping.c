// SPDX-License-Identifier: GPL-2.0
#include <linux/pagemap.h>
#include <linux/sizes.h>

#include "base/alloc.h"
#include "base/compat.h"
#include "core/mapping.h"
#include "core/passed_files.h"
#include "core/process.h"
#include "core/shrinker.h"

#define MAX_BUFFER_SIZE		SZ_4M
#define PAGES_PER_FAULT		32

void bindery_mapping_init(struct bindery_mapping *mapping, struct file *file)
{
	static const struct address_space_operations no_operations;

	mutex_init(&mapping->pages.lock);
	INIT_LIST_HEAD(&mapping->shrinker_entry);
	address_space_init_once(&mapping->address_space);
	mapping->address_space.host = file_inode(file);
	mapping->address_space.a_ops = &no_operations;
	file->f_mapping = &mapping->address_space;
}

static vm_fault_t mapping_fault(struct vm_fault *vmf)
{
	struct vm_area_struct *vma = vmf->vma;
	struct bindery_process *proc = vma->vm_private_data;
	struct page **pages = proc->mapping.pages.array;
	unsigned long address = vmf->address & PAGE_MASK;
	pgoff_t index = vmf->pgoff;
	pgoff_t end = min_t(pgoff_t, index + PAGES_PER_FAULT, proc->mapping.pages.count);
	int err = -EFAULT;

	mutex_lock(&proc->mapping.pages.lock);
	if (index < end && pages[index])
		err = vm_insert_page(vma, address, pages[index]);
	/* A large parcel should not cost a fault for every page. */
	while (!err && ++index < end && pages[index] && (address += PAGE_SIZE) < vma->vm_end)
		if (vm_insert_page(vma, address, pages[index]))
			break;
	mutex_unlock(&proc->mapping.pages.lock);

	return !err || err == -EBUSY ? VM_FAULT_NOPAGE : vmf_error(err);
}

/* Unmapping or moving any part ends the buffer for good: its addresses no longer hold. */
static void mapping_close(struct vm_area_struct *vma)
{
	struct bindery_process *proc = vma->vm_private_data;

	/* MADV_DOFORK lets a child inherit a copy. */
	if (vma->vm_mm != proc->mapping.mm)
		return;
	spin_lock(&proc->lock);
	proc->mapping.is_live = false;
	spin_unlock(&proc->lock);
	bindery_files_drop_incoming(proc);
}

static const struct vm_operations_struct mapping_operations = {
	.fault = mapping_fault,
	.close = mapping_close,
};

int bindery_mapping_mmap(struct bindery_process *proc, struct vm_area_struct *vma)
{
	u32 size = min_t(unsigned long, vma->vm_end - vma->vm_start, MAX_BUFFER_SIZE);
	struct bindery_mapping *mapping = &proc->mapping;
	struct page **pages;

	/* So only one mm gets past here, and its mmap_lock orders rival calls. */
	if (!bindery_identity_is_current(&proc->identity))
		return -EINVAL;
	if (vma->vm_flags & VM_WRITE)
		return -EPERM;
	if (mapping->pages.array)
		return -EBUSY;
	pages = bindery_alloc_bytes((size >> PAGE_SHIFT) * sizeof(*pages), NULL);
	if (!pages)
		return -ENOMEM;
	memset(pages, 0, (size >> PAGE_SHIFT) * sizeof(*pages));

	vm_flags_mod(vma, VM_DONTCOPY | VM_DONTEXPAND | VM_MIXEDMAP, VM_MAYWRITE);
	vma->vm_pgoff = 0;
	vma->vm_ops = &mapping_operations;
	vma->vm_private_data = proc;

	spin_lock(&proc->lock);
	mapping->pages.array = pages;
	mapping->pages.count = size >> PAGE_SHIFT;
	mapping->base = vma->vm_start;
	mapping->mm = vma->vm_mm;
	mapping->is_live = true;
	bindery_space_init(&proc->space, size);
	spin_unlock(&proc->lock);
	bindery_shrinker_add(proc);
	return 0;
}

/* For a dead process whose last range has gone. Two tasks may both see that happen. */
void bindery_mapping_destroy(struct bindery_process *proc)
{
	bindery_shrinker_remove(proc);
	bindery_pages_destroy(&proc->mapping.pages);
}
