// SPDX-License-Identifier: GPL-2.0
#include <linux/magic.h>
#include <linux/module.h>

#include "core/lifetime.h"
#include "core/process.h"
#include "device/fops.h"
#include "device/plain.h"
#include "inspect/debugfs.h"
#include "protocol/ioctl.h"

static int bindery_mmap(struct file *file, struct vm_area_struct *vma)
{
	return bindery_mapping_mmap(file->private_data, vma);
}

/* The misc core has put a plain device in private_data. */
static struct bindery_context *context_of(const struct inode *inode, const struct file *file)
{
	if (inode->i_sb->s_magic == BINDERFS_SUPER_MAGIC)
		return inode->i_private;
	return container_of(file->private_data, struct bindery_device, misc)->context;
}

static int bindery_open(struct inode *inode, struct file *file)
{
	struct bindery_process *proc = bindery_process_open(context_of(inode, file), file);

	if (!proc)
		return -ENOMEM;
	proc->has_pid_file = bindery_debugfs_add(proc->pid);
	file->private_data = proc;
	return 0;
}

static int bindery_flush(struct file *file, fl_owner_t owner)
{
	bindery_interrupt_threads(file->private_data);
	return 0;
}

static int bindery_release(struct inode *inode, struct file *file)
{
	struct bindery_process *proc = file->private_data;

	if (proc->has_pid_file)
		bindery_debugfs_remove(proc->pid);
	bindery_process_close(proc);
	return 0;
}

const struct file_operations bindery_fops = {
	.owner		= THIS_MODULE,
	.open		= bindery_open,
	.unlocked_ioctl	= bindery_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
	.poll		= bindery_poll,
	.mmap		= bindery_mmap,
	.flush		= bindery_flush,
	.release	= bindery_release,
};
