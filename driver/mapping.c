// SPDX-License-Identifier: GPL-2.0
#include <linux/highmem.h>
#include <linux/pagemap.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>

#include "compat.h"
#include "descriptors.h"
#include "mapping.h"
#include "memory.h"
#include "process.h"
#include "shrinker.h"

#define MAX_BUFFER_SIZE		SZ_4M
#define PAGES_PER_FAULT		32

static atomic_long_t resident_pages;

static unsigned long page_count_of(const struct bindery_process *proc)
{
	return proc->space.size >> PAGE_SHIFT;
}

void bindery_mapping_init(struct bindery_mapping *mapping, struct file *file)
{
	static const struct address_space_operations no_operations;

	mutex_init(&mapping->lock);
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
	struct page **pages = proc->mapping.pages;
	unsigned long address = vmf->address & PAGE_MASK;
	pgoff_t index = vmf->pgoff, end = min(index + PAGES_PER_FAULT, page_count_of(proc));
	int err = -EFAULT;

	mutex_lock(&proc->mapping.lock);
	if (index < end && pages[index])
		err = vm_insert_page(vma, address, pages[index]);
	/* A large parcel should not cost a fault for every page. */
	while (!err && ++index < end && pages[index] && (address += PAGE_SIZE) < vma->vm_end)
		if (vm_insert_page(vma, address, pages[index]))
			break;
	mutex_unlock(&proc->mapping.lock);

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
	if (mapping->pages)
		return -EBUSY;
	pages = kvcalloc(size >> PAGE_SHIFT, sizeof(*pages), BINDERY_GFP);
	if (!pages)
		return -ENOMEM;

	vm_flags_mod(vma, VM_DONTCOPY | VM_DONTEXPAND | VM_MIXEDMAP, VM_MAYWRITE);
	vma->vm_pgoff = 0;
	vma->vm_ops = &mapping_operations;
	vma->vm_private_data = proc;

	spin_lock(&proc->lock);
	mapping->pages = pages;
	mapping->base = vma->vm_start;
	mapping->mm = vma->vm_mm;
	mapping->is_live = true;
	proc->space.size = size;
	spin_unlock(&proc->lock);
	bindery_shrinker_add(proc);
	return 0;
}

static void release_page(struct page *page)
{
	put_page(page);
	atomic_long_dec(&resident_pages);
}

/* For a dead process whose last range has gone. Two tasks may both see that happen. */
void bindery_mapping_destroy(struct bindery_process *proc)
{
	struct page **pages;

	bindery_shrinker_remove(proc);
	pages = xchg(&proc->mapping.pages, NULL);
	if (!pages)
		return;
	for (pgoff_t index = 0; index < page_count_of(proc); index++)
		if (pages[index])
			release_page(pages[index]);
	kvfree(pages);
}

static noinline bool add_page(struct bindery_process *proc, pgoff_t index)
{
	struct mem_cgroup *previous = set_active_memcg(proc->memcg);
	struct page *page = alloc_page(BINDERY_GFP | __GFP_HIGHMEM | __GFP_ZERO);
	struct bindery_mapping *mapping = &proc->mapping;

	set_active_memcg(previous);
	if (!page)
		return false;
	atomic_long_inc(&resident_pages);

	/* Waits for the shrinker to finish unmapping the page that was here before. */
	mutex_lock(&mapping->lock);
	if (mapping->pages[index])
		release_page(page);
	else	/* The owner of a neighbouring range may see it at once, so zeroes first. */
		smp_store_release(&mapping->pages[index], page);
	index = mapping->backed >> PAGE_SHIFT;
	while (index < page_count_of(proc) && mapping->pages[index])
		index++;
	/* Pairs with bindery_mapping_populate(). */
	smp_store_release(&mapping->backed, (u32)index << PAGE_SHIFT);
	mutex_unlock(&mapping->lock);
	return true;
}

/* Backs a range that the caller owns. Return: false if memory ran out. */
bool bindery_mapping_populate(struct bindery_process *proc, u32 offset, u32 size)
{
	struct page **pages = proc->mapping.pages;
	pgoff_t last = (offset + size - 1) >> PAGE_SHIFT;

	/* Pairs with add_page(). */
	if (likely(offset + size <= smp_load_acquire(&proc->mapping.backed)))
		return true;
	for (pgoff_t index = offset >> PAGE_SHIFT; index <= last; index++)
		if (unlikely(!READ_ONCE(pages[index])) && !add_page(proc, index))
			return false;
	return true;
}

/* The part of a span that lies within one page. */
struct piece {
	struct page **page;
	u32 start;
	u32 size;
	u32 left;		/* of the span, counting this piece */
};

static struct piece piece_at(struct page **page, u32 start, u32 left)
{
	return (struct piece) { page, start, min_t(u32, left, PAGE_SIZE - start), left };
}

#define for_each_piece(name, mapping, offset, size)						\
	for (struct piece name = piece_at(&(mapping)->pages[(offset) >> PAGE_SHIFT],		\
					  offset_in_page(offset), size);			\
	     name.left; name = piece_after(&name))

static struct piece piece_after(const struct piece *piece)
{
	return piece_at(piece->page + 1, 0, piece->left - piece->size);
}

/* Return: false if @source faulted. */
bool bindery_mapping_copy_from_user(const struct bindery_mapping *mapping, u32 offset,
				    const void __user *source, u32 size)
{
	for_each_piece(next, mapping, offset, size) {
		void *to = kmap_local_page(*next.page) + next.start;
		/* A constant size is checked at compile time, and not again for each page. */
		unsigned long left = next.size == PAGE_SIZE ?
				     copy_from_user(to, source, PAGE_SIZE) :
				     copy_from_user(to, source, next.size);

		kunmap_local(to);
		flush_dcache_page(*next.page);
		if (left)
			return false;
		source += next.size;
	}
	return true;
}

void bindery_mapping_write(const struct bindery_mapping *mapping, u32 offset, const void *source,
			   u32 size)
{
	for_each_piece(next, mapping, offset, size)
		memcpy_to_page(*next.page, next.start, source + size - next.left, next.size);
}

/* Also for a range that could not be backed in full. */
void bindery_mapping_clear(const struct bindery_mapping *mapping, u32 offset, u32 size)
{
	for_each_piece(next, mapping, offset, size) {
		struct page *page = READ_ONCE(*next.page);

		if (page)
			memzero_page(page, next.start, next.size);
	}
}

unsigned long bindery_mapping_resident_pages(void)
{
	return atomic_long_read(&resident_pages);
}

/* Under the process's lock, so a range is either seen here or finds the page gone. */
static struct page *detach_if_idle(struct bindery_process *proc, pgoff_t index)
{
	const struct bindery_range *range;
	struct page *page = NULL;

	spin_lock(&proc->lock);
	range = bindery_range_from(&proc->space, index << PAGE_SHIFT);
	if (!range || range->offset >> PAGE_SHIFT > index) {
		page = proc->mapping.pages[index];
		WRITE_ONCE(proc->mapping.pages[index], NULL);
		WRITE_ONCE(proc->mapping.backed,
			   min_t(u32, proc->mapping.backed, index << PAGE_SHIFT));
	}
	spin_unlock(&proc->lock);
	return page;
}

/* Frees idle pages, the coldest first, until @budget is spent. Return: how many. */
unsigned long bindery_mapping_reclaim(struct bindery_process *proc, unsigned long *budget)
{
	struct bindery_mapping *mapping = &proc->mapping;
	unsigned long freed = 0;

	if (!mutex_trylock(&mapping->lock))
		return 0;
	for (pgoff_t index = page_count_of(proc); index-- && *budget;) {
		struct page *page = mapping->pages[index] ? detach_if_idle(proc, index) : NULL;

		if (!page)
			continue;
		unmap_mapping_range(&mapping->address_space, (loff_t)index << PAGE_SHIFT,
				    PAGE_SIZE, true);
		release_page(page);
		freed++;
		--*budget;
	}
	mutex_unlock(&mapping->lock);
	return freed;
}
